package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;

class SimulationTest {
  private static final LinearSystem PLANT =
      LinearSystem.of(new double[][] {{1, 1}, {0, 1}}, new double[][] {{0.5}, {1}});
  private static final TubeDesign DESIGN =
      TubeMpc.builder(PLANT)
          .stateLimits(Box.symmetric(10, 2))
          .inputLimits(Box.symmetric(1))
          .disturbance(Box.symmetric(0.1, 0.1))
          .cost(1, 1)
          .horizon(12)
          .design();

  private static Simulation simulation() {
    return Simulation.of(DESIGN).initialState(-5, -2).steps(30).runs(200);
  }

  @ParameterizedTest
  @EnumSource(Sampling.class)
  void oneSeedGivesOneResultOnAnyNumberOfThreads(Sampling sampling) {
    Simulation simulation =
        simulation().sampling(sampling).event(Event.disturbance(4, Box.symmetric(0.2, 0.05)));
    double alone = simulation.threads(1).run().meanCost();

    assertThat(simulation.threads(2).run().meanCost()).isEqualTo(alone);
    assertThat(simulation.threads(7).run().meanCost()).isEqualTo(alone);
    assertThat(simulation.seed(2).run().meanCost()).isNotEqualTo(alone);
  }

  @Test
  void theCountersFireWhenTheTrueDisturbanceExceedsW() {
    var broken = new AtomicLong();
    SimulationResult result =
        simulation()
            .sampling(Sampling.VERTEX)
            .event(Event.trueDisturbance(0, Box.symmetric(0.5, 0.5)))
            .listener(
                step ->
                    broken.addAndGet(
                        Math.abs(step.nextState()[0]) > 10 + 1e-7
                                || Math.abs(step.nextState()[1]) > 2 + 2e-8
                            ? 1
                            : 0))
            .run();

    assertThat(result.violations()).isPositive().isEqualTo(broken.get());
    assertThat(result.tubeExits()).isPositive();
    assertThat(result.exceededSteps()).isEqualTo(200 * 29);
    assertThat(result.keptGuarantee()).isFalse();
  }

  @Test
  void theWorstCaseFindsATwoPercentExcess() {
    Simulation simulation = simulation().sampling(Sampling.WORST_CASE);

    assertThat(simulation.run().tubeExits()).isZero();
    assertThat(
            simulation
                .event(Event.trueDisturbance(0, Box.symmetric(0.102, 0.102)))
                .run()
                .tubeExits())
        .isGreaterThan(200 * 20);
  }

  @Test
  void aPlantOfTheUsersIsTheOneThatCounts() {
    Plant runaway = (state, input, disturbance, next) -> Arrays.setAll(next, i -> 1e3 * state[i]);

    SimulationResult result = simulation().runs(3).plant(() -> runaway).run();

    assertThat(result.divergedRuns()).isEqualTo(3);
    assertThat(result.violations()).isEqualTo(3 * 30);
  }

  @Test
  void theCostIsThatOfTheTruePath() {
    double[] sum = new double[1];
    SamplerFactory calm = set -> (random, harmful, point) -> Arrays.fill(point, 0.05);

    SimulationResult result =
        simulation()
            .runs(2)
            .sampling(calm)
            .listener(
                step -> {
                  assertThat(step.disturbance()).containsOnly(0.05);
                  sum[0] +=
                      Math.pow(step.state()[0], 2)
                          + Math.pow(step.state()[1], 2)
                          + Math.pow(step.input()[0], 2);
                })
            .run();

    assertThat(result.meanCost()).isCloseTo(sum[0] / 2, within(1e-9));
  }

  @Test
  void outcomesHoldTheScheduledEventsInOrderOfTime() {
    Event late = Event.disturbance(9, Box.symmetric(5, 5));
    Event early = Event.trueDisturbance(2, Box.symmetric(0.01, 0.01));

    SimulationResult result = simulation().runs(1).steps(10).event(late).event(early).run();

    assertThat(result.events()).extracting(EventOutcome::event).containsExactly(early, late);
    assertThat(result.events()).extracting(EventOutcome::accepted).containsExactly(true, false);
    assertThat(result.updateTiming().count()).isOne();
  }

  @ParameterizedTest
  @EnumSource(Sampling.class)
  void aStepAllocatesNothing(Sampling sampling) {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long[] allocated = new long[2_000];

    simulation()
        .runs(1)
        .steps(allocated.length)
        .sampling(sampling)
        .plant(() -> Plant.linear(PLANT))
        .listener(step -> allocated[step.index()] = threads.getCurrentThreadAllocatedBytes())
        .run();

    // The histogram of step times grows now and then.
    assertThat(IntStream.range(1, allocated.length).filter(i -> allocated[i] > allocated[i - 1]))
        .hasSizeLessThan(allocated.length / 20);
  }

  @Test
  void progressAddsUpToTheRuns() {
    var done = new AtomicLong();

    simulation().runs(333).threads(2).progress(done::addAndGet).run();

    assertThat(done).hasValue(333);
  }

  @Test
  void aListenersExceptionReachesTheCaller() {
    Simulation simulation =
        simulation()
            .threads(2)
            .listenerPerThread(
                () ->
                    step -> {
                      throw new ArithmeticException("mine");
                    });

    assertThatThrownBy(simulation::run).isInstanceOf(ArithmeticException.class).hasMessage("mine");
  }
}
