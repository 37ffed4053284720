package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The plants of {@link HardPlantsTest} in any units, with sets of models and safety filters. */
class ModelsAndPilotsTest {
  @Test
  void theGuaranteeHoldsForEveryModelAtEveryVertexOfW() {
    Trials trials =
        Trials.run(60, (random, counts) -> check(true, random.nextInt(4) == 0, random, counts));

    assertThat(trials.share("guaranteed on its own")).isGreaterThan(15);
    assertThat(trials.share("solver failed"))
        .isLessThan(0.01 * trials.share("guaranteed on its own"));
    assertThat(List.of("fixed", "planned")).allMatch(what -> trials.share(what) > 0.1);
  }

  @Test
  void noPilotCostsALimitOrTheGuarantee() {
    Trials trials = Trials.run(60, (random, counts) -> check(false, true, random, counts));

    assertThat(trials.share("guaranteed on its own")).isGreaterThan(15);
    assertThat(trials.share("solver failed"))
        .isLessThan(0.01 * trials.share("guaranteed on its own"));
    assertThat(
            List.of(
                "passed",
                "filtered",
                "hand-overs",
                "wanted not finite",
                "known to be safe, and passed"))
        .allMatch(what -> trials.share(what) > 0.3);
  }

  private static void check(boolean uncertain, boolean filtering, Random random, Trials trials) {
    RandomPlant plant = CompiledControllerTest.drawExportable(random);
    plant.horizon = 1 + (plant.horizon - 1) % 20;
    plant.automaticGain &= random.nextInt(5) == 0;
    plant.filtering = filtering;
    if (uncertain) {
      ModelsAndPilots.addModels(plant, random);
    }
    ModelsAndPilots.designFilling(plant, random, trials)
        .ifPresent(
            design ->
                new ModelsAndPilots(
                        plant, design, new Language.InJava(design.newController()), random, trials)
                    .run());
  }
}
