package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/** Plants with more inputs than they need. */
class RedundantInputsTest {
  @Test
  void oneMayBeLockedUnderRateLimitsThatAreHalfSpaces() {
    TubeMpc controller =
        TubeMpc.builder(LinearSystem.of(new double[][] {{-0.9}}, new double[][] {{0.3, -0.5, 0.2}}))
            .stateLimits(Box.symmetric(5))
            .inputLimits(Box.symmetric(3, 0, 3))
            .inputRateLimits(
                Polytope.of(
                    new double[][] {{1, 0.5, 0.3}, {-1, 0.4, 0.2}, {0.2, -0.7, -1}},
                    new double[] {1, 1, 1}))
            .disturbance(Box.symmetric(0.1))
            .cost(
                new double[][] {{1}}, new double[][] {{1, 0.3, 0.1}, {0.3, 1, 0.2}, {0.1, 0.2, 1}})
            .horizon(5)
            .build();
    var loop = new ClosedLoop(controller, new double[] {2}, Plants.random(0));
    loop.run(100);

    assertThat(loop.guaranteedSteps).isEqualTo(100);
    assertThat(loop.fallbacks).isZero();
  }

  /** B (1, -2, 1)' = 0 and R = I, so the cheapest input for any state has u1 - 2 u2 + u3 = 0. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 30, 1e3, 1e5})
  void theTargetHasTheCheapestOfThemHoweverFarTheReferenceIs(double reference) {
    TubeMpc controller =
        TubeMpc.builder(
                LinearSystem.of(
                    new double[][] {{0.5, 0.1}, {0.2, 0.3}},
                    new double[][] {{1, 2, 3}, {1, 0.25, -0.5}}))
            .stateLimits(Polytope.of(new double[][] {{1, 0.5}, {1, 0.9}}, new double[] {2, 3}))
            .disturbance(Box.symmetric(0.01, 0.01))
            .cost(1, 1)
            .horizon(5)
            .tracking(new double[][] {{1, 0.7}}, 1000)
            .build();
    double[] u = new double[3];
    controller.setReference(new double[] {reference});
    controller.targetInput(u);

    assertThat(u[0] - 2 * u[1] + u[2]).isCloseTo(0, within(1e-6));
  }
}
