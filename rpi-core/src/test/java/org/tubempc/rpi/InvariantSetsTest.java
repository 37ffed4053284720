package org.tubempc.rpi;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.Randoms;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

class InvariantSetsTest {
  @Test
  void anEscapeStartsInsideAndEndsOutside() {
    Box box = Box.symmetric(1, 1);
    Escape escape = InvariantSets.findEscape(Paper.loop(1), box, Paper.FIRST_W).orElseThrow();
    assertThat(box.contains(escape.state())).isTrue();
    assertThat(Paper.FIRST_W.contains(escape.disturbance())).isTrue();
    assertThat(box.contains(escape.successor())).isFalse();
  }

  @Test
  void anUnboundedSetCanBeInvariantOrNot() {
    Box strip = Box.symmetric(1, Double.POSITIVE_INFINITY);
    assertThat(InvariantSets.findEscape(new double[][] {{0.5, 0}, {1, 0.5}}, strip, Paper.FIRST_W))
        .isEmpty();
    Escape escape =
        InvariantSets.findEscape(new double[][] {{0.5, 1e-3}, {0, 0.5}}, strip, Paper.FIRST_W)
            .orElseThrow();
    assertThat(strip.contains(escape.successor())).isFalse();
  }

  @Property(tries = 60, seed = "7")
  void theMaximalSetHoldsExactlyTheStatesThatKeepTheLimits(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 4);
    double[][] a = random.stable(n, 0.9);
    Polytope limits = random.box(n).toPolytope();
    Box w = Box.symmetric(Vectors.scaled(random.between(0, 1) * 0.01, random.positive(n)));

    Polytope maximal = InvariantSets.maximal(a, limits, w);

    assertThat(InvariantSets.findEscape(a, maximal, w)).isEmpty();
    for (double[] x : Matrices.scale(0.3, random.matrix(30, n))) {
      boolean keeps = true;
      for (int i = 0; i < limits.rowCount(); i++) {
        double room = limits.offset(i);
        double[] row = limits.normals()[i];
        for (int k = 0; k < 300; k++, row = Matrices.times(row, a)) {
          keeps &= Vectors.dot(row, x) <= room;
          room -= w.support(row);
        }
      }
      assertThat(maximal.contains(x)).isEqualTo(keeps);
    }
  }

  @Test
  void theMaximalSetIsEmptyWhenTheMinimalOneDoesNotFit() {
    assertThat(
            InvariantSets.maximal(Paper.loop(1), Box.symmetric(0.35, 1), Paper.FIRST_W).isEmpty())
        .isTrue();
    assertThat(
            InvariantSets.maximal(Paper.loop(1), Box.symmetric(0.36, 1), Paper.FIRST_W).isEmpty())
        .isFalse();
  }
}
