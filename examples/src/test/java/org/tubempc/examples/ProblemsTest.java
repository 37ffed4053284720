package org.tubempc.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.Event;
import org.tubempc.simulator.EventOutcome;
import org.tubempc.simulator.Problem;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.SimulationResult;

/**
 * The shipped problem files. They are also files of format 1 that every release must keep reading.
 */
class ProblemsTest {
  /** {@code .ci/run} sets this property. Without it, a simulation makes a tenth of its runs. */
  private static final String SLOW = "tubempc.slow";

  private static Problem problem(String name) {
    return Problem.read(Path.of("problems", name + ".yaml"));
  }

  @ParameterizedTest
  @CsvSource({
    "double-integrator,10000,UNIFORM",
    "double-integrator,10000,VERTEX",
    "double-integrator,10000,WORST_CASE",
    "mayne,1000,VERTEX",
    "cart-pole,1000,VERTEX",
    "vehicle,1000,VERTEX",
    "quadrotor,1000,VERTEX",
    "masses,1000,VERTEX",
    "tracking,1000,VERTEX",
    "tracking,1000,WORST_CASE",
    "noisy-sensor,1000,VERTEX",
    "noisy-sensor,1000,WORST_CASE",
    "all-features,1000,VERTEX",
    "all-features,1000,WORST_CASE",
    "carts,1000,VERTEX",
    "thermostat,200,WORST_CASE",
    "uncertain,100,UNIFORM",
    "uncertain,100,VERTEX",
    "uncertain,300,WORST_CASE"
  })
  void theGuaranteeHolds(String name, int runs, Sampling sampling) {
    SimulationResult result =
        problem(name)
            .simulation()
            .runs(Boolean.getBoolean(SLOW) ? runs : runs / 10)
            .sampling(sampling)
            .run();

    assertThat(
            List.of(
                result.violations(),
                result.tubeExits(),
                result.unguaranteedSteps(),
                result.exceededSteps(),
                result.fallbackSteps()))
        .containsOnly(0L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cart-pole",
        "vehicle",
        "quadrotor",
        "masses",
        "tracking",
        "noisy-sensor",
        "thermostat"
      })
  void soItDoesWithAGrowingTube(String name) {
    Problem problem = problem(name);
    SimulationResult result =
        problem
            .simulation(problem.builder().shape(Shape.GROWING).design())
            .runs(100)
            .sampling(Sampling.WORST_CASE)
            .run();

    assertThat(result.keptGuarantee()).isTrue();
    assertThat(result.exceededSteps()).isZero();
  }

  @Test
  void theThermostatHoldsItsBandWhateverTheWeatherDoesAndSettles() {
    Simulation stormy = problem("thermostat").simulation().runs(20).sampling(Sampling.WORST_CASE);
    IntStream.range(0, 300)
        .forEach(step -> stormy.event(Event.measured(step, step % 3 == 0 ? 15 : -10)));
    assertThat(stormy.run().keptGuarantee()).isTrue();

    double[] last = new double[2];
    problem("thermostat")
        .simulation()
        .event(Event.trueDisturbance(0, Box.symmetric(0)))
        .listener(
            step -> {
              last[0] = step.state()[0];
              last[1] = step.input()[0];
            })
        .run();
    assertThat(last).containsExactly(new double[] {21, 100 * (21 - 15)}, within(1e-6));
  }

  /**
   * The scales are those of the exact minimal set, as another implementation of the search found.
   */
  @ParameterizedTest
  @CsvSource({
    "double-integrator,6.17",
    "mayne,5.84",
    "tracking,2.92",
    "cart-pole,1.63",
    "quadrotor,5.47",
    "masses,4.03"
  })
  void theAutomaticGainAdmitsNearlyAllThatCanBe(String name, double searchedScale) {
    TubeDesign design =
        problem(name).builder().normals(Normals.automatic()).automaticGain().design();

    assertThat(design.largestScale()).isGreaterThan(0.95 * searchedScale);
  }

  @Test
  void aCartPoleBuiltWithoutDisturbanceAcceptsItsOwn() {
    TubeMpcBuilder builder = problem("cart-pole").builder();
    ConvexSet own = builder.design().disturbance();
    TubeMpc controller = builder.disturbance(Box.symmetric(new double[4])).build();

    assertThat(controller.updateDisturbance(own).reason()).isEmpty();
    assertThat(controller.gap()).isLessThanOrEqualTo(0.01);
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/exact-margins.csv")
  void marginsAreWithinTheGapOfTheExactOnes(String name, String exactMargins) {
    double[] exact =
        Stream.of(exactMargins.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
    TubeDesign design = problem(name).builder().design();
    double gap = design.invariantSet().gap();

    assertThat(gap).isLessThanOrEqualTo(0.01);
    assertThat(design.margins()).hasSize(exact.length);
    for (int i = 0; i < exact.length; i++) {
      // The gap is relative to half the exact width. Where a limit has one side, W is symmetric.
      double halfWidth =
          IntStream.range(0, exact.length)
              .filter(sameQuantity(design, i))
              .mapToDouble(j -> exact[j])
              .average()
              .orElseThrow();
      assertThat((design.margins().get(i).amount() - exact[i]) / halfWidth)
          .isBetween(-1e-9, gap + 1e-9);
    }
  }

  private static IntPredicate sameQuantity(TubeDesign design, int limit) {
    List<String> quantities =
        design.margins().stream()
            .map(margin -> margin.limit().replaceFirst(" [<>]=.*", ""))
            .toList();
    return other -> quantities.get(other).equals(quantities.get(limit));
  }

  @Test
  @EnabledIfSystemProperty(named = SLOW, matches = "true")
  void everyShadowOfTheQuadrotorsSetsIsFound() {
    // Its axes are almost uncoupled, which gives the LPs multipliers of very different sizes.
    TubeDesign design = problem("quadrotor").builder().design();

    for (ConvexSet set : List.of(design.terminalSet(), design.invariantSet())) {
      for (int i = 1; i < 12; i++) {
        for (int j = 0; j < i; j++) {
          assertThat(set.project(i, j).area()).isPositive();
        }
      }
    }
  }

  @Test
  void anUnreachableReferenceEndsAtTheNearestSteadyState() {
    double[] output = new double[1];

    problem("tracking").simulation().listener(step -> output[0] = step.nominalState()[0]).run();

    assertThat(output[0]).isCloseTo(4.25, within(0.05));
  }

  @Test
  void oneCartJoinsOneIsRefusedAndOneLeaves() {
    List<EventOutcome> events = problem("carts").simulation().run().events();

    assertThat(events).extracting(EventOutcome::accepted).containsExactly(true, false, true);
    assertThat(events.get(1).reason()).contains("cart6", "u1");
  }

  @Test
  void gustsAreNoticedUntilWHasGrownToHoldThem() {
    SimulationResult adaptive = problem("gust").simulation().run();
    TubeDesign fixed = DoubleIntegrator.builder().disturbance(Box.symmetric(0.05, 0.05)).design();

    assertThat(adaptive.exceededSteps())
        .isPositive()
        .isLessThan(problem("gust").simulation(fixed).run().exceededSteps() / 5);
  }
}
