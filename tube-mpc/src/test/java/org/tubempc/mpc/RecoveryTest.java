package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;

class RecoveryTest {
  /** A cart heading for a wall at 0.1, beside a state that takes 2,000 steps to bring home. */
  private static TubeMpcBuilder wall(double thirdLimit) {
    double none = Double.POSITIVE_INFINITY;
    return TubeMpc.builder(
            LinearSystem.of(
                new double[][] {{1, 0.05, 0}, {0, 1, 0}, {0, 0, 1}},
                new double[][] {{0.00125, 0}, {0.05, 0}, {-0.001, 0.005}}))
        .stateLimits(Box.of(new double[] {-5, -none, -none}, new double[] {0.1, none, thirdLimit}))
        .inputLimits(Box.symmetric(1, 1))
        .disturbance(Box.symmetric(0.0002, 0.004, 0))
        .cost(new double[] {100, 1, 1}, new double[] {0.1, 0.1})
        .horizon(50);
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.POSITIVE_INFINITY, 1})
  void aLimitThatCanBeKeptIsKeptUnderTheWorstDisturbanceAlsoWhileAnotherIsBroken(
      double thirdLimit) {
    TubeMpc controller = wall(thirdLimit).build();
    double[] x = {-3, 0, 10};
    double[] u = new double[2];
    double farthest = x[0];
    for (int k = 0; k < 150; k++) {
      assertThat(controller.step(x, u)).isEqualTo(ControlStatus.RECOVERING);
      controller.design().system().predict(x.clone(), u, x);
      Vectors.addScaled(1, controller.design().disturbance().boundingBox().upper(), x);
      farthest = Math.max(farthest, x[0]);
    }

    assertThat(farthest).isBetween(-0.1, 0.1 + 1e-9);
    assertThat(x[2]).isLessThan(9.4);
  }

  @Test
  void aWallThatIsOutOfReachOfTheBrakesGetsThemInFull() {
    double[] u = new double[2];
    wall(Double.POSITIVE_INFINITY).build().step(new double[] {-3, 2.6, 0}, u);

    assertThat(u[0]).isCloseTo(-1, within(1e-9));
  }

  @Test
  void aPlantThatIsLostIsStillPushedTheRightWay() {
    TubeMpc controller =
        TubeMpc.builder(LinearSystem.of(new double[][] {{2}}, new double[][] {{1}}))
            .stateLimits(Box.symmetric(5))
            .inputLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.01))
            .cost(1, 1)
            .automaticHorizon()
            .build();
    double[] u = new double[1];

    assertThat(controller.step(new double[] {1.5}, u)).isEqualTo(ControlStatus.RECOVERING);
    assertThat(u[0]).isCloseTo(-1, within(1e-6));
  }

  @Test
  void soItIsHoweverFarItHasGone() {
    TubeMpc controller =
        TubeMpc.builder(LinearSystem.of(new double[][] {{3}}, new double[][] {{1}}))
            .stateLimits(Box.symmetric(5))
            .inputLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.01))
            .cost(1, 1)
            .horizon(10)
            .build();
    double[] u = new double[1];
    for (double x = 5; x < 1e99; x *= 3) {
      controller.step(new double[] {x}, u);
      assertThat(u[0]).as("at %s", x).isCloseTo(-1, within(1e-4));
    }
  }

  @Test
  void eachStepStartsFromTheOneBefore() {
    TubeMpc controller = wall(Double.POSITIVE_INFINITY).build();
    var loop = new ClosedLoop(controller, new double[] {-3, 0, 10}, Plants.random(0));
    loop.step();
    int cold = controller.iterations();
    loop.run(3);

    assertThat(controller.iterations()).isLessThan(cold / 4);
  }
}
