package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.sets.Box;

class LookAheadTest {
  private static final double NONE = Double.NEGATIVE_INFINITY;
  private static final double[][] FORCE = {{0.5}, {1}};

  private static TubeMpcBuilder cart(Shape shape) {
    return Plants.doubleIntegrator()
        .system(Plants.DOUBLE_INTEGRATOR.withForecast(FORCE, Box.symmetric(0.01)))
        .disturbance(Box.symmetric(0.01, 0.01))
        .shape(shape)
        .tracking(Plants.POSITION, 10);
  }

  /** Returns lower bounds on the position, of -0.5 but for another at the steps from 30 to 34. */
  private static double[][] obstacle(double position) {
    return IntStream.range(0, 40)
        .mapToObj(k -> new double[] {k >= 30 && k < 35 ? position : -0.5, NONE})
        .toArray(double[][]::new);
  }

  private static double[] next(double[] x, double force, double w) {
    return new double[] {x[0] + x[1] + force / 2 + w, x[1] + force + w};
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void aScheduledBoundIsMetInTimeAgainstTheWorstDisturbanceAndForecastError(Shape shape) {
    TubeMpc controller = cart(shape).build();
    double[][] lower = obstacle(6);
    double[][] wind =
        IntStream.range(0, 60)
            .mapToObj(k -> new double[] {-0.4 * Math.sin(k / 8.0)})
            .toArray(double[][]::new);
    controller.setSchedule(new Schedule().state(lower, null));
    controller.setForecast(wind);
    double[] x = new double[2];
    double[] u = new double[1];
    double closest = Double.POSITIVE_INFINITY;
    for (int k = 0; k < 39; k++) {
      controller.step(x, u);
      assertThat(controller.reason()).as("step %d", k).isEmpty();
      x = next(x, u[0] + wind[k][0] - 0.01, -0.01);
      closest = Math.min(closest, x[0] - lower[k + 1][0]);
    }
    assertThat(closest).isBetween(-1e-8, 0.1);
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void aRowThatCannotBeKeptIsNamedWhenItComesIntoViewAndTheOthersAreKept(Shape shape) {
    TubeMpc controller = cart(shape).stateLimits(Box.symmetric(100, 2)).build();
    double[][] lower = obstacle(90);
    controller.setSchedule(new Schedule().state(lower, null));
    double[] x = new double[2];
    double[] u = new double[1];
    for (int k = 0; k < 40; k++) {
      controller.step(x, u);
      if (k < 19 || k > 36) {
        assertThat(controller.guaranteed()).as("step %d", k).isTrue();
      } else if (k == 19) {
        assertThat(controller.guaranteed()).isFalse();
        assertThat(controller.reason().orElseThrow())
            .contains("the scheduled limit x1 >= 90 from step 30 of the schedule (11 steps ahead)");
      }
      assertThat(x[0]).isGreaterThanOrEqualTo(-0.5);
      assertThat(Math.abs(x[1])).isLessThanOrEqualTo(2 + 1e-8);
      x = next(x, u[0], 0.01);
    }
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void aConstantForecastLeavesNoOffset(Shape shape) {
    TubeMpc controller = cart(shape).build();
    controller.setMeasuredDisturbance(new double[] {0.7});
    controller.setReference(new double[] {3});
    double[] x = new double[2];
    double[] u = new double[1];
    for (int k = 0; k < 200; k++) {
      controller.step(x, u);
      x = next(x, u[0] + 0.7, 0);
    }
    assertThat(x[0]).isCloseTo(3, within(1e-9));
    controller.targetInput(u);
    assertThat(u[0]).isCloseTo(-0.7, within(1e-12));
  }

  @Test
  void aWideLimitLeavesAScheduleItsOwnRange() {
    TubeMpc controller = cart(Shape.RIGID).stateLimits(Box.symmetric(1e4, 2)).build();
    controller.setSchedule(
        new Schedule().state(new double[][] {{-1, NONE}}, new double[][] {{3, 2}}));
    controller.setReference(new double[] {-5});
    double[] target = new double[1];
    controller.targetOutput(target);
    assertThat(target[0]).isBetween(-1.0, -0.8);
    assertThat(controller.step(new double[2], new double[1])).isEqualTo(ControlStatus.OPTIMAL);
  }

  @Test
  void aRegulatorSaysThatAScheduleExcludesItsSteadyState() {
    TubeMpc controller = Plants.doubleIntegrator().build();
    controller.setSchedule(
        new Schedule()
            .state(new double[][] {{NONE, NONE}, {NONE, NONE}, {NONE, NONE}, {1, NONE}}, null));
    controller.step(new double[2], new double[1]);
    assertThat(controller.reason().orElseThrow())
        .contains("x1 >= 1 from step 3", "excludes the steady state", "tracking");
  }

  @Test
  void aPriceMovesAFreeInputByHalfOfItselfOverItsWeightAndThenEnds() {
    // With x+ = u and Q = 1, an input costs (Q + R) u^2 + p u.
    TubeMpc controller =
        TubeMpc.builder(LinearSystem.of(new double[][] {{0}}, new double[][] {{1}}))
            .disturbance(Box.symmetric(0.1))
            .inputLimits(Box.symmetric(1))
            .cost(1, 3)
            .horizon(4)
            .shape(Shape.GROWING)
            .build();
    controller.setPrices(new double[][] {{2}, {-4}, {80}});
    double[] u = new double[1];
    for (double expected : new double[] {-0.25, 0.5, -1, 0, 0}) {
      controller.step(u.clone(), u);
      assertThat(u[0]).isCloseTo(expected, within(1e-9));
    }
  }

  @Test
  void aBadTableIsNamedAndChangesNothing() {
    TubeMpc controller = cart(Shape.RIGID).build();
    TubeMpc twin = cart(Shape.RIGID).build();
    for (TubeMpc each : new TubeMpc[] {controller, twin}) {
      each.setSchedule(
          new Schedule().state(new double[][] {{NONE, NONE}, {NONE, NONE}, {1, NONE}}, null));
      each.setForecast(new double[][] {{0.1}, {0.2}});
      each.setPrices(new double[][] {{1}});
    }
    double[][] wide = {{0, 0, 0}};
    double[][] undefined = {{0}, {Double.NaN}};
    refused(() -> controller.setForecast(wide), "forecast");
    refused(() -> controller.setForecast(undefined), "forecast");
    refused(() -> controller.setPrices(wide), "prices");
    refused(() -> controller.setPrices(undefined), "prices");
    refused(() -> controller.setSchedule(new Schedule().state(wide, null)), "schedule.state.lower");
    refused(() -> controller.setSchedule(new Schedule().input(wide)), "schedule.input.g");
    refused(() -> controller.setSchedule(new Schedule().input(null, undefined)), "row 2 has a NaN");
    refused(
        () ->
            controller.setSchedule(
                new Schedule().input(new double[][] {{0.5}}, new double[][] {{1}, {0.4}})),
        "row 2 has a lower bound above an upper one");
    refused(
        () -> controller.setSchedule(new Schedule().input(new double[][] {{2}}, null)),
        "lower bound above an upper one");
    refused(
        () -> controller.setSchedule(new Schedule().soft(new double[][] {{0, 0}}, null)),
        "no such limit");

    double[] u = new double[1];
    double[] expected = new double[1];
    controller.step(new double[2], u);
    twin.step(new double[2], expected);
    assertThat(u).isEqualTo(expected).doesNotContain(0);
  }

  private static void refused(Runnable call, String words) {
    assertThatThrownBy(call::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(words);
  }

  @Test
  void aForecastErrorThatLeavesNoRoomIsNamed() {
    var drifting =
        LinearSystem.of(new double[][] {{1, 0}, {0, 1}}, new double[][] {{1, 0}, {0, 1}});
    assertThatThrownBy(
            () ->
                TubeMpc.builder(
                        drifting.withForecast(new double[][] {{0}, {1}}, Box.symmetric(100)))
                    .inputLimits(Box.symmetric(1, 1))
                    .disturbance(Box.symmetric(0.1, 0.1))
                    .cost(1, 1)
                    .horizon(3)
                    .design())
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("forecast's error");
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void newWindowsAtEveryStepAllocateNothing(Shape shape) {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    LinearSystem plant =
        Plants.DOUBLE_INTEGRATOR.withForecast(FORCE, Box.symmetric(0.01)).withInputDelay(1);
    TubeMpc controller =
        cart(shape)
            .system(plant)
            .softLimits(Box.symmetric(9, 1.5), 10)
            .inputRateLimits(Box.symmetric(1))
            .build();
    controller.warmUp();
    double[][] rows = new double[13][1];
    double[][] lower = obstacle(3);
    Schedule schedule = new Schedule().state(lower, null).soft(lower, null).input(null, rows);
    double[] x = new double[2];
    double[] u = new double[1];
    long fewest = Long.MAX_VALUE;
    int planned = 0;
    // The JVM may allocate on this thread when it swaps compiled code, so the best pass counts.
    for (int pass = 0; pass < 4; pass++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int k = 0; k < 40; k++) {
        rows[k % rows.length][0] = 0.2 + 0.01 * k;
        lower[8][0] = 0.2 * k - 4;
        controller.setForecast(rows);
        controller.setPrices(rows);
        controller.setSchedule(schedule);
        x[0] = k % 10 == 9 ? -8 : 2;
        planned += controller.step(x, u) == ControlStatus.OPTIMAL ? 1 : 0;
      }
      fewest = Math.min(fewest, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(fewest).isZero();
    assertThat(planned).isBetween(20, 150);
  }
}
