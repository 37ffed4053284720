package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.InvalidInputException;
import org.tubempc.sets.Box;

/** The limits -4 <= y <= 6 on y = 2x + v, against the limits on x that they amount to. */
class OutputLimitsTest {
  private static final double[][] C = {{2}};
  private static final Box NOISE = interval(-0.1, 0.3);
  private static final Box ON_OUTPUT = interval(-4, 6);
  private static final Box ON_STATE = interval((-4 + 0.1) / 2, (6 - 0.3) / 2);

  private static Box interval(double lower, double upper) {
    return Box.of(new double[] {lower}, new double[] {upper});
  }

  private static TubeMpcBuilder plant(Shape shape, int delay) {
    return TubeMpc.builder(
            LinearSystem.of(new double[][] {{0.9}}, new double[][] {{0.5}}).withInputDelay(delay))
        .inputLimits(Box.symmetric(2))
        .disturbance(Box.symmetric(0.02))
        .measurement(C, NOISE)
        .observerGain(new double[][] {{0.2}})
        .tracking(new double[][] {{1}}, 100)
        .cost(1, 1)
        .horizon(8)
        .shape(shape);
  }

  @ParameterizedTest
  @EnumSource
  void theMarginIsTheTubeAndTheNoise(Shape shape) {
    List<Margin> onState = plant(shape, 2).stateLimits(ON_STATE).design().margins();
    List<Margin> onOutput =
        plant(shape, 2).outputLimits(ON_OUTPUT).outputLabels(List.of("level")).design().margins();

    assertThat(onOutput.stream().filter(Margin::isOnOutput).map(Margin::limit))
        .containsExactly("level <= 6", "level >= -4");
    assertThat(onOutput.get(2).amount()).isCloseTo(2 * onState.get(0).amount() + 0.3, within(1e-6));
    assertThat(onOutput.get(3).amount()).isCloseTo(2 * onState.get(1).amount() + 0.1, within(1e-6));
  }

  /** With a delay, the first step also works out whether the inputs on their way are safe. */
  @InJavaAndC
  void aStartIsGuaranteedJustAsFarOutAsUnderThoseStateLimits(Language language) {
    for (int delay : new int[] {0, 2}) {
      TubeMpcBuilder rising = plant(Shape.GROWING, delay);
      rising.system(rising.design().system().withOffset(0.4));
      try (CommonCalls output = language.start(rising.copy().outputLimits(ON_OUTPUT));
          CommonCalls state = Language.JAVA.start(rising.copy().stateLimits(ON_STATE))) {
        assertThat(furthestStart(output)).isCloseTo(furthestStart(state), within(1e-5));
      }
    }
  }

  private static double furthestStart(CommonCalls controller) {
    double inside = 0;
    double outside = 10;
    while (outside - inside > 1e-6) {
      double x = (inside + outside) / 2;
      controller.setEstimate(x);
      controller.step(2 * x);
      inside = controller.guaranteed() ? x : inside;
      outside = controller.guaranteed() ? outside : x;
    }
    assertThat(inside).isBetween(1.0, 9.0);
    return inside;
  }

  @ParameterizedTest
  @EnumSource
  void theSensorStaysInsideAfterNewNoiseAndNewLimits(Shape shape) {
    TubeMpc controller = plant(shape, 0).outputLimits(ON_OUTPUT).build();
    controller.setEstimate(new double[1]);
    controller.setReference(new double[] {100});
    assertThat(controller.updateNoise(Box.symmetric(1)).accepted()).isTrue();
    Limits lower = controller.design().limits().withOutput(interval(-4, 5));
    assertThat(controller.updateLimits(lower).accepted()).isTrue();

    double x = 0;
    double highest = 0;
    double[] u = new double[1];
    for (int k = 0; k < 300; k++) {
      // A sensor that reads low for long lets x rise, and then it reads high.
      double y = 2 * x + (k % 30 == 29 ? 1 : -1);
      highest = Math.max(highest, y);
      controller.step(new double[] {y}, u);
      assertThat(controller.guaranteed()).isTrue();
      x = 0.9 * x + 0.5 * u[0] + 0.02;
    }

    assertThat(highest).isBetween(4.5, 5 + 1e-8);
    assertThat(controller.updateNoise(Box.symmetric(4)).reason()).contains("the limit y1 ");
  }

  @Test
  void limitsThatSuitNoMeasurementAreRefused() {
    TubeMpcBuilder unmeasured =
        TubeMpc.builder(LinearSystem.of(C, C)).disturbance(NOISE).cost(1, 1).horizon(3);
    TubeMpc running = plant(Shape.GROWING, 0).build();

    assertThatThrownBy(() -> unmeasured.outputLimits(ON_OUTPUT).design())
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("needs a measurement");
    assertThatThrownBy(() -> running.updateLimits(Limits.none().withOutput(Box.symmetric(1, 1))))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("outputLimits");
  }
}
