package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Text;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.sets.Box;

/** Which model the simulated plant x+ = x / 2 + b u + w follows, and what is made of it. */
class TrueModelTest {
  private static final double ROUNDING = 1e-9;
  private static final LinearSystem UNCERTAIN =
      plant(1).withModels(List.of(plant(0.8), plant(1.2)));

  private static LinearSystem plant(double b) {
    return LinearSystem.of(new double[][] {{0.5}}, new double[][] {{b}});
  }

  private static TubeMpcBuilder builder(LinearSystem system, Shape shape) {
    return TubeMpc.builder(system)
        .shape(shape)
        .stateLimits(Box.symmetric(3))
        .inputLimits(Box.symmetric(2))
        .disturbance(Box.symmetric(0.01))
        .cost(1, 1)
        .tracking(new double[][] {{1}}, 100)
        .horizon(8);
  }

  private static Simulation holding(double reference, TubeDesign design) {
    return Simulation.of(design).event(Event.reference(0, reference));
  }

  private static Simulation holdingOne() {
    return holding(1, builder(UNCERTAIN, Shape.GROWING).design());
  }

  /** Returns the b of each step. */
  private static List<Double> drawn(Simulation simulation) {
    List<Double> values = new ArrayList<>();
    simulation
        .listener(
            step ->
                values.add(
                    (step.nextState()[0] - step.state()[0] / 2 - step.disturbance()[0])
                        / step.input()[0]))
        .run();
    return values;
  }

  private static long countBetween(List<Double> values, double least, double most) {
    return values.stream().filter(b -> b >= least - ROUNDING && b <= most + ROUNDING).count();
  }

  @Test
  void uniformSamplingDrawsEveryMixtureAlike() {
    List<Double> values = drawn(holdingOne().steps(2000));
    assertThat(countBetween(values, 0.8, 1.2)).isEqualTo(2000);
    for (int quarter = 0; quarter < 4; quarter++) {
      assertThat(countBetween(values, 0.8 + 0.1 * quarter, 0.9 + 0.1 * quarter))
          .isBetween(430L, 570L);
    }
  }

