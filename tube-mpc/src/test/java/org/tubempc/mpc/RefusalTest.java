package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;

/** A refusal names the mode in the way, and shows only matrices that the user wrote. */
class RefusalTest {
  /** A lag that an oscillator drives. */
  private static final double[][] A = {{0.5, 1, 0}, {0, 0.6, -0.8}, {0, 0.8, 0.6}};

  private static final double[][] INTEGRATOR = {{1, 1}, {0, 0.5}};

  private static TubeMpcBuilder builder(double[][] a, double[][] b) {
    return TubeMpc.builder(
            LinearSystem.of(a, b).withStateLabels(List.of("p", "q", "r").subList(0, a.length)))
        .disturbance(Box.symmetric(Vectors.filled(a.length, 0.01)))
        .cost(1, 1)
        .horizon(5);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-3, 1e3})
  void anUnreachableModeIsNamedInAnyUnits(double unit) {
    double[] units = {1, unit, 1 / unit};
    double[][] a = Matrices.scale(units, A, Vectors.reciprocal(units));

    assertThatThrownBy(builder(a, new double[][] {{1}, {0}, {0}}).inputRateCost(1)::design)
        .hasMessageContainingAll("the mode 0.6 +- 0.8i, of the states q and r", "no input reaches")
        .hasMessageNotContaining("[");
  }

  @Test
  void soIsAnUndetectableOne() {
    TubeMpcBuilder blind =
        builder(Matrices.transpose(A), new double[][] {{1}, {1}, {0}})
            .measurement(new double[][] {{1, 0, 0}}, Box.symmetric(0.1));

    assertThatThrownBy(blind::design)
        .hasMessageContainingAll("not detectable: the mode 0.6 +- 0.8i, of the states q and r");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void soIsOneThatQMisses(double inputWeight) {
    TubeMpcBuilder careless =
        builder(INTEGRATOR, new double[][] {{0}, {1}})
            .cost(new double[] {0, 1}, new double[] {inputWeight})
            .inputRateCost(3);

    assertThatThrownBy(careless::design)
        .hasMessageContainingAll("Q = [0 0; 0 1] gives no weight", "the mode 1, of the state p");
  }

  @Test
  void aSwingThatCostsNothingIsBlamedOnTheGivenR() {
    TubeMpcBuilder twins =
        builder(INTEGRATOR, new double[][] {{0, 0}, {1, 1}}).cost(1, 0).inputRateCost(3);

    assertThatThrownBy(twins::design)
        .hasMessageContaining("singular input weight R = [0 0; 0 0] no");
  }

  @Test
  void aLargeMatrixIsNotShown() {
    double[][] identity = Matrices.identity(6);
    TubeMpcBuilder large =
        TubeMpc.builder(LinearSystem.of(identity, identity))
            .disturbance(Box.symmetric(new double[6]))
            .cost(1, 1)
            .horizon(2);

    assertThatThrownBy(large.gain(identity)::design)
        .hasMessageContaining("the gain K does not stabilise");
  }
}
