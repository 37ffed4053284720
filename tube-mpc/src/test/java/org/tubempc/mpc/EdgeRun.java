package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** A controller on a {@link RandomPlant}, with the guarantee asserted from the true state. */
final class EdgeRun {
  private static final double TOLERANCE = 1e-8;
  private static final double ROUNDING = 1e-14;
  private static final int BISECTIONS = 30;

  final TubeMpc controller;
  final double[] u;
  double[] x;
  ControlStatus status;

  /** What takes the steps: that controller, unless another is put in its place. */
  CommonCalls calls;

  /** The true plant's difference from the nominal one, if it has models. */
  double[][] trueModel;

  private final RandomPlant plant;
  private final TubeDesign design;
  private final double[] reference;
  private final double[] peak;
  private final Deque<double[]> onTheirWay = new ArrayDeque<>();
  private LinearSystem system;
  private double[] load;
  private boolean promised;

  /** The reference is an offset from the output at the operating point. */
  EdgeRun(RandomPlant plant, TubeDesign design, double referenceOffset) {
    this.plant = plant;
    this.design = design;
    controller = design.newController();
    calls = new Language.InJava(controller);
    u = new double[plant.m];
    peak = new double[plant.n + plant.m];
    reference =
        plant.tracked == null ? null : new double[] {referenceOffset + plant.outputAtPoint()};
  }

  /** Starts from a state, or under output feedback from an estimate that is off by a vertex. */
  void start(double[] state, Random random) {
    start(state, plant.drawInitialError(random));
  }

  void start(double[] state, double[] initialError) {
    calls.restart();
    x = state.clone();
    Vectors.copy(plant.inputs(plant.point), u);
    Vectors.copy(Vectors.abs(plant.point), peak);
    promised = false;
    system = design.system();
    load = system.measuredCenter();
    onTheirWay.clear();
    for (int k = 0; k < plant.delay; k++) {
      onTheirWay.add(u.clone());
    }
    if (reference != null) {
      calls.setReference(reference);
    }
    if (plant.measured != null) {
      calls.setEstimate(state);
      Vectors.addScaled(1, initialError, x);
    }
  }

  /** Returns the largest share of the way from the target to a far state that has a plan. */
  double edgeTowards(double[] far) {
    // An automatic horizon has its edge where plans take hundreds of stages, which is slow to find.
    TubeMpc probe =
        design.hasAutomaticHorizon() ? design.toBuilder().horizon(100).build() : controller;
    double inside = 0;
    double outside = 1;
    for (int k = 0; k < BISECTIONS; k++) {
      double middle = k == 0 ? 1 : (inside + outside) / 2;
      if (probe.findObstacle(along(far, middle), 0).isEmpty()) {
        inside = middle;
      } else {
        outside = middle;
      }
      if (inside == 1) {
        break;
      }
    }
    return inside;
  }

  double[] along(double[] far, double share) {
    double[] state = new double[plant.n];
    controller.reset(design);
    controller.targetState(state);
    Vectors.addScaled(share, Vectors.times(far, plant.unit), state);
    return state;
  }

  /** Takes a step, checks every vertex of W if it is guaranteed, and then moves by one of them. */
  void step(int vertex, Random random) {
    step(vertex, plant.drawNoise(random));
  }

  void step(int vertex, double[] noise) {
    double[] previous = u.clone();
    double[] y = x;
    if (plant.measured != null) {
      y = noise.clone();
      Matrices.multiplyAdd(plant.measured, x, y);
    }
    status = calls.step(y);
    Vectors.copy(calls.input(), u);
    assertThat(calls.guaranteed() || !promised).as("lost the guarantee, with %s", status).isTrue();
    assertThat(calls.exceeded() && promised).as("false alarm").isFalse();
    promised = calls.guaranteed();
    onTheirWay.add(u.clone());
    double[] acting = onTheirWay.remove();
    double[] pair = Vectors.concat(x, acting);
    Arrays.setAll(peak, j -> Math.max(peak[j], Math.abs(j < plant.n ? x[j] : u[j - plant.n])));
    assertKeeps(LimitKind.INPUT, u);
    if (promised) {
      assertKeeps(LimitKind.INPUT_RATE, Vectors.minus(u, previous));
      assertKeeps(LimitKind.MIXED, pair);
      if (plant.models.isEmpty()) {
        assertKeepsAtEveryVertex(null, acting);
      }
      plant.models.differences.forEach(model -> assertKeepsAtEveryVertex(model, acting));
    }
    x = Vectors.plus(undisturbed(trueModel, acting, vertex), corner(plant.disturbance, vertex));
  }

