package org.tubempc.simulator.internal.report;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.Polytope;

/** The least and the largest value of each coordinate of a set. Its arrays are never changed. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Bounds(double[] lower, double[] upper) {
  /** A value counts as inside up to this share of the numbers compared. */
  private static final double TOLERANCE = 1e-9;

  static Bounds everything(int dimension) {
    double[] upper = Vectors.filled(dimension, Double.POSITIVE_INFINITY);
    return new Bounds(Vectors.negated(upper), upper);
  }

  static Bounds of(ConvexSet set) {
    Bounds bounds = everything(set.dimension());
    if (!(set instanceof Polytope polytope && bounds.narrowToBox(polytope))) {
      Arrays.setAll(bounds.lower, j -> ConvexSets.lower(set, j));
      Arrays.setAll(bounds.upper, j -> ConvexSets.upper(set, j));
    }
    return bounds;
  }

  /** Reads rows that are on one coordinate each, which takes no LP. Returns whether all are. */
  private boolean narrowToBox(Polytope set) {
    double[][] rows = set.normals();
    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      int[] used = IntStream.range(0, row.length).filter(j -> row[j] != 0).toArray();
      if (used.length != 1) {
        return false;
      }
      int j = used[0];
      if (row[j] > 0) {
        upper[j] = Math.min(upper[j], set.offset(i) / row[j]);
      } else {
        lower[j] = Math.max(lower[j], 0 + set.offset(i) / row[j]);
      }
    }
    return true;
  }

  Bounds plus(Bounds other) {
    return new Bounds(Vectors.plus(lower, other.lower), Vectors.plus(upper, other.upper));
  }

  Bounds plus(double[] point) {
    return plus(new Bounds(point, point));
  }

  /** Returns the bounds of M times this box. */
  Bounds image(double[][] map) {
    var image = new Bounds(new double[map.length], new double[map.length]);
    for (int i = 0; i < map.length; i++) {
      for (int j = 0; j < lower.length; j++) {
        image.lower[i] += map[i][j] * (map[i][j] > 0 ? lower[j] : upper[j]);
        image.upper[i] += map[i][j] * (map[i][j] > 0 ? upper[j] : lower[j]);
      }
    }
    return image;
  }

  Bounds intersect(Bounds other) {
    Bounds both = everything(lower.length);
    Arrays.setAll(both.lower, j -> Math.max(lower[j], other.lower[j]));
    Arrays.setAll(both.upper, j -> Math.min(upper[j], other.upper[j]));
    return both;
  }

  boolean excludes(int coordinate, double value) {
    double slack = TOLERANCE * Math.abs(value);
    return value < lower[coordinate] - slack || value > upper[coordinate] + slack;
  }

  boolean holds(double[] point) {
    return IntStream.range(0, lower.length).noneMatch(j -> excludes(j, point[j]));
  }

  boolean holds(Bounds other) {
    return holds(other.lower) && holds(other.upper);
  }
}
