package org.tubempc.simulator.internal.sampling;

import java.util.Arrays;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.random.Well19937c;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Ellipsoid;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.Membership;
import org.tubempc.sets.VertexHull;
import org.tubempc.sets.Zonotope;

/** Uniform samplers: by formula where there is one, and by rejection elsewhere. */
public final class UniformSamplers {
  private static final int PILOT_DRAWS = 5_000;
  private static final int PILOT_HITS = 10;

  private UniformSamplers() {}

  /** Returns a uniform sampler, or if none is practical, one of mixtures of extreme points. */
  static PointSampler of(ConvexSet set) {
    return exact(set).orElseGet(() -> mixture(set.dimension() + 1, set));
  }

  /** Returns whether {@link #of} is exactly uniform on a set. */
  public static boolean isExact(ConvexSet set) {
    return exact(set).isPresent();
  }

  private static Optional<PointSampler> exact(ConvexSet set) {
    if (set instanceof Box box) {
      return Optional.of(
          (random, harmful, point) -> {
            for (int j = 0; j < point.length; j++) {
              point[j] = box.lower(j) + random.nextDouble() * (box.upper(j) - box.lower(j));
            }
          });
    }
    if (set instanceof Ellipsoid ellipsoid) {
      return Optional.of(ball(ellipsoid));
    }
    if (set instanceof Zonotope zonotope && areIndependent(zonotope.generators())) {
      double[] corner = zonotope.center();
      Arrays.stream(zonotope.generators())
          .forEach(generator -> Vectors.addScaled(-1, generator, corner));
      return Optional.of(parallelotope(corner, Matrices.scale(2, zonotope.generators())));
    }
    if (set instanceof VertexHull hull && isSimplex(hull.vertices())) {
      double[][] vertices = hull.vertices();
      return Optional.of((random, harmful, point) -> mix(random, vertices, point));
    }
    if (set instanceof LinearImage image && areIndependent(Matrices.transpose(image.map()))) {
      return exact(image.set()).map(inner -> mapped(image, inner));
    }
    return byRejection(set);
  }

  private static boolean areIndependent(double[][] vectors) {
    double[][] byCoordinate =
        Arrays.stream(Matrices.transpose(vectors))
            .map(
                row ->
                    Vectors.maxAbs(row) == 0 ? row : Vectors.scaled(1 / Vectors.maxAbs(row), row))
            .toArray(double[][]::new);
    return vectors.length <= vectors[0].length
        && Decompositions.nullSpace(byCoordinate).length == 0;
  }

  private static boolean isSimplex(double[][] vertices) {
    return areIndependent(
        Arrays.stream(vertices)
            .map(vertex -> Vectors.concat(vertex, new double[] {1}))
            .toArray(double[][]::new));
  }

  private static PointSampler parallelotope(double[] corner, double[][] edges) {
    return (random, harmful, point) -> {
      Vectors.copy(corner, point);
      for (double[] edge : edges) {
        Vectors.addScaled(random.nextDouble(), edge, point);
      }
    };
  }

  private static PointSampler mapped(LinearImage image, PointSampler inner) {
    double[][] map = image.map();
    double[] source = new double[image.set().dimension()];
    double[] none = new double[source.length];
    return (random, harmful, point) -> {
      inner.sample(random, none, source);
      Matrices.multiply(map, source, point);
    };
  }

  // A Gaussian gives the direction, and the k-th root of a uniform number the radius.
  private static PointSampler ball(Ellipsoid ellipsoid) {
    double[] scale = Matrices.unitDiagonalScale(ellipsoid.shape());
    var eigen =
        new EigenDecomposition(
            MatrixUtils.createRealMatrix(
                Matrices.symmetrize(Matrices.scale(scale, ellipsoid.shape(), scale))));
    double[][] axes =
        IntStream.range(0, scale.length)
            .filter(k -> eigen.getRealEigenvalue(k) > 1e-13)
            .mapToObj(
                k ->
                    Vectors.times(
                        eigen
                            .getEigenvector(k)
                            .mapMultiply(Math.sqrt(eigen.getRealEigenvalue(k)))
                            .toArray(),
                        Vectors.reciprocal(scale)))
            .toArray(double[][]::new);
    double[] center = ellipsoid.center();
    double[] gaussian = new double[axes.length];
    return (random, harmful, point) -> {
      for (int k = 0; k < gaussian.length; k++) {
        gaussian[k] = random.nextGaussian();
      }
      double factor = Math.pow(random.nextDouble(), 1.0 / axes.length) / Vectors.norm(gaussian);
      Vectors.copy(center, point);
      for (int k = 0; k < axes.length; k++) {
        Vectors.addScaled(factor * gaussian[k], axes[k], point);
      }
    };
  }

  private static Optional<PointSampler> byRejection(ConvexSet set) {
    int n = set.dimension();
    var hull = new AffineHull(set);
    PointSampler proposal = parallelotope(hull.corner(), hull.edges());
    Box box = set.boundingBox();
    double[] slack = new double[n];
    Arrays.setAll(slack, j -> 1e-15 * (Math.abs(box.lower(j)) + Math.abs(box.upper(j))));
    var membership = new Membership(n);
    RandomGenerator pilot = new Well19937c(0)::nextLong;
    double[] trial = new double[n];
    int hits = 0;
    for (int draw = 0; draw < PILOT_DRAWS && hits < PILOT_HITS; draw++) {
      proposal.sample(pilot, trial, trial);
      hits += membership.isOutside(set, trial, slack) ? 0 : 1;
    }
    if (hits < PILOT_HITS) {
      return Optional.empty();
    }
    return Optional.of(
        (random, harmful, point) -> {
          do {
            proposal.sample(random, harmful, point);
          } while (membership.isOutside(set, point, slack));
        });
  }

  private static PointSampler mixture(int count, ConvexSet set) {
    var extremes = new VertexSampler(set);
    double[][] vertices = new double[count][set.dimension()];
    return (random, harmful, point) -> {
      for (double[] vertex : vertices) {
        extremes.sample(random, harmful, vertex);
      }
      mix(random, vertices, point);
    };
  }

  // Normalised exponential weights are uniform on the simplex.
  private static void mix(RandomGenerator random, double[][] vertices, double[] point) {
    Arrays.fill(point, 0);
    double total = 0;
    for (double[] vertex : vertices) {
      double weight = random.nextExponential();
      total += weight;
      Vectors.addScaled(weight, vertex, point);
    }
    Vectors.scale(1 / total, point, point);
  }
}