  private void assertKeepsAtEveryVertex(double[][] model, double[] acting) {
    for (int ofError = 0;
        ofError < 1 << (plant.forecastError == null ? 0 : load.length);
        ofError++) {
      double[] undisturbed = undisturbed(model, acting, ofError);
      for (int each = 0; each < 1 << plant.n; each++) {
        assertKeeps(LimitKind.STATE, Vectors.plus(undisturbed, corner(plant.disturbance, each)));
      }
    }
  }

  /** Returns the next state without w, for a vertex of any forecast's error. */
  private double[] undisturbed(double[][] model, double[] acting, int vertex) {
    double[] d =
        plant.forecastError == null
            ? load
            : Vectors.plus(load, corner(plant.forecastError, vertex));
    double[] next = new double[plant.n];
    system.predict(x, acting, d, next);
    return model == null
        ? next
        : Vectors.plus(next, RandomModels.error(model, system, x, acting, d));
  }

  /** Lets the measured disturbance jump, and at times sends a wild preview or another model. */
  void stir(Random random) {
    stir(random, this::change);
  }

  /** Draws those changes, and hands each to what makes it. */
  void stir(Random random, BiConsumer<String, double[]> change) {
    if (plant.loadRange != null && random.nextInt(3) > 0) {
      change.accept("measured", Plants.vertex(random, plant.loadRange));
    }
    if (reference != null && random.nextInt(6) == 0) {
      double size =
          Math.pow(10, random.nextInt(8) == 0 ? random.nextInt(40) : random.nextDouble(-1, 2));
      change.accept(
          "preview", Vectors.scaled(size, Plants.gaussian(random, random.nextInt(1, 30))));
    }
    if (random.nextInt(40) == 0) {
      change.accept(
          "model", new double[] {random.nextDouble(0.9, 1.05), random.nextDouble(0.9, 1.2)});
    }
  }

  /** Makes one of the changes that {@link EdgeScript} lists. */
  void change(String name, double[] values) {
    switch (name) {
      case "measured" -> {
        load = values;
        calls.setMeasuredDisturbance(load);
      }
      case "preview" ->
          controller.setPreview(
              Arrays.stream(values)
                  .mapToObj(offset -> new double[] {reference[0] + offset})
                  .toArray(double[][]::new));
      case "model" -> {
        RandomPlant changed = plant.copy();
        changed.a = Matrices.scale(values[0], plant.a);
        changed.b = Matrices.scale(values[1], plant.b);
        system = changed.system();
        controller.updateSystem(system);
        promised = false;
      }
      default -> throw new IllegalArgumentException(name);
    }
  }

  private static double[] corner(Box box, int bits) {
    return IntStream.range(0, box.dimension())
        .mapToDouble(j -> (bits >> j & 1) == 0 ? box.lower(j) : box.upper(j))
        .toArray();
  }

  private void assertKeeps(LimitKind kind, double[] value) {
    Polytope set =
        design.limits().get(kind).map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
    double[][] normals = set.normals();
    for (int i = 0; i < normals.length; i++) {
      // A limit at zero can hold only to a share of the terms that make the value.
      double size =
          set.offset(i) != 0
              ? Math.abs(set.offset(i))
              : kind == LimitKind.STATE ? terms(normals[i]) : 0;
      double rounding =
          set.offset(i) == 0 && kind == LimitKind.STATE ? ROUNDING * targetTerms(normals[i]) : 0;
      if (!(Vectors.dot(normals[i], value) <= set.offset(i) + TOLERANCE * size + rounding)) {
        throw new AssertionError(
            kind
                + " "
                + Arrays.toString(value)
                + " breaks row "
                + i
                + ", whose bound is "
                + set.offset(i)
                + ", with "
                + status);
      }
    }
  }

  /** A plan is measured from its steady state, so the rounding of that counts near zero too. */
  private double targetTerms(double[] normal) {
    double[] state = new double[plant.n];
    double[] input = new double[plant.m];
    controller.targetState(state);
    controller.targetInput(input);
    return Vectors.absDot(
        Matrices.times(normal, Matrices.beside(plant.a, plant.b)), Vectors.concat(state, input));
  }

  private double terms(double[] normal) {
    return 0.1 * Vectors.absDot(Matrices.times(normal, Matrices.beside(plant.a, plant.b)), peak)
        + (plant.loadEffect == null
            ? 0
            : 0.1 * Vectors.absDot(Matrices.times(normal, plant.loadEffect), load))
        + 0.1
            * Vectors.absDot(
                normal,
                Vectors.plus(
                    Vectors.abs(plant.offset),
                    Vectors.minus(plant.disturbance.upper(), plant.disturbance.lower())));
  }
}
