package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;

/** A weight on the change of the input, and none on the input itself. */
class InputCostTest {
  /**
   * Returns the gain on (x, previous u), by value iteration on the plant whose input is the change.
   */
  private static double[] augmentedGain(double r, double rate) {
    double[][] a = {{1, 1, 0.5}, {0, 1, 1}, {0, 0, 1}};
    double[] b = {0.5, 1, 1};
    double[][] s = Matrices.identity(3);
    double[] gain = new double[3];
    for (int k = 0; k < 2000; k++) {
      // The input itself is the last entry of the next state.
      s[2][2] += r;
      double[] pull = Matrices.times(Matrices.times(b, s), a);
      gain = Vectors.scaled(-1 / (rate + Vectors.dot(b, Matrices.times(s, b))), pull);
      s = Matrices.plus(Matrices.congruence(a, s), Matrices.diagonal(new double[] {1, 1, 0}));
      for (int i = 0; i < 3; i++) {
        Vectors.addScaled(pull[i], gain, s[i]);
      }
      s = Matrices.symmetrize(s);
    }
    gain[2] += 1;
    return gain;
  }

  @ParameterizedTest
  @CsvSource({
    "1,3,RIGID",
    "1,3,GROWING",
    "0,0.5,RIGID",
    "0,0.5,GROWING",
    "0,0,RIGID",
    "0,0,GROWING"
  })
  void withoutAnActiveLimitTheInputsAreThoseOfTheAugmentedLqr(double r, double rate, Shape shape) {
    TubeMpcBuilder builder =
        Plants.doubleIntegrator().shape(shape).cost(1, r).disturbance(Box.symmetric(0.02, 0.02));
    TubeMpc controller = (rate > 0 ? builder.inputRateCost(rate) : builder).build();
    double[] gain = augmentedGain(r, rate);
    var loop = new ClosedLoop(controller, new double[] {0.5, -0.1}, Plants.random(0));
    for (int k = 0; k < 20; k++) {
      double expected = Vectors.dot(gain, Vectors.concat(loop.x, loop.u));
      loop.step();

      assertThat(loop.u[0]).isCloseTo(expected, within(1e-9));
    }
  }

  @Test
  void aSingularWeightThatLeavesTheLawOpenIsRefused() {
    var twins = LinearSystem.of(new double[][] {{1}}, new double[][] {{1, 1}});

    assertThatThrownBy(
            () ->
                TubeMpc.builder(twins)
                    .disturbance(Box.symmetric(0.1))
                    .cost(1, 0)
                    .horizon(3)
                    .design())
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("singular input weight");
    // The position of a sampled double integrator does not show an input that swings at every step.
    assertThatThrownBy(() -> Plants.paper().cost(new double[] {1, 0}, new double[] {0}).design())
        .hasMessageContaining("singular input weight");
  }

  @Test
  void theSearchedGainUsesThePreviousInputAndCanBeGivenBack() {
    TubeMpcBuilder builder = Plants.doubleIntegrator().inputRateCost(10);
    TubeDesign searched = builder.copy().automaticGain().design();

    assertThat(searched.largestScale()).isGreaterThan(1.2 * builder.design().largestScale());
    assertThat(builder.gain(searched.gain()).design().largestScale())
        .isEqualTo(searched.largestScale());
  }
}
