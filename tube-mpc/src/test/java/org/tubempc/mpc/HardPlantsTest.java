package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.DoubleConsumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Vectors;

/** The guarantee on nasty plants, from starts on and beyond the edge of the feasible region. */
class HardPlantsTest {
  private static final double SLOWEST_DESIGN_SECONDS = 5;
  private static final double BEYOND = 1.02;

  @Test
  void aGuaranteedStepIsFollowedByKeptLimitsAndTheGuarantee() {
    Trials trials = Trials.run(400, HardPlantsTest::check);

    assertThat(trials.share("designed")).isGreaterThan(0.6);
    assertThat(trials.share("guaranteed on the edge")).isGreaterThan(0.5);
    assertThat(trials.share("refused beyond it")).isGreaterThan(0.3);
    assertThat(trials.share("refusal confirmed by an LP")).isGreaterThan(0.1);
  }

  /** Each file says in its first line what is rare about it. */
  @ParameterizedTest
  @MethodSource("rarePlants")
  void soItIsOnRarePlants(String file) {
    assertThat(EdgeScript.replay(file).share("guaranteed steps")).isGreaterThan(40);
  }

  static Stream<String> rarePlants() {
    return Stream.of(
            IntStream.rangeClosed(1, 10).mapToObj(i -> "edge-" + i),
            IntStream.rangeClosed(1, 8).mapToObj(i -> "real-loop-" + i),
            Stream.of("input-at-zero"))
        .flatMap(names -> names);
  }

  @ParameterizedTest
  @ValueSource(strings = {"wind-up-1", "wind-up-2"})
  void aSearchDoesNotFollowSaturatedInputsToTheHorizon(String file) {
    Trials trials = EdgeScript.replay(file);

    assertThat(trials.share("guaranteed steps")).isGreaterThan(40);
    assertThat(trials.share("long searches")).isZero();
  }

  @Test
  void soItIsWithTheAutomaticGain() {
    Trials trials =
        Trials.run(
            100,
            (random, counts) -> {
              var plant = new RandomPlant(random);
              plant.automaticGain = true;
              check(plant, false, random, counts);
            });

    assertThat(trials.share("guaranteed on the edge")).isGreaterThan(0.5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soItIsWithAGrowingTube(boolean automaticGain) {
    Trials trials = Trials.run(automaticGain ? 100 : 300, growing(automaticGain));
    assertThat(trials.share("guaranteed on the edge")).isGreaterThan(0.5);
  }

  private static BiConsumer<Random, Trials> growing(boolean automaticGain) {
    return (random, counts) -> {
      var plant = new RandomPlant(random);
      plant.shape = Shape.GROWING;
      plant.automaticGain = automaticGain;
      check(plant, false, random, counts);
    };
  }

  @Test
  void soItIsWithEverythingThatRealLoopsHave() {
    Trials trials = Trials.run(400, HardPlantsTest::checkInRealLoop);

    assertThat(trials.share("designed")).isGreaterThan(0.6);
    assertThat(trials.share("guaranteed on the edge")).isGreaterThan(0.5);
    assertThat(trials.share("fallbacks")).isGreaterThan(0.5);
    assertThat(trials.share("guaranteed under a new model")).isGreaterThan(5);
  }

  private static void checkInRealLoop(Random random, Trials trials) {
    RandomPlant plant = new RandomPlant(random).inRealLoop(random);
    plant.automaticGain = random.nextInt(10) == 0;
    check(plant, true, random, trials);
  }

  private static void check(Random random, Trials trials) {
    check(new RandomPlant(random), false, random, trials);
  }

  private static void check(RandomPlant plant, boolean stirred, Random random, Trials trials) {
    long began = System.nanoTime();
    TubeDesign design = plant.design().orElse(null);
    // Only counted, as time is no matter for a test to assert.
    trials.countIf((System.nanoTime() - began) / 1e9 > SLOWEST_DESIGN_SECONDS, "slow designs");
    trials.countIf(design != null, "designed");
    if (design == null) {
      return;
    }
    var script = new EdgeScript(plant, design, trials);
    try {
      runFromTheEdge(script, plant, stirred, random, trials);
    } catch (AssertionError | RuntimeException failure) {
      throw new AssertionError(failure + "; the run is in " + script.save(), failure);
    }

    boolean refused = script.run.status == ControlStatus.RECOVERING;
    trials.countIf(refused, "refused beyond it");
    if (refused && !stirred && WrittenOutPlan.covers(design)) {
      assertThat(new WrittenOutPlan(design).hasModeratePlanFrom(script.at(BEYOND)))
          .as("refused a plan that exists")
          .isFalse();
      trials.countIf(true, "refusal confirmed by an LP");
    }
  }

  /** Ends with one step from beyond the edge. */
  private static void runFromTheEdge(
      EdgeScript script, RandomPlant plant, boolean stirred, Random random, Trials trials) {
    double[] reference = {random.nextGaussian() * (random.nextBoolean() ? 1 : 30)};
    script.call("ray", reference, Vectors.scaled(30, Plants.gaussian(random, plant.n)));
    EdgeRun run = script.run;
    DoubleConsumer start =
        share -> script.call("start", new double[] {share}, plant.drawInitialError(random));
    IntConsumer step =
        vertex -> script.call("step", new double[] {vertex}, plant.drawNoise(random));

    for (int vertex = 0; vertex < 1 << plant.n; vertex++) {
      start.accept(1);
      step.accept(vertex);
      step.accept(vertex);
    }
    trials.countIf(run.controller.guaranteed(), "guaranteed on the edge");
    for (double share : new double[] {1, 1 + 1e-9, random.nextDouble(), BEYOND}) {
      start.accept(share);
      int vertex = random.nextInt(16);
      for (int k = 0;
          k < 40 && Vectors.maxAbs(run.x) < 1e30 && (k < 3 || run.controller.guaranteed());
          k++) {
        vertex = random.nextInt(3) == 0 ? random.nextInt(16) : vertex;
        if (stirred) {
          run.stir(random, script::call);
        }
        step.accept(vertex);
      }
    }
    start.accept(BEYOND);
    step.accept(0);
  }
}
