package org.tubempc.sets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.Randoms;
import org.tubempc.internal.Vectors;

class ConvexSetTest {
  @Property(tries = 300, seed = "10")
  void supportPointsReachTheSupportAndMarkTheBoundary(@ForAll long seed) {
    var random = new Randoms(seed);
    int n = random.between(1, 8);
    ConvexSet set = random.set(random.between(0, Randoms.SET_KINDS - 1), n);
    double[] mean = new double[n];
    double[] point = new double[n];
    for (double[] direction : random.matrix(4, n)) {
      set.supportPoint(direction, point);
      Vectors.addScaled(0.25, point, mean);
      assertThat(Vectors.dot(direction, point)).isCloseTo(set.support(direction), within(1e-9));
      assertThat(set.contains(point)).isTrue();
      Vectors.addScaled(1e-4 / Vectors.norm(direction), direction, point);
      assertThat(set.contains(point)).isFalse();
    }
    assertThat(set.contains(mean)).isTrue();
  }

  @Test
  void supportsFollowTheirFormulas() {
    double[] c = {3, -4};
    Ellipsoid disc = Ellipsoid.of(new double[] {1, 0}, new double[][] {{4, 0}, {0, 4}});
    assertThat(disc.support(c)).isEqualTo(13);
    assertThat(Zonotope.of(new double[] {0, 1}, new double[][] {{1, 1}, {0, 2}}).support(c))
        .isEqualTo(5);
    assertThat(MinkowskiSum.of(disc, Box.symmetric(1, 1)).support(c)).isEqualTo(20);
    assertThat(
            LinearImage.of(
                    new double[][] {{1, 0}, {1, 0}}, Box.symmetric(2, Double.POSITIVE_INFINITY))
                .support(c))
        .isEqualTo(2);
    assertThat(disc.project(0, 1).area()).isCloseTo(4 * Math.PI, within(1e-5));
  }

  @Test
  void pointsOnALineHaveASegmentAsTheirHull() {
    Polygon hull = VertexHull.of(new double[][] {{0, 0}, {1, 1}, {2, 2}}).project(0, 1);
    assertThat(hull.vertices()).isDeepEqualTo(new double[][] {{2, 2}, {0, 0}});
    assertThat(hull.area()).isZero();
  }

  @Test
  void aShadowDropsTheOtherCoordinates() {
    Polygon shadow = Box.symmetric(1e-4, 7, 1e4).project(2, 0);
    assertThat(shadow.vertices().length).isEqualTo(4);
    assertThat(shadow.area()).isCloseTo(4, within(1e-12));
  }

  @Test
  void factoriesNameWhatIsWrong() {
    assertThatThrownBy(() -> Box.of(new double[] {1}, new double[] {0}))
        .hasMessageContaining("the box is empty");
    assertThatThrownBy(() -> Box.symmetric(Double.NaN)).hasMessageContaining("NaN");
    assertThatThrownBy(() -> Ellipsoid.of(new double[2], new double[][] {{1, 2}, {2, 1}}))
        .hasMessageContaining("semidefinite");
    assertThatThrownBy(() -> Ellipsoid.of(new double[2], new double[][] {{1, 1}, {0, 1}}))
        .hasMessageContaining("symmetric");
    assertThatThrownBy(() -> MinkowskiSum.of(Box.symmetric(1), Box.symmetric(1, 1)))
        .hasMessageContaining("2 instead of 1");
  }
}
