package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

class SoftLimitsTest {
  private static final Box SLOW = Box.of(new double[] {-2, -0.7}, new double[] {2, 0.7});

  /** The origin, where a plan without the soft limit would rest, is outside it. */
  @InJavaAndC
  void aStateInsideTheTubeAroundTheOriginIsStillMovedIntoThem(Language language) {
    double none = Double.POSITIVE_INFINITY;
    TubeMpcBuilder builder =
        Plants.doubleIntegrator()
            .disturbance(Box.symmetric(0.05, 0.05))
            .softLimits(Box.of(new double[] {2, -none}, new double[] {none, none}), 1e4);
    double[] x = new double[2];
    double[] byOjAlgo = new double[1];
    builder.copy().qpBackend("ojalgo").build().step(x, byOjAlgo);
    assertThat(byOjAlgo[0]).isCloseTo(0.938, within(5e-4));

    try (CommonCalls controller = language.start(builder)) {
      Random random = Plants.random(0);
      for (int k = 0; k < 200; k++) {
        assertThat(controller.step(x)).isEqualTo(ControlStatus.OPTIMAL);
        if (k == 0) {
          assertThat(controller.input()).containsExactly(byOjAlgo, within(1e-6));
        } else if (k >= 3) {
          assertThat(x[0]).isGreaterThan(2);
        }
        Plants.DOUBLE_INTEGRATOR.predict(x.clone(), controller.input(), x);
        Vectors.addScaled(1, Plants.vertex(random, Box.symmetric(0.05, 0.05)), x);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void fromOutsideTheHardLimitsAreGuaranteedAndTheStateReturnsForGood(Shape shape) {
    TubeDesign design = Plants.doubleIntegrator().shape(shape).softLimits(SLOW, 1e6).design();
    for (int seed = 0; seed < 30; seed++) {
      var loop = new ClosedLoop(design.newController(), new double[] {-5, -2}, Plants.random(seed));
      loop.run(25);
      for (int k = 0; k < 60; k++) {
        loop.step();
        assertThat(SLOW.contains(loop.x)).isTrue();
      }
      assertThat(loop.guaranteedSteps).isEqualTo(85);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 3, 1e4})
  void aViolationCostsItsSquare(double weight) {
    // x+ = x + u from 3, with x <= 1 soft at the stages 0 and 1. S is the golden ratio.
    TubeMpc controller =
        TubeMpc.builder(LinearSystem.of(new double[][] {{1}}, new double[][] {{1}}))
            .softLimits(Polytope.of(new double[][] {{1}}, new double[] {1}), weight)
            .disturbance(Box.symmetric(0))
            .cost(1, 1)
            .horizon(2)
            .build();
    double s = (1 + Math.sqrt(5)) / 2;
    double best = -(3 * s + 2 * weight) / (1 + s + weight);
    double[] u = new double[1];
    controller.step(new double[] {3}, u);

    assertThat(u[0]).isCloseTo(best, within(1e-9));
    assertThat(controller.cost())
        .isCloseTo(
            9 + best * best + s * Math.pow(3 + best, 2) + weight * (4 + Math.pow(2 + best, 2)),
            withinPercentage(1e-6));
  }

  @Test
  void theyChangeNeitherTheStartsNorTheTerminalSetAndAreNeverRefused() {
    TubeDesign hard = Plants.paper().design();
    TubeDesign soft =
        Plants.paper()
            .softLimits(Box.of(new double[] {3, 0}, new double[] {3.01, 0}), 1e30)
            .design();
    Random random = Plants.random(0);
    for (int trial = 0; trial < 300; trial++) {
      double[] x = {random.nextDouble(-11, 11), random.nextDouble(-2.2, 2.2)};
      assertThat(soft.newController().findObstacle(x, 0).isPresent())
          .isEqualTo(hard.newController().findObstacle(x, 0).isPresent());
    }
    assertThat(soft.terminalSet().offsets()).containsExactly(hard.terminalSet().offsets());
    assertThat(soft.largestScale()).isEqualTo(hard.largestScale());
    assertThat(soft.margins().stream().filter(Margin::isSoft).map(Margin::limit))
        .contains("x1 >= 3 (soft)")
        .hasSize(4);
  }

  @Test
  void theyCanComeOnline() {
    var loop =
        new ClosedLoop(
            Plants.doubleIntegrator().tracking(Plants.POSITION, 100).automaticHorizon().build(),
            new double[2],
            Plants.random(0));
    loop.controller.setReference(new double[] {5});
    loop.run(30);
    assertThat(loop.x[0]).isGreaterThan(4);

    assertThat(
            loop.controller
                .updateLimits(loop.controller.design().limits().withSoft(SLOW, 1e6))
                .accepted())
        .isTrue();
    loop.run(30);
    assertThat(loop.x[0]).isBetween(1.0, 2.001);
    assertThat(loop.guaranteedSteps).isEqualTo(60);
  }
}
