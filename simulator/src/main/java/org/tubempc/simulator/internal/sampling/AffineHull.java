package org.tubempc.simulator.internal.sampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** A box around a set, turned to lie in the set's own plane and to fit it closely. */
final class AffineHull {
  private static final double FLAT = 1e-7;

  private final double[] corner;
  private final double[][] edges;

  AffineHull(ConvexSet set) {
    int n = set.dimension();
    double[] weight = inverseWidths(set);
    double[] width = Arrays.stream(weight).map(value -> value == 0 ? 0 : 1 / value).toArray();
    double[][] axes = spanningAxes(set, weight);
    corner = extreme(set, new double[n]);
    edges = new double[axes.length][];
    for (int k = 0; k < axes.length; k++) {
      double[] measure = Vectors.times(axes[k], weight);
      double[] step = Vectors.times(axes[k], width);
      double lowest = -set.support(Vectors.negated(measure));
      Vectors.addScaled(lowest - Vectors.dot(measure, corner), step, corner);
      edges[k] = Vectors.scaled(set.support(measure) - lowest, step);
    }
  }

  /** Returns a corner of the box. */
  double[] corner() {
    return corner.clone();
  }

  /** Returns the box's edges, one a row. There are as many as the set has dimensions. */
  double[][] edges() {
    return Arrays.stream(edges).map(double[]::clone).toArray(double[][]::new);
  }

  /** Returns 1 over the width of a set along each axis, and 0 where it has none. */
  static double[] inverseWidths(ConvexSet set) {
    Box box = set.boundingBox();
    return IntStream.range(0, set.dimension())
        .mapToDouble(j -> box.upper(j) - box.lower(j))
        .map(width -> width > 0 ? 1 / width : 0)
        .toArray();
  }

  // Each direction across all that is known either finds a new chord, or shows the set flat there.
  private static double[][] spanningAxes(ConvexSet set, double[] weight) {
    int n = weight.length;
    double[][] known = new double[n][n];
    List<double[]> axes = new ArrayList<>();
    for (int k = 0; k < n; k++) {
      double[] across = Decompositions.nullSpace(known)[0];
      double[] direction = Vectors.times(across, weight);
      double[] chord = extreme(set, direction);
      Vectors.addScaled(-1, extreme(set, Vectors.negated(direction)), chord);
      double[] axis = Vectors.times(chord, weight);
      if (Vectors.dot(axis, across) <= FLAT) {
        known[k] = across;
        continue;
      }
      for (double[] earlier : axes) {
        Vectors.addScaled(-Vectors.dot(earlier, axis), earlier, axis);
      }
      known[k] = Vectors.scaled(1 / Vectors.norm(axis), axis);
      axes.add(known[k]);
    }
    return axes.size() == n
            && volume(set, Matrices.identity(n), weight) <= volume(set, known, weight)
        ? Matrices.identity(n)
        : axes.toArray(double[][]::new);
  }

  private static double volume(ConvexSet set, double[][] axes, double[] weight) {
    return Arrays.stream(axes)
        .map(axis -> Vectors.times(axis, weight))
        .mapToDouble(c -> Math.log(set.support(c) + set.support(Vectors.negated(c))))
        .sum();
  }

  private static double[] extreme(ConvexSet set, double[] direction) {
    double[] point = new double[direction.length];
    set.supportPoint(direction, point);
    return point;
  }
}
