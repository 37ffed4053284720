package org.tubempc.sets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.tubempc.Randoms;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.OjAlgo;
import org.tubempc.internal.Vectors;

class PolytopeTest {
  @Property(tries = 20, seed = "9")
  void manyRowsHaveTheSupportOfTheBoxThatTheyTouch(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(3, 20);
    Box box = Box.symmetric(Vectors.filled(n, 1));
    double[][] turn = random.matrix(n, n);
    ConvexSet slanted = LinearImage.of(Decompositions.invert(turn), box);
    double[][] f =
        Matrices.above(random.matrix(1_500, n), Matrices.above(turn, Matrices.scale(-1, turn)));
    double[] c = random.vector(n);

    double support =
        Polytope.of(f, Arrays.stream(f).mapToDouble(slanted::support).toArray()).support(c);

    assertThat(support / slanted.support(c)).isCloseTo(1, within(1e-9));
  }

  private static final Polytope FAR =
      Box.of(new double[] {-1000, -5}, new double[] {-990, 5}).toPolytope();
  private static final Polytope DIAGONAL =
      Polytope.of(new double[][] {{1, -1}, {-1, 1}, {1, 0}, {-1, 0}}, new double[] {0, 0, 2, 0});

  @Property(tries = 200, seed = "8")
  void supportsEqualThoseOfOjAlgo(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 6);
    double[][] f = random.matrix(random.between(1, 5 * n), n);
    double[] g = random.vector(f.length);
    Arrays.setAll(g, i -> g[i] + 1);
    double[] c = random.vector(n);
    double support = Polytope.of(f, g).support(c);

