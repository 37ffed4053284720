package org.tubempc;

import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Ellipsoid;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.VertexHull;
import org.tubempc.sets.Zonotope;

/** Seeded plants and sets for property tests. */
public final class Randoms {
  public static final int SET_KINDS = 9;

  private final Random random;

  public Randoms(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
  }

  public int between(int least, int most) {
    return least + random.nextInt(most - least + 1);
  }

  public double between(double least, double most) {
    return random.nextDouble(least, most);
  }

  public double[] vector(int length) {
    return DoubleStream.generate(random::nextGaussian).limit(length).toArray();
  }

  public double[] positive(int length) {
    return random.doubles(length, 0.2, 1.5).toArray();
  }

  public double[][] matrix(int rows, int columns) {
    return Stream.generate(() -> vector(columns)).limit(rows).toArray(double[][]::new);
  }

  public double[][] stable(int n, double radius) {
    double[][] a = matrix(n, n);
    return Matrices.scale(radius / Decompositions.spectralRadius(a), a);
  }

  /** Returns both signs of the axes and some random rows. */
  public double[][] boundingNormals(int n, int extra) {
    return Matrices.above(matrix(extra, n), Directions.axes(n).rows());
  }

  public Box box(int n) {
    return Box.of(Vectors.negated(positive(n)), positive(n));
  }

  /** Kinds 0 to 5 have an interior, 6 and 7 are flat, and 8 is far from the origin. */
  public ConvexSet set(int kind, int n) {
    return switch (kind) {
      case 0 -> box(n);
      case 1 -> Polytope.of(boundingNormals(n, n), positive(3 * n));
      case 2 -> VertexHull.of(matrix(2 * n + 2, n));
      case 3 -> Zonotope.of(vector(n), matrix(n + 2, n));
      case 4 ->
          Ellipsoid.of(vector(n), Matrices.congruence(matrix(n + 1, n), Matrices.identity(n + 1)));
      case 5 -> MinkowskiSum.of(box(n), set(4, n));
      case 6 -> LinearImage.of(matrix(n, (n + 1) / 2), box((n + 1) / 2));
      case 7 -> VertexHull.of(new double[][] {new double[n], vector(n)});
      default -> Zonotope.of(Vectors.scaled(1000, vector(n)), matrix(n, n));
    };
  }

  /** Returns factors from 1e-4 to 1e4, with both extremes if there is room. */
  public double[] units(int n) {
    double[] units = random.doubles(n, -4, 4).map(exponent -> Math.pow(10, exponent)).toArray();
    units[0] = 1e-4;
    units[n - 1] = 1e4;
    return units;
  }
}
