package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;

class AutomaticGainTest {
  private static TubeMpcBuilder plain() {
    return Plants.paper().normals(Normals.automatic());
  }

  /** The largest scale for the paper's plant, from the series alone. */
  private static double exactScale(double k1, double k2) {
    double[][] loop = {{1 + k1 / 2, 1 + k2 / 2}, {k1, 1 + k2}};
    double[][] rows = {{1, 0}, {0, 1}, {k1, k2}};
    double[] bounds = {10, 2, 1};
    double scale = Double.POSITIVE_INFINITY;
    for (int i = 0; i < 3; i++) {
      double margin = 0;
      for (int k = 0; k < 200; k++) {
        margin += 0.1 * (Math.abs(rows[i][0]) + Math.abs(rows[i][1]));
        rows[i] = Matrices.times(rows[i], loop);
      }
      scale = Math.min(scale, bounds[i] / margin);
    }
    return scale;
  }

  private static double radius(TubeMpcBuilder builder) {
    return Decompositions.spectralRadius(builder.errorDynamics().a());
  }

  @Test
  void itIsAsGoodAsAGridOfGainsAndKeepsTheLoopFast() {
    double allowed = Math.sqrt(radius(plain()));
    double best = 0;
    for (double k1 = -1; k1 < 0; k1 += 0.01) {
      for (double k2 = -1.5; k2 < 0; k2 += 0.01) {
        double[][] loop = {{1 + k1 / 2, 1 + k2 / 2}, {k1, 1 + k2}};
        if (Decompositions.spectralRadius(loop) <= allowed) {
          best = Math.max(best, exactScale(k1, k2));
        }
      }
    }

    double[][] gain = plain().automaticGain().design().gain();

    assertThat(exactScale(gain[0][0], gain[0][1])).isGreaterThan(0.99 * best);
    assertThat(radius(plain().automaticGain())).isLessThanOrEqualTo(allowed);
    assertThat(plain().automaticGain().errorDynamics().gain()).isDeepEqualTo(gain);
  }

  @Test
  void aRefusalSaysSoIfTheSearchWouldMakeItFit() {
    Box wide = Box.symmetric(0.55, 0.55);

    assertThatThrownBy(plain().disturbance(wide)::design).hasMessageContaining("tube.gain: auto");
    assertThat(plain().disturbance(wide).automaticGain().design().largestScale()).isGreaterThan(1);
    assertThatThrownBy(plain().disturbance(Box.symmetric(2, 2))::design)
        .hasMessageContaining("no room")
        .hasMessageNotContaining("auto");
  }

  @Test
  void theLargestScaleIsWhereRefusalsBegin() {
    for (TubeMpcBuilder builder :
        List.of(
            Plants.paper(),
            Plants.paper()
                .tracking(Plants.POSITION, 100)
                .disturbance(Box.of(new double[] {0, -0.1}, new double[] {0.2, 0.1})),
            Plants.paper()
                .disturbance(Box.symmetric(0.01, 0.01))
                .measurement(Plants.POSITION, Box.symmetric(0.01))
                .observerGain(new double[][] {{1}, {0.3}}))) {
      TubeDesign design = builder.design();
      double scale = design.largestScale();

      builder.disturbance(Plants.scaled(design.disturbance(), scale * (1 - 1e-6)));
      assertThat(builder.design().largestScale()).isCloseTo(1, within(1e-5));
      builder.disturbance(Plants.scaled(design.disturbance(), scale * (1 + 1e-6)));
      assertThatThrownBy(builder::design).isInstanceOf(NoSolutionException.class);
    }
    assertThat(plain().disturbance(Box.symmetric(0, 0)).automaticGain().design().largestScale())
        .isInfinite();
  }

  @Test
  void itIsNeverWorseThanTheLqrGainAndMostlyBetter() {
    Trials trials =
        Trials.run(
            120,
            (random, counts) -> {
              var plant = new RandomPlant(random);
              double lqr = plant.design().map(TubeDesign::largestScale).orElse(0.0);
              plant.automaticGain = true;
              double searched = plant.design().map(TubeDesign::largestScale).orElse(0.0);

              assertThat(searched).isGreaterThanOrEqualTo(lqr);
              counts.countIf(searched > 1.01 * lqr, "better");
              counts.countIf(searched > 1.01 * lqr && plant.measured != null, "with a sensor");
              counts.countIf(searched > 1.01 * lqr && plant.rates != null, "with rates");
            });

    assertThat(trials.share("better")).isGreaterThan(0.4);
    assertThat(trials.share("with a sensor")).isGreaterThan(0.03);
    assertThat(trials.share("with rates")).isGreaterThan(0.03);
  }
}
