package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.CSource.Option;
import org.tubempc.sets.Box;

class SinglePrecisionTest {
  private static CSource inSingle(TubeDesign design) {
    return CSource.of(design, "ctl", "test", design.steadyState(), Set.of(Option.SINGLE_PRECISION));
  }

  @Test
  void theCodeHasNoDoubleAndItsMarginsHoldTheRounding() {
    TubeDesign design = Plants.doubleIntegrator().design();
    CSource source = inSingle(design);
    String code = String.join("", source.files().values()).replaceAll("(?s)/\\*.*?\\*/", "");
    assertThat(code).doesNotContainPattern("\\bdouble\\b(?! of 64 bits)");
    for (int i = 0; i < design.margins().size(); i++) {
      Margin margin = design.margins().get(i);
      double cost = source.design().margins().get(i).amount() - margin.amount();
      assertThat(cost).isBetween(0.0, 0.005 * Math.abs(margin.bound()));
      // A bound on one input has its tolerance inside it in either precision.
      assertThat(cost > 0).isEqualTo(margin.kind() == LimitKind.STATE);
    }
  }

  @Test
  void aNarrowBandFarFromZeroIsRefusedWithTheLimitsName() {
    TubeDesign design =
        TubeMpc.builder(
                LinearSystem.of(new double[][] {{0.9}}, new double[][] {{1}})
                    .withOperatingPoint(new double[] {1e7}, new double[] {0}))
            .stateLimits(Box.of(new double[] {1e7 - 1}, new double[] {1e7 + 1}))
            .inputLimits(Box.symmetric(1))
            .disturbance(Box.symmetric(0.01))
            .cost(1, 1)
            .horizon(5)
            .design();
    assertThatThrownBy(() -> inSingle(design))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("too ill-conditioned", design.margins().get(0).limit());
  }

  @Test
  @Tag("c")
  @EnabledIfSystemProperty(named = "tubempc.cc", matches = ".+")
  void noGuaranteedStepBreaksALimitOfATruePlantOrLosesItsPlan() {
    Trials trials = Trials.run(60, SinglePrecisionTest::drive);
    assertThat(trials.share("guaranteed")).isGreaterThan(30);
    assertThat(trials.share("refused")).isLessThan(0.2);
    assertThat(
            List.of(
                "models",
                "filter",
                "fixed",
                "accepted",
                "committed",
                "prices",
                "schedules",
                "RECOVERING"))
        .allMatch(what -> trials.share(what) > 0.03);
  }

  private static void drive(Random random, Trials trials) {
    RandomPlant plant;
    TubeDesign design;
    do {
      plant = CompiledControllerTest.drawExportable(random);
      design = designOrNull(plant, random);
    } while (design == null);
    boolean updatable = random.nextInt(3) > 0;
    Set<Option> options = updatable ? Set.of(Option.SINGLE_PRECISION) : EnumSet.allOf(Option.class);
    CSource source;
    try {
      source = CSource.of(design, "ctl", "test", design.steadyState(), options);
    } catch (NoSolutionException refused) {
      assertThat(refused).hasMessageContaining("single precision");
      trials.countIf(true, "refused");
      return;
    }
    trials.countIf(!design.system().models().isEmpty(), "models");
    trials.countIf(design.safetyFilterWeight().isPresent(), "filter");
    trials.countIf(!updatable, "fixed");
    var probe = new EdgeRun(plant, source.design(), 0);
    double[] far = Vectors.scaled(30, Plants.gaussian(random, plant.n));
    double edge = probe.edgeTowards(far);
    try (var c = new CompiledController(source, random.nextInt(16) == 0)) {
      for (double share : new double[] {random.nextDouble(), 0.999, 1, 1.2}) {
        var run =
            new SinglePrecisionRun(
                plant, design, c, probe.along(far, share * edge), random, trials);
        for (int k = 0, lost = 0; k < 40 && lost < 4 && run.isInRange(); k++) {
          run.stir(updatable);
          lost += run.step() == ControlStatus.RECOVERING ? 1 : 0;
        }
      }
    }
  }

  private static TubeDesign designOrNull(RandomPlant plant, Random random) {
    TubeMpcBuilder builder = plant.builder();
    if (random.nextInt(4) == 0) {
      builder.safetyFilter();
    }
    if (random.nextInt(3) == 0) {
      double spread = Math.pow(10, random.nextDouble(-3, -1));
      builder.system(
          plant
              .system()
              .withModels(Stream.generate(() -> near(plant, spread, random)).limit(3).toList()));
    }
    try {
      return builder.design();
    } catch (NoSolutionException refused) {
      return null;
    }
  }

  private static LinearSystem near(RandomPlant plant, double spread, Random random) {
    return LinearSystem.of(
        Matrices.scale(1 + spread * random.nextGaussian(), plant.a),
        Matrices.scale(1 + spread * random.nextGaussian(), plant.b));
  }
}
