package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

class FeedforwardShareTest {
  private static final double[][] ONE = {{1}};

  /**
   * x+ = 0.5 x + u + d, with |d| <= 1 and no feedback. A share s of the feed-forward takes s of the
   * input's limit, and leaves the state within 2 (1 - s).
   */
  private static TubeMpcBuilder lag(double stateLimit, double inputLimit) {
    return TubeMpc.builder(lagWith(Box.symmetric(1)))
        .stateLimits(Box.symmetric(stateLimit))
        .inputLimits(Box.symmetric(inputLimit))
        .disturbance(Box.symmetric(0))
        .cost(1, 1)
        .gain(new double[][] {{0}})
        .horizon(5);
  }

  private static LinearSystem lagWith(Box range) {
    return LinearSystem.of(new double[][] {{0.5}}, ONE).withMeasuredDisturbance(ONE, range);
  }

  private static double shareOf(TubeDesign design) {
    return design.feedforwardShare().orElseThrow();
  }

  @Test
  void allOfTheFeedforwardIsUsedWhereItFits() {
    assertThat(lag(3, 2).design().feedforwardShare()).hasValue(1);
    assertThat(
            lag(3, 2)
                .system(LinearSystem.of(new double[][] {{0.5}}, ONE))
                .design()
                .feedforwardShare())
        .isEmpty();
  }

  @Test
  void elseNineTenthsOfTheLargestShareThatFits() {
    TubeDesign design = lag(3, 0.6).design();

    assertThat(shareOf(design)).isCloseTo(0.9 * 0.6, within(0.004));
    assertThat(design.feedforwardGain().orElseThrow()[0][0])
        .isCloseTo(-shareOf(design), within(1e-9));
    assertThat(design.margins().get(0).amount()).isCloseTo(2 * (1 - shareOf(design)), within(1e-9));
    assertThat(lag(3, 0.6).errorDynamics().disturbance().support(new double[] {1}))
        .isCloseTo(1 - shareOf(design), within(1e-9));
  }

  @Test
  void aShareIsFoundWhereNeitherAllNorNoneFits() {
    assertThat(shareOf(lag(1.2, 0.6).design())).isStrictlyBetween(0.4, 0.6);
  }

  @Test
  void aGivenShareIsKeptOrRefusedWithOneThatFits() {
    assertThat(lag(3, 2).feedforward(0.25).design().feedforwardShare()).hasValue(0.25);
    assertThatThrownBy(lag(3, 0.6).feedforward(1)::design)
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("a share of 0.53", "measuredDisturbance.feedforward");
    assertThatThrownBy(lag(0.5, 0.2)::design).hasMessageContaining("No other share");
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.1, 1.1, Double.NaN})
  void aShareIsFromZeroToOne(double share) {
    assertThatThrownBy(() -> lag(3, 2).feedforward(share))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("from 0 to 1");
  }

  @Test
  void aShareNeedsAMeasuredDisturbance() {
    assertThatThrownBy(lag(3, 2).feedforward(1).system(LinearSystem.of(ONE, ONE))::design)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("needs a plant with a measured disturbance");
  }

  @Test
  void aRegulatorThatCannotCancelTheCentreRestsWhereItWouldUnmeasured() {
    Box range = Box.of(new double[] {9}, new double[] {11});
    TubeDesign design = lag(30, 1).system(lagWith(range)).design();

    assertThat(design.feedforwardShare()).hasValue(0);
    assertThat(design.steadyState()).containsExactly(new double[] {20}, within(1e-9));
    assertThat(design.steadyInput()).containsExactly(new double[] {0}, within(1e-9));
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void anUpdateChoosesTheShareAgainWhenTheOldOneDoesNotFit(Shape shape) {
    var random = new Random(1);
    TubeMpc controller = lag(9, 2).shape(shape).horizon(40).build();
    var loop = new ClosedLoop(controller, new double[1], random);
    Limits narrow = controller.design().limits().with(LimitKind.INPUT, Box.symmetric(0.6));

    assertThat(controller.updateLimits(narrow).accepted()).isTrue();
    jumpAbout(loop, Box.symmetric(1), random);
    assertThat(shareOf(controller.design())).isCloseTo(0.54, within(0.004));

    assertThat(loop.announce(lagWith(Box.symmetric(2))).accepted()).isTrue();
    jumpAbout(loop, Box.symmetric(2), random);
    assertThat(shareOf(controller.design())).isCloseTo(0.27, within(0.004));

    // Only the whole feed-forward keeps this limit on the state.
    Limits precise =
        narrow.with(LimitKind.INPUT, Box.symmetric(9)).with(LimitKind.STATE, Box.symmetric(0.1));
    assertThat(controller.updateLimits(precise).accepted()).isTrue();
    controller.reset();
    assertThat(controller.design().feedforwardShare()).hasValue(1);
    assertThat(loop.guaranteedSteps).isEqualTo(60);
  }

  private static void jumpAbout(ClosedLoop loop, Box range, Random random) {
    for (int k = 0; k < 30; k++) {
      loop.measure(Plants.vertex(random, range));
      loop.step();
    }
  }

  @Test
  void measuringADisturbanceLosesNoDesign() {
    Trials trials = Trials.run(60, FeedforwardShareTest::compareWithUnmeasured);

    assertThat(trials.share("less feed-forward")).isGreaterThan(0.1);
    assertThat(trials.share("guaranteed")).isGreaterThan(0.1);
  }

  private static void compareWithUnmeasured(Random random, Trials trials) {
    RandomPlant plant = new RandomPlant(random).inRealLoop(random);
    plant.automaticGain = random.nextInt(15) == 0;
    plant.rates = random.nextBoolean() ? Plants.box(random, plant.m, 2) : plant.rates;
    double[][] effect = Plants.gaussian(random, plant.n, 1);
    double middle = random.nextInt(3) == 0 ? random.nextGaussian() : 0;
    Box unit = Box.of(new double[] {middle - 1}, new double[] {middle + 1});
    plant.loadEffect = null;
    TubeMpcBuilder unmeasured = plant.builder();

    // A range near the largest that fits unmeasured leaves the feed-forward least room.
    for (double size = 4; size > 0.01; size /= 2) {
      try {
        unmeasured
            .disturbance(
                MinkowskiSum.of(
                    plant.disturbance, LinearImage.of(Matrices.scale(size, effect), unit)))
            .design();
      } catch (NoSolutionException tooLarge) {
        continue;
      }
      plant.loadEffect = effect;
      plant.loadRange =
          Box.of(Vectors.scaled(size, unit.lower()), Vectors.scaled(size, unit.upper()));
      requireDesign(plant, random, trials);
      return;
    }
  }

  private static void requireDesign(RandomPlant plant, Random random, Trials trials) {
    TubeDesign design;
    try {
      design = plant.builder().design();
    } catch (NoSolutionException refusal) {
      assertThat(refusal).hasMessageContaining("It fits if the observer is not told of d");
      trials.countIf(true, "only an observer that filters d fits");
      return;
    }
    trials.countIf(plant.measured != null, "output feedback");
    trials.countIf(true, "designed");
    if (shareOf(design) < 1) {
      trials.countIf(true, "less feed-forward");
      TubeMpc controller = design.newController();
      double[] start = new double[plant.n];
      controller.targetState(start);
      var loop = new ClosedLoop(controller, start, random);
      if (controller.findObstacle(start).isEmpty()) {
        jumpAbout(loop, plant.loadRange, random);
        trials.countIf(loop.guaranteedSteps == 30, "guaranteed");
      }
    }
  }
}
