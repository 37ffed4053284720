package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/** The input keeps its own limits whatever made it, and the one applied reaches the observer. */
class AppliedInputTest {
  @Test
  void itKeepsThemUnderAMeasuredDisturbanceOutsideTheRangeOfTheDesign() {
    LinearSystem plant = LinearSystem.of(new double[][] {{0.5}}, new double[][] {{1, 1}});
    double[][] e = {{1}};
    TubeMpc controller =
        TubeMpc.builder(plant.withMeasuredDisturbance(e, Box.symmetric(0.2)))
            .inputLimits(
                Polytope.of(
                    new double[][] {{1, 1}, {-1, -1}, {1, -1}, {-1, 1}}, new double[] {1, 1, 1, 1}))
            .disturbance(Box.symmetric(0.01))
            .cost(1, 1)
            .horizon(5)
            .feedforward(1)
            .build();
    double[] u = new double[2];
    controller.setMeasuredDisturbance(new double[] {3});

    controller.step(new double[1], u);
    assertOnTheSideAgainstTheDisturbance(u);
    assertThat(controller.guaranteed()).isFalse();

    controller.reset();
    assertThat(
            controller.updateSystem(plant.withMeasuredDisturbance(e, Box.symmetric(3))).accepted())
        .isFalse();
    controller.step(new double[1], u);
    assertOnTheSideAgainstTheDisturbance(u);
    assertThat(controller.guaranteed()).isFalse();
  }

  private static void assertOnTheSideAgainstTheDisturbance(double[] u) {
    assertThat(u[0] + u[1]).isCloseTo(-1, within(1e-9));
    assertThat(u[0] - u[1]).isBetween(-1.0, 1.0);
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void itKeepsThemAfterAWildMeasurement(Shape shape) {
    TubeMpc controller =
        Plants.doubleIntegrator()
            .inputLimits(Polytope.of(new double[][] {{1}, {-1}}, new double[] {1, 1}))
            .inputRateLimits(Box.symmetric(0.3))
            .disturbance(Box.symmetric(0.01, 0.01))
            .horizon(20)
            .measurement(Plants.POSITION, Box.symmetric(0.01))
            .shape(shape)
            .build();
    double[] x = new double[2];
    double[] u = new double[1];
    double fastest = 0;
    controller.setEstimate(x);
    for (int k = 0; k < 30; k++) {
      double before = u[0];
      controller.step(new double[] {x[0] + (k == 2 ? 1 : 0)}, u);
      assertThat(u[0]).isBetween(-1.0, 1.0);
      fastest = Math.max(fastest, Math.abs(u[0] - before));
      Plants.DOUBLE_INTEGRATOR.predict(x.clone(), u, x);
    }

    assertThat(fastest).isBetween(0.1, 0.3 + 1e-9);
  }

  @Test
  void itMayBeReportedBeforeOrAfterAnotherControllerContinues() {
    double[] late = statesAfterAShortfall(true);

    assertThat(late).containsExactly(statesAfterAShortfall(false), within(1e-12));
    assertThat(Arrays.stream(late).max().orElseThrow()).isBetween(0.5, 1.0);
  }

  private static double[] statesAfterAShortfall(boolean reportLate) {
    double[][] one = {{1}};
    TubeMpcBuilder builder =
        TubeMpc.builder(LinearSystem.of(one, one))
            .stateLimits(Box.symmetric(1))
            .inputLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.001))
            .measurement(one, Box.symmetric(0.3))
            .observerGain(new double[][] {{0.02}})
            .initialError(Box.symmetric(0.02))
            .cost(1, 1)
            .tracking(one, 100)
            .shape(Shape.GROWING);
    TubeMpc old = builder.horizon(5).build();
    TubeMpc next = builder.horizon(6).build();
    double[] u = new double[1];
    double x = 0.95;
    old.setEstimate(new double[] {x});
    old.setReference(new double[] {-5});
    old.step(new double[] {x}, u);
    double[] applied = {u[0] + 0.55};
    x += applied[0];
    if (reportLate) {
      next.continueFrom(old);
      next.setAppliedInput(applied);
    } else {
      old.setAppliedInput(applied);
      next.continueFrom(old);
    }

    next.setReference(new double[] {5});
    double[] states = new double[8];
    for (int k = 0; k < states.length; k++) {
      next.step(new double[] {x - 0.3}, u);
      assertThat(next.guaranteed()).isTrue();
      x += u[0];
      states[k] = x;
    }
    return states;
  }
}