  @Test
  void vertexSamplingDrawsEachExtremeModelAlike() {
    List<Double> values = drawn(holdingOne().steps(1000).sampling(Sampling.VERTEX));
    long low = countBetween(values, 0.8, 0.8);
    assertThat(low).isBetween(440L, 560L);
    assertThat(countBetween(values, 1.2, 1.2)).isEqualTo(1000 - low);
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void theWorstModelMovesTheStateTheWayThatTheWorstWDoes(Shape shape) {
    SimulationResult result =
        holding(1, builder(UNCERTAIN, shape).design())
            .sampling(Sampling.WORST_CASE)
            .runs(5)
            .listener(
                step -> {
                  double u = step.input()[0];
                  assertThat(step.nextState()[0] - step.state()[0] / 2 - u)
                      .isCloseTo(
                          Math.copySign(0.01 + 0.2 * Math.abs(u), step.disturbance()[0]),
                          within(ROUNDING));
                })
            .run();
    assertThat(result.keptGuarantee()).isTrue();
    assertThat(result.exceededSteps()).isZero();
  }

  @Test
  void theForecastsErrorEntersByTheEThatWasDrawn() {
    Box error = Box.symmetric(0.1);
    LinearSystem system =
        plant(1)
            .withForecast(new double[][] {{1}}, error)
            .withModels(
                DoubleStream.of(0.5, 1.5)
                    .mapToObj(e -> plant(1).withForecast(new double[][] {{e}}, error))
                    .toList());
    SimulationResult result =
        holding(1, builder(system, Shape.GROWING).design())
            .sampling(Sampling.WORST_CASE)
            .listener(
                step ->
                    assertThat(
                            Math.abs(step.nextState()[0] - step.state()[0] / 2 - step.input()[0]))
                        .isCloseTo(0.01 + 1.5 * 0.1, within(ROUNDING)))
            .run();
    assertThat(result.keptGuarantee()).isTrue();
    assertThat(result.exceededSteps()).isZero();
  }

  @ParameterizedTest
  @EnumSource(Sampling.class)
  void aSeedGivesOneResultOnAnyThreadsAndOneModelThatOfNone(Sampling sampling) {
    assertThat(holdingOne().sampling(sampling).runs(6).threads(3).run().meanCost())
        .isEqualTo(holdingOne().sampling(sampling).runs(6).threads(1).run().meanCost());
    LinearSystem one = plant(1).withModels(List.of(plant(1)));
    assertThat(holding(1, builder(one, Shape.GROWING).design()).sampling(sampling).run().meanCost())
        .isEqualTo(
            holding(1, builder(plant(1), Shape.GROWING).design())
                .sampling(sampling)
                .run()
                .meanCost());
  }

  @Test
  void aTrueSystemStaysWhateverIsAnnouncedUntilTheRunEnds() {
    List<Double> values =
        drawn(
            holdingOne()
                .steps(6)
                .runs(2)
                .sampling(Sampling.VERTEX)
                .event(Event.trueSystem(2, plant(0.9)))
                .event(Event.system(4, plant(1).withModels(List.of(plant(0.85), plant(1.1))))));
    for (int k = 0; k < values.size(); k++) {
      assertThat(Math.abs(values.get(k) - 1)).isCloseTo(k % 6 < 2 ? 0.2 : 0.1, within(ROUNDING));
    }
  }

  @Test
  void aTrueSystemOfAnotherSizeOrWithModelsIsRefused() {
    LinearSystem wide = LinearSystem.of(new double[][] {{0.5}}, new double[][] {{1, 1}});
    for (LinearSystem bad : List.of(wide, UNCERTAIN, plant(1).withInputDelay(1))) {
      assertThatThrownBy(() -> holdingOne().event(Event.trueSystem(0, bad)))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("trueSystem");
    }
  }

  /** At rest u is 1/2, and the fixed error is that of u = 2. */
  @Test
  void anErrorBeyondTheModelsLeavesATubeThatFollowsThePlanButNotAFixedOne() {
    Event weak = Event.trueSystem(0, plant(0.6));
    SimulationResult following = holdingOne().event(weak).run();
    assertThat(following.tubeExits()).isGreaterThan(90);
    assertThat(following.exceededSteps()).isGreaterThan(90);

    for (TubeDesign fixed :
        List.of(
            builder(UNCERTAIN, Shape.RIGID).design(),
            builder(UNCERTAIN.withInputDelay(1), Shape.GROWING).design())) {
      SimulationResult result = holding(1, fixed).event(weak).run();
      assertThat(result.tubeExits()).isZero();
      assertThat(result.exceededSteps()).isGreaterThan(90);
      assertThat(holding(1, fixed).event(Event.trueSystem(0, plant(-1))).run().tubeExits())
          .isPositive();
    }
  }

  @Test
  void aStepLeavesTheTubeExactlyIfItsStateIsOutsideTheFirstSection() {
    long[] outside = {0};
    double[] planned = new double[1];
    SimulationResult result =
        holdingOne()
            .event(Event.trueSystem(0, plant(0.76)))
            .event(Event.trueDisturbance(0, Box.symmetric(0.03)))
            .steps(300)
            .listener(
                step -> {
                  step.plannedState(1, planned);
                  outside[0] +=
                      step.stateError(1).contains(new double[] {step.nextState()[0] - planned[0]})
                          ? 0
                          : 1;
                })
            .run();
    assertThat(result.tubeExits()).isEqualTo(outside[0]).isBetween(10L, 290L);
  }

  @Test
  void theVerdictsOfAFileSpeakOfTheModels(@TempDir Path folder) throws IOException {
    String text =
        """
        system: {A: 0.5, B: 1, models: [{B: 0.8}, {B: 1.2}]}
        constraints: {state: {lower: -3, upper: 3}, input: {lower: -2, upper: 2}}
        disturbance: {lower: -0.01, upper: 0.01}
        cost: {Q: 1, R: 1}
        horizon: 8
        tube: {shape: growing, gain: 0}
        tracking: {C: 1, weight: 100}
        simulation: {steps: 5, trueSystem: {B: 0.5}, events: [{step: 0, reference: 10}]}
        """;
    Cli run = Cli.run("simulate", "--json", Cli.write(folder, text));
    JsonNode result = Cli.parse(run.out());
    assertThat(run.exit()).isEqualTo(1);
    assertThat(result.at("/firstExceeded/reason").asText())
        .contains("the best mixture of the models");
    double first =
        Cli.replies(Cli.write(folder, text), "{\"reference\": 10, \"x\": 0}")
            .get(0)
            .at("/u/0")
            .asDouble();
    assertThat(result.at("/firstTubeExit/reason").asText())
        .contains("the true model added " + Text.vector(new double[] {-first / 2}));
    // Without feedback the margin is about twice the error: x + 2 (0.01 + 0.2 x / 2) = 3 - 0.01 *
    // 2.98.
    assertThat(result.at("/firstUnreachable/reason").asText())
        .contains("held by x1 <= 3", "the models' error (0.49", "for W (0.0199");
  }
}
