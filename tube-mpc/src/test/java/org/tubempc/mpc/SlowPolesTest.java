package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Rejection;
import org.tubempc.mpc.internal.design.tube.Tube;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.VertexHull;

/** The growing tube of a loop with poles near the unit circle. */
class SlowPolesTest {
  /** DAREX example 8 (Benner, Laub and Mehrmann 1995). The slowest pole is -1 + 1.8e-5. */
  private static TubeMpcBuilder darex8() {
    double[][] a = {
      {-0.6, -2.2, -3.6, -5.400018},
      {1, 0.6, 0.8, 3.399982},
      {0, 1, 1.8, 3.799982},
      {0, 0, 0, -0.999982}
    };
    double[][] b = {{1, -1, -1, -1}, {0, 1, -1, -1}, {0, 0, 1, -1}, {0, 0, 0, 1}};
    double[][] q = {{2, 1, 3, 6}, {1, 2, 2, 5}, {3, 2, 6, 11}, {6, 5, 11, 22}};
    return TubeMpc.builder(LinearSystem.of(a, b))
        .stateLimits(Box.symmetric(1670, 1670, 1670, 1670))
        .inputLimits(Box.symmetric(0.0636, 0.31, 0.281, 0.01))
        .disturbance(Box.symmetric(0.01, 0.01, 0.01, 0.01))
        .cost(q, Matrices.identity(4))
        .horizon(10)
        .shape(Shape.GROWING);
  }

  /** The first state has no weight, so the LQR loop keeps its pole. */
  private static TubeMpcBuilder drifting(double pole) {
    return TubeMpc.builder(
            LinearSystem.of(new double[][] {{pole, 0.01}, {0, 0.5}}, new double[][] {{0}, {1}}))
        .stateLimits(Box.symmetric(2, 1))
        .inputLimits(Box.symmetric(1))
        .disturbance(Box.symmetric(0, 50 * (1 - pole)))
        .cost(new double[][] {{0, 0}, {0, 1}}, new double[][] {{1}})
        .horizon(10)
        .shape(Shape.GROWING);
  }

  @Test
  void aSlowNegativePoleLeavesTheRoomThatTheExactTubeDoes() {
    TubeDesign design = darex8().design();

    assertThat(design.largestScale()).isCloseTo(2.995, within(1e-3));
    assertThat(design.gap()).isLessThan(1e-3);
  }

  @Test
  void aSlowPositivePoleHasATerminalSet() {
    TubeDesign design = drifting(0.99998).design();
    Polytope terminal = design.terminalSet();

    assertThat(design.largestScale()).isCloseTo(3.062, within(1e-3));
    assertThat(terminal.contains(new double[] {1.999, 0})).isTrue();
    assertThat(terminal.contains(new double[] {2, 0})).isFalse();
  }

  @Test
  void aTerminalSetThatCannotBeWrittenOutComesWithARemedy() {
    TubeDesign design = drifting(1 - 1e-8).design();

    assertThat(design.largestScale()).isCloseTo(3.062, within(1e-3));
    assertThatExceptionOfType(NoSolutionException.class)
        .isThrownBy(design::terminalSet)
        .withMessageContainingAll("x1", "does not need", "weight in Q");
  }

  @Test
  void aLooseBoundIsNotStatedAsTheWidth() {
    // x1 - x2 is the difference of two modes that both outlast the ages that can be summed.
    double[][] a = {{1 - 1e-7, 0, 0}, {0, 1 - 2e-7, 0}, {0, 0, 0.5}};
    TubeDesign loose =
        TubeMpc.builder(LinearSystem.of(a, new double[][] {{0}, {0}, {1}}))
            .stateLimits(Polytope.of(new double[][] {{1, -1, 0}}, new double[] {100}))
            .disturbance(VertexHull.of(new double[][] {{1e-7, 1e-7, 0}, {-1e-7, -1e-7, 0}}))
            .cost(new double[][] {{0, 0, 0}, {0, 0, 0}, {0, 0, 1}}, new double[][] {{1}})
            .horizon(5)
            .shape(Shape.GROWING)
            .design();
    Design inner = loose.design;
    double margin = inner.tube().margin(0);
    double exact = 0.5;

    assertThat(exact).isBetween(margin - inner.tube().excess(0), margin / 1.01);
    assertThat(loose.gap()).isGreaterThanOrEqualTo(margin / exact - 1);
    assertThat(Rejection.noRoom(inner, 0, 0, 1, 1, 1, "").reason()).contains("takes between");
    assertThat(Rejection.noRoom(darex8().design().design, 0, 0, 1, 1, 1, "").reason())
        .contains("the tube takes 555.");
  }

  enum Poles {
    POSITIVE,
    NEGATIVE,
    BOTH_SIGNS,
    COMPLEX,
    TWO_RATES,
    JORDAN;

