package org.tubempc.internal.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.sets.Box;
import org.tubempc.sets.VertexHull;

class ExactWidthTest {
  /** Entry (1, 2) of A^k is (p^k - 0.5^k) / (p - 0.5), which sums to 2 / (1 - p). */
  @ParameterizedTest
  @ValueSource(doubles = {0.9, 0.999, 0.99999})
  void aSlowModeIsSummedToItsEnd(double p) {
    double[][] a = {{p, 1}, {0, 0.5}};
    double[][] corners = {{1, 2}, {1, -2}, {-1, 2}, {-1, -2}};
    for (var loop :
        new Loop[] {
          new Loop(a, Box.symmetric(1, 2), null), new Loop(a, VertexHull.of(corners), null)
        }) {
      ExactWidth width =
          ExactWidth.along(loop, loop.stateScale(), loop.center(), new double[] {1, 0});
      assertThat(width.forward()).isCloseTo(5 / (1 - p), withinPercentage(1e-7));
      assertThat(width.backward()).isCloseTo(5 / (1 - p), withinPercentage(1e-7));
    }
  }
}
