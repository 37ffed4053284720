package org.tubempc.mpc;

import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

/** Plants for tests: the paper's, and seeded random ones. */
public final class Plants {
  public static final LinearSystem DOUBLE_INTEGRATOR =
      LinearSystem.of(new double[][] {{1, 1}, {0, 1}}, new double[][] {{0.5}, {1}});
  static final double[][] POSITION = {{1, 0}};

  private Plants() {}

  /** The example of the paper, with its regular polygon of 48 normals. */
  public static TubeMpcBuilder paper() {
    return doubleIntegrator().normals(Normals.polygon(48));
  }

  /** The same with the default tube. */
  public static TubeMpcBuilder doubleIntegrator() {
    return TubeMpc.builder(DOUBLE_INTEGRATOR)
        .stateLimits(Box.symmetric(10, 2))
        .inputLimits(Box.symmetric(1))
        .disturbance(Box.symmetric(0.1, 0.1))
        .cost(1, 1)
        .horizon(12);
  }

  public static Random random(long seed) {
    return new Random(new SplittableRandom(seed).nextLong());
  }

  public static double[] gaussian(Random random, int length) {
    return DoubleStream.generate(random::nextGaussian).limit(length).toArray();
  }

  public static double[][] gaussian(Random random, int rows, int columns) {
    return Stream.generate(() -> gaussian(random, columns)).limit(rows).toArray(double[][]::new);
  }

  /** A box around the origin whose sides lie between 0.3 and 1 times the size. */
  public static Box box(Random random, int n, double size) {
    return Box.of(
        random.doubles(n, -size, -0.3 * size).toArray(),
        random.doubles(n, 0.3 * size, size).toArray());
  }

  /** A possibly unstable plant of 1 to 4 states with limits of every kind, and a tiny W. */
  public static TubeMpcBuilder any(Random random) {
    int n = random.nextInt(1, 5);
    int m = random.nextInt(1, 3);
    double[][] a = gaussian(random, n, n);
    a = Matrices.scale(random.nextDouble(0.6, 1.15) / Decompositions.spectralRadius(a), a);
    Box states = box(random, n, 10);
    double[] lower = states.lower();
    lower[0] = random.nextInt(4) == 0 ? Double.NEGATIVE_INFINITY : lower[0];
    TubeMpcBuilder builder =
        TubeMpc.builder(LinearSystem.of(a, gaussian(random, n, m)))
            .stateLimits(Box.of(lower, states.upper()))
            .inputLimits(box(random, m, 2))
            .disturbance(box(random, n, 1e-6))
            .cost(1, random.nextDouble(0.1, 5))
            .horizon(random.nextInt(1, 10))
            .anchor(random.nextBoolean() ? Anchor.OPTIMIZED : Anchor.PROPAGATED);
    if (random.nextInt(3) == 0) {
      builder.mixedLimits(Polytope.of(gaussian(random, 2, n + m), new double[] {6, 8}));
    }
    return random.nextInt(3) == 0 ? builder.inputRateLimits(box(random, m, 1.5)) : builder;
  }

  /** Returns the factor on a design's uncertainty at which its tube fills some limit. */
  public static double fullScale(TubeDesign design) {
    return design.margins().stream()
        .mapToDouble(margin -> margin.bound() / Math.max(margin.amount(), 1e-300))
        .min()
        .orElseThrow();
  }

  public static Box scaled(ConvexSet set, double factor) {
    Box box = set.boundingBox();
    return Box.of(Vectors.scaled(factor, box.lower()), Vectors.scaled(factor, box.upper()));
  }

  /** Returns a design whose W takes the given share of the tightest limit. */
  public static TubeDesign filling(TubeMpcBuilder builder, double share) {
    TubeDesign tiny = builder.design();
    return builder.disturbance(scaled(tiny.disturbance(), share * fullScale(tiny))).design();
  }

  /** Returns a state near the edge of the region from which plans exist. */
  public static double[] hardStart(Random random, TubeMpc controller) {
    double[] x = Vectors.scaled(30, gaussian(random, controller.design().system().stateCount()));
    for (int tries = 0; tries < 200 && controller.findObstacle(x).isPresent(); tries++) {
      Vectors.scale(0.9, x, x);
    }
    return x;
  }

  public static double[] vertex(Random random, ConvexSet set) {
    double[] point = new double[set.dimension()];
    set.supportPoint(gaussian(random, point.length), point);
    return point;
  }
}
