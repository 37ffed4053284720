package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;
import org.tubempc.sets.Box;

/** Every step that is not guaranteed or not optimal says why. */
class ReasonTest {
  private static final LinearSystem LAG =
      LinearSystem.of(new double[][] {{0.5}}, new double[][] {{1}});

  private static TubeMpcBuilder lag(LinearSystem system) {
    return TubeMpc.builder(system)
        .stateLimits(Box.symmetric(1))
        .inputLimits(Box.symmetric(1))
        .disturbance(Box.symmetric(0.01))
        .cost(1, 1)
        .horizon(5);
  }

  private static void assertStep(
      CommonCalls controller, ControlStatus status, boolean guaranteed, Reason why, double... y) {
    assertThat(controller.step(y)).isEqualTo(status);
    assertThat(controller.guaranteed()).as("guaranteed").isEqualTo(guaranteed);
    assertThat(controller.reason()).isEqualTo(why);
  }

  private static void assertFine(CommonCalls controller, double... y) {
    assertStep(controller, ControlStatus.OPTIMAL, true, Reason.NONE, y);
  }

  private static void assertUnguaranteed(CommonCalls controller, Reason why, double... y) {
    assertStep(controller, ControlStatus.OPTIMAL, false, why, y);
  }

  @InJavaAndC
  void aStateWithoutAPlan(Language language) {
    try (CommonCalls controller = language.start(Plants.paper())) {
      assertStep(controller, ControlStatus.RECOVERING, false, Reason.NO_PLAN, 0, 5);
      assertFine(controller, 0, 0);
    }
  }

  @InJavaAndC
  void aRejectedUpdateUntilOneFits(Language language) {
    try (CommonCalls controller = language.start(Plants.paper())) {
      assertThat(controller.accepts(Box.symmetric(1, 1))).isFalse();
      assertUnguaranteed(controller, Reason.UPDATE_REJECTED, 0, 0);
      assertUnguaranteed(controller, Reason.UPDATE_REJECTED, 0, 0);
      assertThat(controller.accepts(Box.symmetric(0.1, 0.1))).isTrue();
      assertFine(controller, 0, 0);
    }
  }

  /** For x+ = 2x + u + w with |u| <= 1, no input holds an x beyond 1 - max |w|. */
  @InJavaAndC
  void aLargerDisturbanceWhoseDesignWaits(Language language) {
    LinearSystem unstable = LinearSystem.of(new double[][] {{2}}, new double[][] {{1}});
    try (CommonCalls controller = language.start(lag(unstable).horizon(20))) {
      assertFine(controller, 0.9);
      assertThat(controller.accepts(Box.symmetric(0.25))).isTrue();
      assertUnguaranteed(controller, Reason.UPDATE_WAITING, 1.8 + controller.input()[0]);
      assertFine(controller, 1.6 + controller.input()[0]);
    }
  }

  @InJavaAndC
  void anOutlierOfTheMeasurement(Language language) {
    TubeMpcBuilder observed = lag(LAG).measurement(new double[][] {{1}}, Box.symmetric(0.01));
    try (CommonCalls controller = language.start(observed)) {
      controller.setEstimate(0);
      assertFine(controller, 0);
      assertUnguaranteed(controller, Reason.STATE_UNBOUNDED, 0.2);
      assertThat(controller.exceeded()).isTrue();
      controller.setEstimate(0);
      assertFine(controller, 0);
    }
  }

  @InJavaAndC
  void aMeasuredDisturbanceOutsideItsRange(Language language) {
    LinearSystem driven = LAG.withMeasuredDisturbance(new double[][] {{1}}, Box.symmetric(0.2));
    try (CommonCalls controller = language.start(lag(driven))) {
      controller.setMeasuredDisturbance(0.3);
      assertUnguaranteed(controller, Reason.MEASURED_OUTSIDE, 0);
      controller.setMeasuredDisturbance(0.2);
      assertFine(controller, 0);
    }
  }

  /** The states that no new input can change are 1.5, beyond the limit, and then 0.75. */
  @InJavaAndC
  void aLimitThatBreaksDuringTheDelay(Language language) {
    try (CommonCalls controller = language.start(lag(LAG.withInputDelay(2)))) {
      assertUnguaranteed(controller, Reason.UNSAFE_IN_DELAY, 3);
      assertFine(controller, 1.5);
    }
  }

