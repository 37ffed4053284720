package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.DesignResult;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** New bounds for the same rows keep a design's structure, and must act as if they did not. */
class NewBoundsTest {
  private static final int STEPS = 25;

  @Test
  void theControllerActsAsOneThatWasBuiltWithThem() {
    Trials trials = Trials.run(60, NewBoundsTest::compare);

    assertThat(List.of("kept", "replaced", "rejected", "OPTIMAL", "RECOVERING", "schedule refused"))
        .allMatch(what -> trials.share(what) > 0.03);
  }

  private static void compare(Random random, Trials trials) {
    int n = random.nextInt(1, 4);
    int m = random.nextInt(1, 3);
    double[] xUnit = random.doubles(n, -4, 4).map(power -> Math.pow(10, power)).toArray();
    double[] uUnit = random.doubles(m, -4, 4).map(power -> Math.pow(10, power)).toArray();
    TubeMpcBuilder builder = anyBuilder(random, xUnit, uUnit);
    TubeDesign first;
    try {
      first = builder.design();
    } catch (NoSolutionException none) {
      return;
    }
    TubeMpc updated = first.newController();
    for (int round = 0; round < 3; round++) {
      Limits limits = moved(random, first.limits());
      Structure before = updated.design().design.structure();
      UpdateResult result = updated.updateLimits(limits);
      if (!result.accepted()) {
        // Only the builder may lock an input whose rate is limited.
        if (!result.reason().contains("cannot be locked")) {
          assertThatThrownBy(builder.copy().limits(limits)::design)
              .isInstanceOf(NoSolutionException.class);
        }
        trials.countIf(true, "rejected");
        continue;
      }
      updated.reset();
      updated.reset(updated.design());
      boolean kept = updated.design().design.structure() == before;
      trials.countIf(true, kept ? "kept" : "replaced");
      assertThat(updated.design().limits()).isEqualTo(limits);
      if (kept) {
        requireTwins(random, updated, builtLike(updated.design()), xUnit, trials);
      }
    }
  }

  /**
   * Automatic normals depend on the limits, so the twin of a rigid tube makes its tables for the
   * same ones.
   */
  private static TubeMpc builtLike(TubeDesign design) {
    if (design.shape() == Shape.GROWING) {
      return design.toBuilder().build();
    }
    DesignResult fresh =
        DesignResult.of(
            () -> design.design.structure().withLimits(design.limits().sets()),
            design.design.uncertainty());
    return new TubeDesign(design.original, (Design) fresh).newController();
  }

  private static TubeMpcBuilder anyBuilder(Random random, double[] xUnit, double[] uUnit) {
    int n = xUnit.length;
    int m = uUnit.length;
    double[][] a = Plants.gaussian(random, n, n);
    a = Matrices.scale(random.nextDouble(0.6, 1.1) / Decompositions.spectralRadius(a), a);
    double[] perX = Vectors.reciprocal(xUnit);
    double[] perU = Vectors.reciprocal(uUnit);
    double[][] output = {Vectors.times(Plants.gaussian(random, n), perX)};
    double[] upper = Vectors.scaled(8, xUnit);
    upper[0] =
        new double[] {upper[0], upper[0], 1e20 * upper[0], Double.POSITIVE_INFINITY}
            [random.nextInt(4)];
    TubeMpcBuilder builder =
        TubeMpc.builder(
                LinearSystem.of(
                        Matrices.scale(xUnit, a, perX),
                        Matrices.scale(xUnit, Plants.gaussian(random, n, m), perU))
                    .withInputDelay(random.nextInt(3) == 0 ? random.nextInt(1, 3) : 0))
            .stateLimits(Box.of(Vectors.scaled(-6, xUnit), upper))
            .inputLimits(Box.symmetric(Vectors.scaled(2, uUnit)))
            .disturbance(Box.symmetric(Vectors.scaled(0.01, xUnit)))
            .cost(Vectors.times(perX, perX), Vectors.times(perU, perU))
            .shape(random.nextBoolean() ? Shape.RIGID : Shape.GROWING)
            .horizon(random.nextInt(2, 12));
    if (random.nextBoolean()) {
      builder.tracking(output, 100);
    }
    if (random.nextInt(3) == 0) {
      builder.measurement(output, Box.symmetric(0.002));
    }
    if (random.nextInt(3) == 0) {
      builder.inputRateLimits(Box.symmetric(uUnit));
    }
    if (random.nextInt(3) == 0) {
      builder.softLimits(Box.symmetric(Vectors.scaled(2, xUnit)), 10 * perX[0] * perX[0]);
    }
    if (random.nextInt(3) == 0) {
      double[] row = Vectors.times(Plants.gaussian(random, n + m), Vectors.concat(perX, perU));
      builder.mixedLimits(Polytope.of(new double[][] {row}, new double[] {5}));
    }
    return builder;
  }

