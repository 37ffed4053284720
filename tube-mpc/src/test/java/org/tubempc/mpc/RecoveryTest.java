package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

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
  void anAutomaticHorizonTakesAboutTheIterationsOfAFixedOneThatGivesTheSameInput() {
    double none = Double.POSITIVE_INFINITY;
    LinearSystem plant =
        LinearSystem.of(
            new double[][] {{1, 0.35, 0}, {0, 1, 0.35}, {0, 0, 1}},
            new double[][] {{-0.92, 3.26, 1.23}, {-1.35, -0.18, -1.28}, {1.48, 1.45, 0.59}});
    double[][] mixed = {
      {-0.84, 1.1, 0.5, 0.43, -0.75, 0.61},
      {0.74, -2.49, 0.65, 0.51, 0.92, 1.72},
      {0.02, -0.35, 0.5, 0.6, -0.19, 1.56},
      {0.33, 1.17, 1.78, 0.9, 0.26, -0.86},
      {1.62, -1.32, 0.19, 1.33, 0.48, 1.94},
      {-0.93, 0.47, -1.65, -0.64, -1.18, 1.13},
      {-0.79, -0.48, -0.26, -0.08, 0.9, 1.29},
      {1.18, 0.69, -0.59, 0.32, 0.01, 1.88},
      {0.44, -0.07, -0.01, -1.08, -0.36, -0.06},
      {-0.67, 0.53, -0.44, -0.62, 0.82, -0.5}
    };
    TubeMpcBuilder builder =
        TubeMpc.builder(plant)
            .stateLimits(Box.of(new double[] {-7.7, -6.2, -7.3}, new double[] {2, 7.8, 2.4}))
            .inputLimits(Box.of(new double[] {-3.1, -1.6, -2.5}, new double[] {1.2, 2.6, 3.5}))
            .inputRateLimits(Box.of(new double[] {-1.8, -none, -none}, new double[] {0.8, 1, 2.2}))
            .mixedLimits(
                Polytope.of(
                    mixed, new double[] {7.2, 4, 5.7, 11.6, 11.8, 8.5, 10.7, 3.7, 11.2, 10.8}))
            .disturbance(Box.symmetric(0.02, 0.02, 0.02))
            .cost(new double[] {3, 0.12, 0.89}, new double[] {9.6, 0.19, 21.7});
    TubeMpc fixed = builder.horizon(30).build();
    TubeMpc automatic = builder.automaticHorizon().build();
    double[] x = {-7, -63, -25};
    double[] u = {1.2, 2.6, 2};
    double[] ofFixed = new double[3];
    int fixedIterations = 0;
    int automaticIterations = 0;
    for (int k = 0; k < 6; k++) {
      fixed.setAppliedInput(u);
      automatic.setAppliedInput(u);
      assertThat(fixed.step(x, ofFixed)).isEqualTo(ControlStatus.RECOVERING);
      assertThat(automatic.step(x, u)).isEqualTo(ControlStatus.RECOVERING);
      // Later the longer look ahead of the automatic horizon starts to brake sooner.
      if (k < 2) {
        assertThat(u).containsExactly(ofFixed, within(1e-9));
      }
      fixedIterations += fixed.iterations();
      automaticIterations += automatic.iterations();
      plant.predict(x.clone(), u, x);
    }

    assertThat(automaticIterations).isLessThan(3 * fixedIterations / 2);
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

  @InJavaAndC
  void aLoopAtRestOnALimitGetsAwayFromItEvenIfThatFirstLeadsOutside(Language language) {
    // y = 1.5 x1 - x2 has a zero at 1.5, so to fall it must first rise.
    double[][] output = {{1.5, -1}};
    LinearSystem plant =
        LinearSystem.of(new double[][] {{0, 1}, {0, 0.5}}, new double[][] {{0}, {0.5}});
    TubeMpcBuilder builder =
        TubeMpc.builder(plant)
            .stateLimits(Polytope.of(output, new double[] {1}))
            .inputLimits(Box.symmetric(2.001))
            .disturbance(Box.symmetric(0, 0))
            .cost(1, 1)
            .horizon(5)
            .shape(Shape.GROWING)
            .tracking(output, 1);
    double[] x = {2, 2};
    int recoveries = 0;
    try (CommonCalls controller = language.start(builder)) {
      for (; recoveries < 200 && controller.step(x) == ControlStatus.RECOVERING; recoveries++) {
        plant.predict(x.clone(), controller.input(), x);
      }
    }
    assertThat(recoveries).isBetween(101, 110);
  }
}
