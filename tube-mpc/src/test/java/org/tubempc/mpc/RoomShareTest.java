package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.tubempc.NoSolutionException;
import org.tubempc.sets.Box;

/** The share of the room that each margin takes. */
class RoomShareTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  /** x+ = 0.5 x + u + w under K = -0.25, so the tube is |w| / 0.75 wide, and x = 2u at rest. */
  private static TubeMpcBuilder plant(double w) {
    return TubeMpc.builder(LinearSystem.of(new double[][] {{0.5}}, new double[][] {{1}}))
        .gain(new double[][] {{-0.25}})
        .disturbance(Box.symmetric(w))
        .cost(1, 1)
        .horizon(5);
  }

  private static TubeMpcBuilder tracking(double w) {
    return plant(w).tracking(new double[][] {{1}}, 10);
  }

  private static Box between(double lower, double upper) {
    return Box.of(new double[] {lower}, new double[] {upper});
  }

  private static double[] shares(TubeMpcBuilder builder) {
    return builder.design().margins().stream().mapToDouble(Margin::roomShare).toArray();
  }

  @Test
  void aRegulatorHasTheDistanceFromItsSteadyState() {
    assertThat(shares(plant(0.3).stateLimits(between(-1, 4))))
        .containsExactly(new double[] {0.1, 0.4}, within(1e-9));
  }

  @Test
  void aTrackedBandFarFromTheOriginHasHalfItsWidth() {
    assertThat(shares(tracking(0.3).stateLimits(between(20, 22))))
        .containsExactly(new double[] {0.4, 0.4}, within(1e-9));
  }

  @Test
  void otherLimitsCanTakeRoomAway() {
    // The state's band holds the input between 10 and 11, which is at most 1.25 above its bound.
    double[] shares =
        shares(tracking(0.3).stateLimits(between(20, 22)).inputLimits(between(9.75, 109.75)));

    assertThat(shares[2]).isCloseTo(0.2 / 100, within(1e-9));
    assertThat(shares[3]).isCloseTo(0.1 / 1.25, within(1e-9));
  }

  @Test
  void endlessRoomGivesNoughtAndNoRoomGivesNaN() {
    assertThat(shares(tracking(0.3).stateLimits(between(20, NONE)))).containsExactly(0);
    assertThat(shares(plant(0.3).softLimits(between(1, NONE), 10))[0]).isNaN();
  }

  @Test
  void noMultipleOfWFitsBeyondTheLargestShare() {
    int designed = 0;
    for (int seed = 0; seed < 200; seed++) {
      var random = new Random(new Random(seed).nextLong());
      boolean tracks = random.nextBoolean();
      double middle = tracks ? 5 * random.nextGaussian() : 0;
      TubeDesign design;
      try {
        design =
            (tracks ? tracking(0.1) : plant(0.1))
                .stateLimits(between(middle - random.nextDouble(), middle + random.nextDouble()))
                .inputLimits(between(middle / 2 - random.nextDouble(), middle / 2 + 0.1))
                .design();
      } catch (NoSolutionException tooTight) {
        continue;
      }
      double most = design.margins().stream().mapToDouble(Margin::roomShare).max().orElseThrow();
      // Under tracking a state limit and an input limit may squeeze the steady state together.
      assertThat(most * design.largestScale()).isBetween(tracks ? 0.45 : 1 - 1e-4, 1 + 1e-4);
      designed++;
    }
    assertThat(designed).isGreaterThan(100);
  }
}