    /** Returns a block of two states with a spectral radius. */
    double[][] block(double radius, Random random) {
      double angle = random.nextInt(4) == 0 ? Math.PI / 2 : random.nextDouble(Math.PI);
      double cos = radius * Math.cos(angle);
      double sin = radius * Math.sin(angle);
      return switch (this) {
        case POSITIVE -> new double[][] {{radius, 0}, {0, 0.99}};
        case NEGATIVE -> new double[][] {{-radius, 0}, {0, 0.9}};
        case BOTH_SIGNS -> new double[][] {{radius, 0}, {0, -radius}};
        case COMPLEX -> new double[][] {{cos, sin}, {-sin, cos}};
        case TWO_RATES -> new double[][] {{radius, 0}, {0, Math.pow(radius, 3)}};
        case JORDAN -> new double[][] {{radius, 1e-3}, {0, radius}};
      };
    }
  }

  /** The input cannot reach the slow block, which is hidden by other coordinates and odd units. */
  private static TubeMpcBuilder draw(Poles poles, double radius, Random random) {
    double[][] modal = {{0, 0, 0}, {0, 0, 0}, {0.3, -0.2, 1.1}};
    Matrices.place(poles.block(radius, random), 0, 0, modal);
    double[] units = random.doubles(3, -3, 3).map(power -> Math.pow(10, power)).toArray();
    double[][] mixing =
        Matrices.plus(Matrices.identity(3), Matrices.scale(0.3, Plants.gaussian(random, 3, 3)));
    double[][] change = Matrices.scale(units, mixing, Vectors.filled(3, 1));
    double[][] a = Matrices.times(Matrices.times(change, modal), Decompositions.invert(change));
    double[] lower = Vectors.times(units, random.doubles(3, -1, 0).toArray());
    double[] upper = Vectors.times(units, random.doubles(3, 0, 1).toArray());
    double[] back = Vectors.reciprocal(units);
    return TubeMpc.builder(
            LinearSystem.of(a, Matrices.times(change, new double[][] {{0}, {0}, {1}})))
        .stateLimits(Box.symmetric(Vectors.scaled(1e8, units)))
        .disturbance(
            random.nextBoolean()
                ? Box.of(lower, upper)
                : VertexHull.of(
                    new double[][] {lower, upper, new double[3], {upper[0], lower[1], 0}}))
        .cost(Matrices.scale(back, Matrices.identity(3), back), new double[][] {{1}})
        .horizon(5)
        .shape(Shape.GROWING);
  }

  @ParameterizedTest
  @EnumSource(Poles.class)
  void everyStageIsTightAndEveryIncrementBoundsItsTerm(Poles poles) {
    for (int seed = 0; seed < 3; seed++) {
      Random random = Plants.random(poles.name().hashCode() + seed);
      double slack = seed == 0 ? 3e-5 : random.nextDouble(2e-4, 1e-3);
      TubeDesign design = draw(poles, 1 - slack, random).design();

      assertThat(design.gap()).isLessThan(0.01);
      requireTight(design, random.nextInt(6), (int) (12 / slack));
    }
  }

  private static void requireTight(TubeDesign design, int limit, int stages) {
    Design inner = design.design;
    Tube tube = inner.tube();
    ConvexSet w = design.disturbance();
    double[][] loop =
        Matrices.plus(design.system().a(), Matrices.times(design.system().b(), design.gain()));
    double[] row = inner.limits().get(limit).onState();
    double width = tube.margin(limit);
    double exact = 0;
    double worstShare = 0;
    double worstLack = 0;
    for (int stage = 0; stage < stages; stage++) {
      double term = w.support(row);
      double next = tube.unusedMargin(stage + 1, limit, null);
      exact += term;
      worstLack = Math.max(worstLack, term - (tube.unusedMargin(stage, limit, null) - next));
      worstShare = Math.max(worstShare, (width - next) / (exact + 1e-12 * width));
      row = Matrices.times(row, loop);
    }
    assertThat(worstLack / width).isLessThan(1e-12);
    assertThat(worstShare).isLessThan(1.01);
    assertThat(width / exact).isBetween(1 - 1e-9, 1.01);
  }

  @Test
  @EnabledIfSystemProperty(named = "tubempc.cc", matches = ".+")
  void cTakesTheSameDisturbancesAndStartsAsJava() {
    Box lopsided = Box.of(new double[] {-0.01, 0, -0.02, -0.01}, Vectors.filled(4, 0.005));
    TubeDesign design = darex8().design();
    double scale = darex8().disturbance(lopsided).design().largestScale();
    try (var c = new CompiledController(design)) {
      for (double share : new double[] {1 + 1e-6, 1 - 1e-6, 0.5}) {
        Box w =
            Box.of(
                Vectors.scaled(share * scale, lopsided.lower()),
                Vectors.scaled(share * scale, lopsided.upper()));
        TubeMpc java = design.newController();
        c.call("init");
        assertThat(java.updateDisturbance(w).accepted()).isEqualTo(share < 1);
        assertThat(c.announce(w) == 0).isEqualTo(share < 1);

        double[] x = {400, -400, 400, -400};
        double[] u = new double[4];
        for (int k = 0; k < 4; k++, x = Vectors.scaled(0.1, x)) {
          assertThat(c.step(x)).isEqualTo(java.step(x, u));
          assertThat(c.u).containsExactly(u, within(1e-7));
        }
      }
    }
  }
}
