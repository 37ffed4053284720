package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

class LqrTest {
  private static final double[][] ONE = {{1}};

  @Test
  void aNilpotentPlantHasTheKnownSolution() {
    Lqr lqr =
        Lqr.of(
            LinearSystem.of(new double[][] {{0, 1}, {0, 0}}, new double[][] {{0}, {1}}),
            Matrices.identity(2),
            ONE);
    assertThat(Matrices.maxAbs(Matrices.minus(lqr.costToGo(), new double[][] {{1, 0}, {0, 2}})))
        .isLessThan(1e-14);
  }

  @Test
  void thePapersGainsEqualSciPys() {
    assertThat(Lqr.of(Plants.DOUBLE_INTEGRATOR, Matrices.identity(2), ONE).gain()[0])
        .containsExactly(new double[] {-0.4344832432759556, -1.0284659329503845}, within(1e-13));
    assertThat(
            Lqr.of(Plants.DOUBLE_INTEGRATOR, Matrices.identity(2), new double[][] {{100}})
                .gain()[0])
        .containsExactly(new double[] {-0.07956251511930444, -0.40676187634870453}, within(1e-13));
  }

  @Property(tries = 100, seed = "11")
  void theGainIsTheLimitOfValueIterationInAnyUnits(@ForAll long seed) {
    Random random = Plants.random(seed);
    int n = random.nextInt(1, 7);
    double[][] a = Matrices.scale(1 / Math.sqrt(n), Plants.gaussian(random, n, n));
    double[][] b = Plants.gaussian(random, n, 2);
    double[][] s = Matrices.identity(n);
    double[][] gain = null;
    for (int k = 0; k < 500; k++) {
      double[][] curvature = Matrices.plus(Matrices.identity(2), Matrices.congruence(b, s));
      gain =
          Matrices.scale(
              -1,
              Decompositions.solve(
                  curvature, Matrices.times(Matrices.transpose(b), Matrices.times(s, a))));
      s =
          Matrices.plus(
              Matrices.plus(Matrices.identity(n), Matrices.congruence(gain, Matrices.identity(2))),
              Matrices.congruence(Matrices.plus(a, Matrices.times(b, gain)), s));
    }
    double[] units = random.doubles(n, -4, 4).map(exponent -> Math.pow(10, exponent)).toArray();
    double[] back = Vectors.reciprocal(units);
    double[] ones = {1, 1};

    Lqr lqr =
        Lqr.of(
            LinearSystem.of(Matrices.scale(units, a, back), Matrices.scale(units, b, ones)),
            Matrices.diagonal(Vectors.times(back, back)),
            Matrices.identity(2));

    assertThat(Matrices.maxAbs(Matrices.minus(Matrices.scale(ones, lqr.gain(), units), gain)))
        .isLessThan(1e-8 * Matrices.maxAbs(gain));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1.001, 2, -3})
  void aModeThatNoInputReachesIsNamedAsTheCause(double mode) {
    double[][] a = {{mode, 0}, {0, 0.5}};
    double[][] b = {{0}, {1}};
    double[][] turn = {{0.6, 0.8}, {-0.8, 0.6}};
    for (LinearSystem system :
        List.of(
            LinearSystem.of(a, b),
            LinearSystem.of(
                Matrices.congruence(turn, a), Matrices.times(Matrices.transpose(turn), b)))) {
      assertThatThrownBy(() -> Lqr.of(system, Matrices.identity(2), ONE))
          .isInstanceOf(NoSolutionException.class)
          .hasMessageContaining("cannot be stabilised");
    }
  }

  @Test
  void anUnweightedModeIsStabilisedUnlessItIsOnTheUnitCircle() {
    assertThat(
            Lqr.of(LinearSystem.of(new double[][] {{2}}, ONE), new double[][] {{0}}, ONE)
                .costToGo()[0][0])
        .isCloseTo(3, within(1e-12));
    assertThatThrownBy(() -> Lqr.of(Plants.DOUBLE_INTEGRATOR, new double[][] {{0, 0}, {0, 1}}, ONE))
        .hasMessageContaining("gives no weight to a mode");
  }

  @Test
  void zeroOrderHoldMatchesTheClosedForm() {
    double t = 7.3;
    LinearSystem spring =
        LinearSystem.sampled(new double[][] {{0, 1e6}, {-1e-6, 0}}, new double[][] {{0}, {1}}, t);
    assertThat(Vectors.times(spring.a()[0], new double[] {1, 1e-6}))
        .containsExactly(new double[] {Math.cos(t), Math.sin(t)}, within(1e-13));
    assertThat(new double[] {spring.b()[0][0] * 1e-6, spring.b()[1][0]})
        .containsExactly(new double[] {1 - Math.cos(t), Math.sin(t)}, within(1e-13));
  }
}
