package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Vectors;

/** The guarantee on nasty plants, from starts on and beyond the edge of the feasible region. */
class HardPlantsTest {
  private static final double SLOWEST_DESIGN_SECONDS = 5;
  private static final int LONG_SEARCH = 500;

  @Test
  void aGuaranteedStepIsFollowedByKeptLimitsAndTheGuarantee() {
    Trials trials = Trials.run(400, HardPlantsTest::check);

    assertThat(trials.share("designed")).isGreaterThan(0.6);
    assertThat(trials.share("guaranteed on the edge")).isGreaterThan(0.5);
    assertThat(trials.share("refused beyond it")).isGreaterThan(0.3);
    assertThat(trials.share("refusal confirmed by an LP")).isGreaterThan(0.1);
  }

  /** Each seed once lost the guarantee: by a clipped input, by rounding, or on a flat tube. */
  @ParameterizedTest
  @ValueSource(ints = {2702, 7900, 13261, 27916, 9021, 15042, 16456, 25386, 35716, 38460})
  void soItIsOnRarePlants(int seed) {
    assertThat(Trials.once(seed, HardPlantsTest::check).share("designed")).isEqualTo(1);
  }

  /** Each plant winds up under the saturated LQR law, though its plan has few active rows. */
  @ParameterizedTest
  @ValueSource(ints = {108, 131})
  void aSearchDoesNotFollowSaturatedInputsToTheHorizon(int seed) {
    Trials trials = Trials.once(seed, HardPlantsTest::check);

    assertThat(trials.share("guaranteed on the edge")).isEqualTo(1);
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
              check(plant, random, counts);
            });

    assertThat(trials.share("guaranteed on the edge")).isGreaterThan(0.5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void soItIsWithAGrowingTube(boolean automaticGain) {
    Trials trials = Trials.run(automaticGain ? 100 : 300, growing(automaticGain));
    assertThat(trials.share("guaranteed on the edge")).isGreaterThan(0.5);
  }

  @Test
  void soItIsWhereTheGainLeavesAnInputAtZeroAlone() {
    assertThat(Trials.once(2006, growing(true)).share("designed")).isEqualTo(1);
  }

  private static BiConsumer<Random, Trials> growing(boolean automaticGain) {
    return (random, counts) -> {
      var plant = new RandomPlant(random);
      plant.shape = Shape.GROWING;
      plant.automaticGain = automaticGain;
      check(plant, random, counts);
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

  /**
   * Each seed once failed on rounding: under a delay, in a free state, a flat box or a point tube.
   */
  @ParameterizedTest
  @ValueSource(ints = {74, 1358, 4907, 6208, 7355, 15047, 15331, 15411})
  void soItIsInRareLoops(int seed) {
    assertThat(Trials.once(seed, HardPlantsTest::checkInRealLoop).share("designed")).isEqualTo(1);
  }

  private static void checkInRealLoop(Random random, Trials trials) {
    RandomPlant plant = new RandomPlant(random).inRealLoop(random);
    plant.automaticGain = random.nextInt(10) == 0;
    plant.stirred = true;
    check(plant, random, trials);
  }

  private static void check(Random random, Trials trials) {
    check(new RandomPlant(random), random, trials);
  }

  private static void check(RandomPlant plant, Random random, Trials trials) {
    long began = System.nanoTime();
    TubeDesign design = plant.design().orElse(null);
    // Only counted, as time is no matter for a test to assert.
    trials.countIf((System.nanoTime() - began) / 1e9 > SLOWEST_DESIGN_SECONDS, "slow designs");
    trials.countIf(design != null, "designed");
    if (design == null) {
      return;
    }
    var run = new EdgeRun(plant, design, random.nextGaussian() * (random.nextBoolean() ? 1 : 30));
    double[] far = Vectors.scaled(30, Plants.gaussian(random, plant.n));
    double edge = run.edgeTowards(far);

    for (int vertex = 0; vertex < 1 << plant.n; vertex++) {
      run.start(run.along(far, edge), random);
      run.step(vertex, random);
      trials.countIf(run.controller.iterations() > LONG_SEARCH, "long searches");
      run.step(vertex, random);
    }
    trials.countIf(run.controller.guaranteed(), "guaranteed on the edge");
    for (double share :
        new double[] {edge, edge * (1 + 1e-9), edge * random.nextDouble(), edge * 1.02}) {
      run.start(run.along(far, share), random);
      int vertex = random.nextInt(16);
      for (int k = 0;
          k < 40 && Vectors.maxAbs(run.x) < 1e30 && (k < 3 || run.controller.guaranteed());
          k++) {
        vertex = random.nextInt(3) == 0 ? random.nextInt(16) : vertex;
        if (plant.stirred) {
          run.stir(random);
        }
        run.step(vertex, random);
        trials.countIf(run.status == ControlStatus.FALLBACK, "fallbacks");
        trials.countIf(
            run.controller.guaranteed() && run.controller.design().system() != design.system(),
            "guaranteed under a new model");
      }
    }

    double[] beyond = run.along(far, edge * 1.02);
    run.start(beyond, random);
    run.step(0, random);
    trials.countIf(run.status == ControlStatus.RECOVERING, "refused beyond it");
    if (run.status == ControlStatus.RECOVERING && !plant.stirred && WrittenOutPlan.covers(design)) {
      assertThat(new WrittenOutPlan(design).hasModeratePlanFrom(beyond))
          .as("refused a plan that exists")
          .isFalse();
      trials.countIf(true, "refusal confirmed by an LP");
    }
  }
}