    if (!maximize(f, g, new double[n], null).getState().isOptimal()) {
      assertThat(support).isEqualTo(Double.NEGATIVE_INFINITY);
    } else if (maximize(f, new double[g.length], c, 1.0).getValue() > 1e-9) {
      assertThat(support).isEqualTo(Double.POSITIVE_INFINITY);
    } else {
      // ojAlgo can call a wrong value optimal, so the optimality conditions are the judge.
      double tolerance = 1e-8 * (1 + Math.abs(support));
      double theirs = maximize(f, g, c, null).getValue();
      assertOptimal(f, g, c, support, tolerance);
      Statistics.collect(Math.abs(support - theirs) <= tolerance);
      Statistics.coverage(cases -> cases.check(true).percentage(share -> share > 98));
    }
  }

  /** The point is feasible, and c is a combination of its active rows with no negative weight. */
  private static void assertOptimal(
      double[][] f, double[] g, double[] c, double support, double tolerance) {
    double[] point = new double[c.length];
    Polytope.of(f, g).supportPoint(c, point);
    double[] slack = Vectors.minus(g, Matrices.times(f, point));
    double rounding = 1e-11 * (1 + Vectors.maxAbs(point));
    double[][] active =
        IntStream.range(0, g.length)
            .filter(i -> slack[i] <= rounding)
            .mapToObj(i -> f[i])
            .toArray(double[][]::new);
    double[] weights = Matrices.times(c, Decompositions.invert(active));

    assertThat(Arrays.stream(slack).min().orElseThrow()).isGreaterThan(-rounding);
    assertThat(Arrays.stream(weights).min().orElseThrow()).isNotNegative();
    assertThat(Vectors.dot(c, point)).isCloseTo(support, within(tolerance));
  }

  private static Optimisation.Result maximize(double[][] f, double[] g, double[] c, Double box) {
    var model = new ExpressionsBasedModel(OjAlgo.options());
    Arrays.stream(c)
        .forEach(
            weight ->
                model
                    .addVariable()
                    .weight(weight)
                    .upper(box)
                    .lower(box == null ? null : (Double) (-box)));
    for (int i = 0; i < f.length; i++) {
      var row = model.addExpression().upper(g[i]);
      for (int j = 0; j < c.length; j++) {
        row.set(j, f[i][j]);
      }
    }
    return model.maximise();
  }

  @Property(tries = 100, seed = "9")
  void supportsSurviveUnitsDistanceAndDegeneracy(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(2, 6);
    // Every sign pattern: 2^(n-1) facets of this cross-polytope meet in each vertex.
    double[] units = random.units(n);
    double[] center =
        Vectors.times(Vectors.scaled(random.between(0, 1) * 100, random.vector(n)), units);
    double[][] f = new double[1 << n][n];
    for (int i = 0; i < f.length; i++) {
      for (int j = 0; j < n; j++) {
        f[i][j] = (((i >> j) & 1) * 2 - 1) / units[j];
      }
    }
    double[] g = Vectors.filled(f.length, 1);
    Matrices.multiplyAdd(f, center, g);
    double[] c = random.vector(n);
    double[] direction = Vectors.times(c, Vectors.reciprocal(units));
    assertThat(Polytope.of(f, g).support(direction))
        .isCloseTo(Vectors.maxAbs(c) + Vectors.dot(direction, center), within(1e-9));
  }

  @Test
  void aFarBoxCutInHalfHasArea50() {
    Polytope half = FAR.intersect(Polytope.of(new double[][] {{1, 0}}, new double[] {-995}));
    assertThat(half.project(0, 1).area()).isCloseTo(50, within(1e-9));
    assertThat(half.withoutRedundantRows().offsets()).containsExactlyInAnyOrder(5, 1000, 5, -995);
    assertThat(half.chebyshevRadius()).isCloseTo(2.5, within(1e-9));
    assertThat(half.chebyshevCenter()[0]).isCloseTo(-997.5, within(1e-9));
    assertThat(half.boundingBox().upper()).containsExactly(new double[] {-995, 5}, within(1e-9));
    assertThat(FAR.contains(half)).isTrue();
    assertThat(half.contains(FAR)).isFalse();
  }

  @Test
  void aBoxMinusALargerBoxIsEmpty() {
    Polytope empty = Box.symmetric(1, 1).toPolytope().minus(Box.symmetric(2, 0.5));
    assertThat(empty.isEmpty()).isTrue();
    assertThat(empty.isBounded()).isTrue();
    assertThat(empty.project(0, 1).vertices().length).isZero();
    assertThat(empty.withoutRedundantRows().isEmpty()).isTrue();
    assertThat(FAR.contains(empty)).isTrue();
    assertThatThrownBy(empty::chebyshevCenter).hasMessageContaining("empty");
    assertThatThrownBy(empty::boundingBox).hasMessageContaining("empty");
  }

  @Test
  void aBoxMinusItselfIsAPoint() {
    Polytope point = FAR.minus(FAR);
    assertThat(point.isEmpty()).isFalse();
    assertThat(point.project(0, 1).vertices().length).isOne();
  }

  @Test
  void aFlatSetIsASegment() {
    assertThat(DIAGONAL.isEmpty()).isFalse();
    assertThat(DIAGONAL.isBounded()).isTrue();
    assertThat(DIAGONAL.chebyshevRadius()).isCloseTo(0, within(1e-12));
    assertThat(DIAGONAL.contains(DIAGONAL.chebyshevCenter())).isTrue();
    assertThat(DIAGONAL.project(0, 1).vertices().length).isEqualTo(2);
    assertThat(DIAGONAL.withoutRedundantRows().rowCount()).isEqualTo(4);
  }

  @Test
  void aStripIsUnboundedYetHasSupportsAcrossIt() {
    Polytope strip = Polytope.of(new double[][] {{1, 1}, {-1, -1}, {2, 2}}, new double[] {1, 1, 2});
    assertThat(strip.isBounded()).isFalse();
    assertThat(strip.support(new double[] {3, 3})).isCloseTo(3, within(1e-12));
    assertThat(strip.support(new double[] {1, 0})).isEqualTo(Double.POSITIVE_INFINITY);
    assertThat(strip.withoutRedundantRows().rowCount()).isEqualTo(2);
    assertThat(strip.chebyshevRadius()).isCloseTo(Math.sqrt(0.5), within(1e-12));
    assertThatThrownBy(() -> strip.project(0, 1)).hasMessageContaining("unbounded");
    assertThat(Polytope.wholeSpace(2).isBounded()).isFalse();
  }
}
