package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.sets.Box;

/** The largest multiple of W where the margins are not proportional to it. */
class LargestScaleTest {
  private static TubeMpcBuilder observedIntegrator(double w, double initialError) {
    return TubeMpc.builder(LinearSystem.of(new double[][] {{1}}, new double[][] {{1}}))
        .stateLimits(Box.symmetric(5))
        .inputLimits(Box.symmetric(1))
        .disturbance(Box.symmetric(w))
        .measurement(new double[][] {{1}}, Box.symmetric(0.1))
        .observerGain(new double[][] {{0.5}})
        .initialError(Box.symmetric(initialError))
        .cost(1, 1)
        .horizon(5)
        .shape(Shape.GROWING);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 0.01, 0.2})
  void isWhereUpdatesBeginToBeRejected(double w) {
    TubeDesign design = observedIntegrator(w, 0.5).design();
    double largest = w * design.largestScale();
    TubeMpc controller = design.newController();

    assertThat(controller.updateDisturbance(Box.symmetric(largest * (1 - 1e-9))).accepted())
        .isTrue();
    assertThat(controller.updateDisturbance(Box.symmetric(largest * (1 + 1e-9))).accepted())
        .isFalse();
    assertThat(
            controller.updateDisturbance(Box.symmetric(largest * 1e6)).largestScale().orElseThrow())
        .isCloseTo(1e-6, within(1e-15));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5})
  void isInfiniteWithoutADisturbance(double initialError) {
    assertThat(observedIntegrator(0, initialError).design().largestScale()).isInfinite();
  }
}
