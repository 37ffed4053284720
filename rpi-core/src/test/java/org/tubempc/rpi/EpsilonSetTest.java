package org.tubempc.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.NoSolutionException;
import org.tubempc.Randoms;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.VertexHull;

class EpsilonSetTest {
  @Property(tries = 80, seed = "6")
  void isInvariantAndWithinEpsilonInAnyDimension(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 5);
    double[][] a = random.stable(n, random.between(0.1, 0.9));
    ConvexSet w = random.set(random.between(0, 5), n);
    EpsilonSet set = EpsilonSet.of(a, w, 1e-3);
    RpiSet tight = RpiSolver.of(a, Normals.automatic(1e-7)).solve(w).set();

    for (double[] axis : Directions.axes(n).rows()) {
      assertThat(set.support(axis) - tight.support(axis)).isBetween(-2e-5, 1e-3);
    }
    for (double[] c : random.matrix(20, n)) {
      assertThat(set.support(Matrices.times(c, a)) + w.support(c))
          .isLessThanOrEqualTo(set.support(c) + 1e-10);
      set.halfSpaces()
          .ifPresent(
              explicit -> assertThat(explicit.support(c)).isCloseTo(set.support(c), within(1e-8)));
    }
  }

  @Test
  void aFlatDisturbanceIsRefusedWithAdvice() {
    ConvexSet segment = VertexHull.of(new double[][] {{-1, -1}, {1, 1}});
    assertThatThrownBy(() -> EpsilonSet.of(Paper.loop(1), segment, 1e-4))
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("flat");
  }
}