  @InJavaAndC
  void aCoupledPlantThatIsOutsideItsLimitsNow(Language language) {
    TubeMpcBuilder delayed = lag(LAG.withInputDelay(1));
    try (CommonCalls alone = language.start(delayed);
        CommonCalls coupled = language.start(delayed.copy().coupled())) {
      assertFine(alone, 1.5);
      assertUnguaranteed(coupled, Reason.UNSAFE_IN_DELAY, 1.5);
      assertFine(coupled, 0.75);
    }
  }

  @InJavaAndC
  void aBudgetThatRunsOutKeepsTheGuarantee(Language language) {
    try (CommonCalls controller = language.start(Plants.paper().iterationBudget(1))) {
      Random random = Plants.random(0);
      double[] x = {-5, -2};
      int fallbacks = 0;
      for (int k = 0; k < 12; k++) {
        boolean fellBack = controller.step(x) == ControlStatus.FALLBACK;
        assertThat(controller.guaranteed()).isTrue();
        assertThat(controller.reason())
            .isEqualTo(fellBack ? Reason.OUT_OF_ITERATIONS : Reason.NONE);
        fallbacks += fellBack ? 1 : 0;
        Plants.DOUBLE_INTEGRATOR.predict(x.clone(), controller.input(), x);
        Vectors.addScaled(1, Plants.vertex(random, Box.symmetric(0.1, 0.1)), x);
      }

      assertThat(fallbacks).isPositive();
    }
  }

  @Test
  void soDoesASolverThatFails() {
    QpBackend failing =
        new QpBackend() {
          @Override
          public String name() {
            return "failing";
          }

          @Override
          public QpSolver newSolver(double[][] rows) {
            return (lower, upper, solution) -> false;
          }
        };
    var loop =
        new ClosedLoop(
            Plants.paper().qpBackend(failing).build(), new double[] {-5, -2}, Plants.random(0));
    loop.run(2);

    assertThat(loop.status).isEqualTo(ControlStatus.FALLBACK);
    assertThat(loop.guaranteedSteps).isEqualTo(2);
    assertThat(Reason.of(loop.controller)).isEqualTo(Reason.SOLVER_FAILED);
  }

  @InJavaAndC
  void theFirstConditionThatFailsIsTheReason(Language language) {
    LinearSystem driven = LAG.withMeasuredDisturbance(new double[][] {{1}}, Box.symmetric(0.2));
    try (CommonCalls controller = language.start(lag(driven))) {
      controller.setMeasuredDisturbance(0.3);
      assertThat(controller.accepts(Box.symmetric(5))).isFalse();
      assertUnguaranteed(controller, Reason.UPDATE_REJECTED, 0);
      assertStep(controller, ControlStatus.RECOVERING, false, Reason.NO_PLAN, 9);
    }
  }

  @InJavaAndC
  void theLastDisturbanceIsWhatTheModelDoesNotExplain(Language language) {
    LinearSystem system =
        LAG.withOffset(0.1)
            .withInputDelay(1)
            .withMeasuredDisturbance(new double[][] {{2}}, Box.symmetric(0.05));
    try (CommonCalls controller = language.start(lag(system))) {
      controller.setMeasuredDisturbance(0.03);
      controller.step(0.4);
      double first = controller.input()[0];
      assertThat(controller.lastDisturbance()).isEmpty();

      // 0.5 * 0.4 + 0.1 + 2 * 0.03 = 0.36, as the first input is still on its way.
      controller.setMeasuredDisturbance(-0.05);
      controller.step(0.365);
      assertThat(controller.lastDisturbance().orElseThrow()[0]).isCloseTo(0.005, within(1e-15));
      assertThat(controller.exceeded()).isFalse();

      controller.step(0.5 * 0.365 + first - 0.04);
      assertThat(controller.lastDisturbance().orElseThrow()[0]).isCloseTo(-0.04, within(1e-15));
      assertThat(controller.exceeded()).isTrue();
    }
  }

  @Test
  void theWordsNameTheLimitAndTheDisturbanceThatCrossedIt() {
    TubeMpc controller = Plants.paper().build();
    double[] u = new double[1];
    controller.step(new double[2], u);
    controller.step(new double[] {0, 5}, u);

    assertThat(controller.reason().orElseThrow()).contains("x2 <= 2", "w = (0, 5)", "50 times W");
  }

  @Test
  void theWordsOfARejectionAreThoseOfTheUpdate() {
    TubeMpc controller = Plants.paper().build();
    UpdateResult result = controller.updateDisturbance(Box.symmetric(1, 1));
    controller.step(new double[2], new double[1]);

    assertThat(result.reason()).isNotBlank();
    assertThat(controller.reason().orElseThrow()).contains(result.reason());
  }
}