  private static Limits moved(Random random, Limits old) {
    Limits limits = old;
    for (LimitKind kind : LimitKind.values()) {
      limits =
          old.get(kind).isEmpty()
              ? limits
              : limits.with(kind, moved(random, old.get(kind).orElseThrow()));
    }
    return old.soft().isEmpty()
        ? limits
        : limits.withSoft(moved(random, old.soft().orElseThrow()), old.softWeight());
  }

  private static Polyhedron moved(Random random, Polyhedron set) {
    return set instanceof Box box
        ? Box.of(moved(random, box.lower()), moved(random, box.upper()))
        : Polytope.of(set.toPolytope().normals(), moved(random, set.toPolytope().offsets()));
  }

  private static double[] moved(Random random, double[] bounds) {
    return Arrays.stream(bounds)
        .map(
            bound ->
                Math.abs(bound) > 1e12
                    ? bound
                    : bound
                        * switch (random.nextInt(40)) {
                          case 0, 1 -> 0;
                          case 2 -> 1e15;
                          case 3 -> 1e3;
                          default -> random.nextDouble(0.3, 2);
                        })
        .toArray();
  }

  private static void requireTwins(
      Random random, TubeMpc updated, TubeMpc built, double[] unit, Trials trials) {
    TubeDesign design = built.design();
    LinearSystem system = design.system();
    assertThat(updated.design().margins()).hasToString(design.margins().toString());
    double[] x =
        Vectors.times(
            unit, Vectors.scaled(random.nextInt(1, 5), Plants.gaussian(random, unit.length)));
    double[] reference = {10 * random.nextGaussian()};
    // The second row may be above the new upper bound, which is an error.
    Schedule schedule =
        new Schedule()
            .state(
                new double[][] {
                  Vectors.scaled(-7, unit), Vectors.scaled(random.nextInt(4) == 0 ? 6 : -3, unit)
                },
                null);
    boolean scheduled = random.nextBoolean();
    List<String> refusals = new ArrayList<>();
    for (TubeMpc each : List.of(updated, built)) {
      design.noise().ifPresent(noise -> each.setEstimate(x));
      design.trackedOutput().ifPresent(output -> each.setReference(reference));
      refusals.add(
          String.valueOf(
              scheduled ? Assertions.catchThrowable(() -> each.setSchedule(schedule)) : null));
    }
    assertThat(refusals.get(0)).isEqualTo(refusals.get(1));
    trials.countIf(!refusals.get(0).equals("null"), "schedule refused");

    double[] inputUnit = Matrices.unitDiagonalScale(design.inputWeight());
    Deque<double[]> sent =
        new ArrayDeque<>(Collections.nCopies(system.inputDelay(), new double[inputUnit.length]));
    for (int k = 0; k < STEPS; k++) {
      double[] y = design.measuredOutput().map(c -> Matrices.times(c, x)).orElse(x);
      double[] u = new double[inputUnit.length];
      double[] expected = u.clone();
      ControlStatus status = built.step(y, expected);
      assertThat(updated.step(y, u)).isEqualTo(status);
      assertThat(updated.guaranteed()).isEqualTo(built.guaranteed());
      for (int j = 0; j < u.length; j++) {
        assertThat(u[j]).isCloseTo(expected[j], within(1e-6 * (inputUnit[j] + Math.abs(u[j]))));
      }
      if (k == 0) {
        assertThat(updated.reason()).isEqualTo(built.reason());
      }
      trials.countIf(true, status.name());
      sent.add(u);
      system.predict(x.clone(), sent.remove(), x);
      Vectors.addScaled(1, Plants.vertex(random, design.disturbance()), x);
    }
  }

  @Test
  void aFinerTubeKeepsTheNewBounds() {
    TubeMpc controller = Plants.doubleIntegrator().disturbance(Box.symmetric(0.1, 0)).build();
    Limits limits = controller.design().limits().with(LimitKind.INPUT, Box.symmetric(0.8));
    controller.updateLimits(limits);
    controller.updateDisturbance(Box.symmetric(0, 0.1));
    controller.refine();
    double[] u = new double[1];
    controller.step(new double[] {-7, 0}, u);

    assertThat(controller.design().limits()).isEqualTo(limits);
    assertThat(u[0]).isBetween(0.5, 0.8);
  }

  @Test
  void rowsThatContradictEachOtherAreAnErrorThatChangesNothing() {
    double[][] rows = {{1, 1}, {-1, -1}};
    Polytope band = Polytope.of(rows, new double[] {5, 5});
    Polytope empty = Polytope.of(rows, new double[] {1, -2});
    TubeMpc controller = Plants.doubleIntegrator().stateLimits(band).softLimits(band, 1).build();
    Limits first = controller.design().limits();

    for (Limits bad : List.of(first.with(LimitKind.STATE, empty), first.withSoft(empty, 1))) {
      assertThatThrownBy(() -> controller.updateLimits(bad))
          .isInstanceOf(InvalidInputException.class);
    }
    controller.updateDisturbance(Box.symmetric(0.05, 0.05));
    controller.reset();

    assertThat(controller.design().margins())
        .allMatch(margin -> margin.bound() == (margin.kind() == LimitKind.INPUT ? 1 : 5));
  }
}
