package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/** Schedules that meet the rate limits, other half-spaces, or the inputs on their way. */
class ScheduleConflictTest {
  private static final double NONE = Double.NEGATIVE_INFINITY;

  private static TubeMpcBuilder lag(double[] b) {
    return TubeMpc.builder(LinearSystem.of(new double[][] {{0.5}}, new double[][] {b}))
        .disturbance(Box.symmetric(0))
        .cost(1, 1)
        .horizon(10)
        .shape(Shape.GROWING);
  }

  @InJavaAndC
  void anInputRampsTowardsAScheduledBoundThatItsRateCannotReach(Language language) {
    for (Limits limits :
        new Limits[] {Limits.none(), Limits.none().with(LimitKind.STATE, Box.symmetric(10))}) {
      TubeMpcBuilder builder =
          lag(new double[] {1})
              .limits(limits)
              .inputLimits(Box.symmetric(2))
              .inputRateLimits(Box.symmetric(0.1))
              .tracking(new double[][] {{1}}, 1);
      try (CommonCalls controller = language.start(builder)) {
        controller.setSchedule(
            new Schedule().input(new double[][] {{NONE}, {NONE}, {NONE}, {1}}, null));
        double x = 0;
        for (int k = 0; k < 9; k++) {
          assertThat(controller.step(x)).isEqualTo(ControlStatus.RECOVERING);
          assertThat(controller.input()[0]).isCloseTo(0.1 * (k + 1), within(1e-7));
          x = 0.5 * x + controller.input()[0];
        }
      }
    }
  }

  @InJavaAndC
  void aScheduledBoundOutsideTheOtherHalfSpacesGivesWay(Language language) {
    // With u2 >= -1 and u1 + u2 <= 1, no input has u1 >= 3.
    Polytope triangle =
        Polytope.of(new double[][] {{-1, 0}, {0, -1}, {1, 1}}, new double[] {1, 1, 1});
    try (CommonCalls controller = language.start(lag(new double[] {1, 1}).inputLimits(triangle))) {
      controller.setSchedule(new Schedule().input(new double[][] {{3, NONE}}, null));

      assertThat(controller.step(0)).isEqualTo(ControlStatus.RECOVERING);
      assertThat(triangle.contains(controller.input(), 1e-9)).isTrue();
    }
  }

  @InJavaAndC
  void aScheduleThatAsksNoMoreOfTheStatesOnTheirWayKeepsTheGuarantee(Language language) {
    // Earlier plans prove the limit that x1 rides, but the box around the estimation error cannot.
    LinearSystem system =
        LinearSystem.of(new double[][] {{0.5, 0.5}, {-0.5, 0.5}}, new double[][] {{0}, {1}})
            .withInputDelay(2);
    TubeMpcBuilder builder =
        TubeMpc.builder(system)
            .stateLimits(Polytope.of(Plants.POSITION, new double[] {1}))
            .inputLimits(Box.symmetric(5))
            .softLimits(Box.symmetric(9, 9), 1)
            .disturbance(Box.symmetric(0.02, 0.02))
            .measurement(new double[][] {{1, 1}}, Box.symmetric(0.02))
            .tracking(Plants.POSITION, 100)
            .cost(1, 1)
            .horizon(10)
            .shape(Shape.GROWING);
    try (CommonCalls controller = language.start(builder)) {
      double[] x = {0, 0};
      double[][] onTheirWay = new double[2][1];
      controller.setEstimate(x);
      controller.setReference(5);
      for (int k = 0; k < 20; k++) {
        controller.setSchedule(new Schedule().soft(null, new double[][] {{8 - 0.1 * k, 8}}));
        controller.step(x[0] + x[1] + 0.02);
        assertThat(controller.guaranteed()).as("step %d", k).isTrue();
        system.predict(x.clone(), onTheirWay[k % 2], x);
        Vectors.addScaled(0.02, new double[] {1, 1}, x);
        onTheirWay[k % 2] = controller.input();
      }
    }
  }

  @InJavaAndC
  void aRecoveryFromRestActsAgainstAForecastThatWillBreakALimit(Language language) {
    LinearSystem system =
        LinearSystem.of(new double[][] {{0.5}}, new double[][] {{1}})
            .withForecast(new double[][] {{1}}, Box.symmetric(0));
    TubeMpcBuilder builder =
        lag(new double[] {1})
            .system(system)
            .stateLimits(Box.symmetric(2))
            .inputLimits(Box.symmetric(1));
    try (CommonCalls controller = language.start(builder)) {
      controller.setForecast(new double[][] {{0}, {5}, {0}});

      assertThat(controller.step(0)).isEqualTo(ControlStatus.RECOVERING);
      assertThat(controller.input()[0]).isCloseTo(-1, within(1e-9));
    }
  }

  @Test
  void aRecoveryDoesNotLookEverFurtherAheadForASteadyStateThatTheScheduleExcludes() {
    TubeMpc controller =
        lag(new double[] {1}).inputLimits(Box.symmetric(2)).automaticHorizon().build();
    controller.setSchedule(new Schedule().input(new double[][] {{1}}, null));
    double[] u = new double[1];

    // Only the first step searches all stages for a plan.
    controller.step(new double[1], u);
    assertThat(controller.step(u.clone(), u)).isEqualTo(ControlStatus.RECOVERING);
    assertThat(u[0]).isCloseTo(1, within(1e-9));
    assertThat(controller.iterations()).isLessThan(100);
  }

  // Under the sanitizers this also shows whether C reads a table of the hard limits for a soft one.
  @InJavaAndC
  void aRecoveryFromRestHeadsForAScheduledBoundAndIgnoresSoftLimits(Language language) {
    TubeMpcBuilder builder =
        lag(new double[] {1})
            .stateLimits(Box.symmetric(10))
            .inputLimits(Box.symmetric(1))
            .softLimits(Box.symmetric(0.1), 1e4);
    try (CommonCalls controller = language.start(builder)) {
      controller.setSchedule(new Schedule().state(new double[][] {{NONE}, {5}, {NONE}}, null));

      assertThat(controller.step(0)).isEqualTo(ControlStatus.RECOVERING);
      assertThat(controller.input()[0]).isCloseTo(1, within(1e-9));
    }
  }
}
