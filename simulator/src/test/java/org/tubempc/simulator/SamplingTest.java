package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Ellipsoid;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.VertexHull;
import org.tubempc.sets.Zonotope;

class SamplingTest {
  private static final int DRAWS = 40_000;
  private static final Box SQUARE = Box.symmetric(1, 1);

  /** Each case is a set, a half-space c.x <= b, and the share of the volume in it by geometry. */
  static Stream<Arguments> uniformSamplesFillTheVolumeEvenly() {
    double[] x = {1, 0};
    double[][] triangle = {{0, 0}, {1, 0}, {0, 1}};
    double circleSegment = 1.0 / 3 - Math.sqrt(3) / (4 * Math.PI);
    return Stream.of(
        Arguments.of(SQUARE, new double[] {1, 1}, -1, 1.0 / 8),
        Arguments.of(VertexHull.of(triangle), x, 0.5, 3.0 / 4),
        Arguments.of(
            VertexHull.of(new double[][] {{0, 0}, {2, 0}, {1, 1}, {0, 1}, {0.1, 0.1}}),
            x,
            1,
            2.0 / 3),
        Arguments.of(
            Polytope.of(new double[][] {{-1, 0}, {0, -1}, {1, 1}}, new double[] {0, 0, 1}),
            x,
            0.5,
            3.0 / 4),
        Arguments.of(
            Ellipsoid.of(new double[] {5, 0}, new double[][] {{4, 1}, {1, 1}}),
            x,
            4,
            circleSegment),
        Arguments.of(
            Ellipsoid.of(new double[2], new double[][] {{1, 1}, {1, 1}}), x, -0.5, 1.0 / 4),
        Arguments.of(
            Zonotope.of(new double[2], new double[][] {{1, 0}, {0, 1}, {1, 1}}), x, -1, 2.5 / 12),
        Arguments.of(LinearImage.of(new double[][] {{1, 1}, {0, 0}}, SQUARE), x, -1, 1.0 / 4),
        Arguments.of(MinkowskiSum.of(SQUARE, SQUARE), x, -1, 1.0 / 4));
  }

  @ParameterizedTest
  @MethodSource
  void uniformSamplesFillTheVolumeEvenly(ConvexSet set, double[] c, double b, double share) {
    List<double[]> points = draw(Sampling.UNIFORM, set, new double[2], DRAWS);

    assertThat(points.subList(0, 300)).allMatch(point -> set.contains(point, 1e-7));
    double inside = points.stream().filter(point -> c[0] * point[0] + c[1] * point[1] <= b).count();
    assertThat(inside / DRAWS).isCloseTo(share, within(4 * Math.sqrt(share * (1 - share) / DRAWS)));
  }

  @Test
  void vertexSamplesAreAllTheCorners() {
    assertThat(
            draw(Sampling.VERTEX, Box.symmetric(1, 1e-6), new double[2], 100).stream()
                .map(Arrays::toString)
                .distinct())
        .containsExactlyInAnyOrder(
            "[1.0, 1.0E-6]", "[1.0, -1.0E-6]", "[-1.0, 1.0E-6]", "[-1.0, -1.0E-6]");
  }

  @Test
  void theWorstCaseFollowsTheHarm() {
    assertThat(draw(Sampling.WORST_CASE, SQUARE, new double[] {-3, 0.01}, 20))
        .allMatch(point -> point[0] == -1 && point[1] == 1);
  }

  private static List<double[]> draw(
      Sampling sampling, ConvexSet set, double[] harmful, int count) {
    Sampler sampler = sampling.samplerFor(set);
    var random = new SplittableRandom(5);
    List<double[]> points = Stream.generate(() -> new double[2]).limit(count).toList();
    points.forEach(point -> sampler.sample(random, harmful, point));
    return points;
  }
}
