package org.tubempc.rpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.Randoms;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

class RpiWorkspaceTest {
  private static final double[][] TURN = {{0.9, 0.1}, {-0.1, 0.9}};

  private static double[] offsets(RpiDesign design, RpiWorkspace workspace) {
    return IntStream.range(0, design.rowCount()).mapToDouble(workspace::offset).toArray();
  }

  @Property(tries = 60, seed = "34")
  void everyUpdateEqualsASolveFromScratch(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 4);
    double[][] a = random.stable(n, 0.7);
    double[][] watched = random.matrix(2, n);
    RpiDesign design = RpiDesign.builder(a).design(random.box(n)).watching(watched);
    RpiWorkspace workspace = design.newWorkspace();
    RpiWorkspace copy = design.newWorkspace();

    for (int kind : new int[] {0, 3, 8, 1}) {
      ConvexSet w = random.set(kind, n);
      workspace.update(w);
      copy.copyFrom(workspace);
      RpiSet expected = RpiSolver.of(a, Normals.of(design.normals())).solve(w).set();
      double tolerance = 1e-9 * Vectors.maxAbs(expected.offsets());

      assertThat(offsets(design, copy)).containsExactly(expected.offsets(), within(tolerance));
      assertThat(copy.watchedSupport(1))
          .isCloseTo(expected.support(watched[1]), within(10 * tolerance));
      assertThat(copy.toSet(w, watched).certificate().verify()).isTrue();
    }
  }

  // A polytope's own LP knows nothing of chains of rows or of mirrored pairs.
  @Property(tries = 40, seed = "37")
  void aLopsidedWGivesMirroredChainsTheOffsetsThatMapToThemselves(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(3, 5);
    double[][] a = random.stable(n, random.between(0.6, 0.9));
    RpiDesign design = RpiDesign.builder(a).design(Box.symmetric(random.positive(n)));
    RpiWorkspace workspace = design.newWorkspace();
    double[][] normals = design.normals();
    double[][] images = Matrices.times(normals, a);

    for (int kind : new int[] {0, 3, 2}) {
      ConvexSet w = random.set(kind, n);
      workspace.update(w);
      double[] q = offsets(design, workspace);
      Polytope set = Polytope.of(normals, q);
      double[] next = new double[q.length];
      Arrays.setAll(next, i -> set.support(images[i]) + w.support(normals[i]));

      assertThat(q).containsExactly(next, within(1e-9 * Vectors.maxAbs(q)));
    }
  }

  @Test
  void aFloorIsInsideEverySetAndOffsetsBelowItAreRefused() {
    Box w = Box.symmetric(0.01, 0.01);
    Box floor = Box.of(new double[] {0, 0}, new double[] {3, 0});
    RpiDesign design = RpiDesign.builder(TURN).floor(floor).design(w);
    RpiWorkspace workspace = design.newWorkspace();
    workspace.update(w);
    double[] supports = new double[design.rowCount()];
    design.supportTable().measure(w, supports);
    double[] q = offsets(design, workspace);

    assertThat(workspace.toSet(w, new double[0][]).toPolytope().contains(floor)).isTrue();
    assertThatThrownBy(() -> workspace.adopt(Vectors.scaled(0.5, q), supports, new double[2]))
        .hasMessageContaining("floor");
    assertThat(offsets(design, workspace)).isEqualTo(q);
  }

  @Test
  void misuseIsNamed() {
    RpiDesign design = RpiDesign.builder(TURN).design(Box.symmetric(1, 1));
    RpiWorkspace other = RpiDesign.builder(TURN).design(Box.symmetric(1, 1)).newWorkspace();

    assertThatThrownBy(() -> design.newWorkspace().offset(0))
        .isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> design.newWorkspace().copyFrom(other))
        .hasMessageContaining("other normals");
    assertThatThrownBy(() -> other.update(new double[1], new double[2]))
        .hasMessageContaining("supports");
    assertThatThrownBy(() -> RpiDesign.builder(new double[][] {{1}}).design(Box.symmetric(1)))
        .hasMessageContaining("not stable");
  }

  @Property(tries = 60, seed = "35")
  void aWWithoutWidthAlongSomeOrAllDirectionsNeedsFewRows(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(2, 5);
    int disturbed = random.between(0, n - 1);
    double[][] a = random.matrix(n, n);
    IntStream.range(disturbed, n).forEach(i -> Arrays.fill(a[i], 0, disturbed, 0));
    double[][] stable = Matrices.scale(0.8 / Decompositions.spectralRadius(a), a);
    double[] middle = Vectors.scaled(10, random.vector(n));
    double[] halfWidth = Arrays.copyOf(random.positive(disturbed), n);
    RpiSet set =
        RpiSolver.of(stable)
            .solve(Box.of(Vectors.minus(middle, halfWidth), Vectors.plus(middle, halfWidth)))
            .set();
    double[] rest =
        Matrices.times(Decompositions.invert(Matrices.minus(Matrices.identity(n), stable)), middle);

    assertThat(set.rowCount()).isLessThan(100 * n);
    assertThat(set.gap()).isLessThanOrEqualTo(disturbed == 0 ? 0 : 0.01);
    assertThat(set.boundingBox().upper(n - 1))
        .isCloseTo(rest[n - 1], within(1e-6 * Vectors.maxAbs(rest)));
  }
}
