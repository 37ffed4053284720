package org.tubempc.sets;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Vectors;

/**
 * Decides whether a point is outside a compact set, from support points alone, by Wolfe's
 * nearest-point method (1976). "Outside" always rests on a separating plane. One thread owns an
 * instance, and a test allocates nothing.
 */
public final class Membership {
  /** The relative distance outside a set that counts as inside, unless the caller says. */
  static final double DEFAULT_TOLERANCE = 1e-10;

  private static final double DEPENDENCE_TOLERANCE = 1e-13;

  private final int n;

  /** Points of the set, relative to the tested point and scaled, whose hull holds the nearest. */
  private final double[][] corral;

  private final double[] weight;
  private final double[] affineWeight;
  private final double[][] orthogonal;
  private final double[][] triangle;
  private final double[] nearest;
  private final double[] direction;
  private final double[] inverseScale;
  private int size;

  /** The set of the last test, and its bounding box. */
  private @Nullable ConvexSet measured;

  private final double[] lower;
  private final double[] upper;

  /** Creates a workspace for the given dimension. */
  public Membership(int dimension) {
    n = Checks.inRange("dimension", dimension, 1, Integer.MAX_VALUE);
    lower = new double[n];
    upper = new double[n];
    corral = new double[n + 2][n];
    weight = new double[n + 2];
    affineWeight = new double[n + 2];
    orthogonal = new double[n + 2][n];
    triangle = new double[n + 2][n + 2];
    nearest = new double[n];
    direction = new double[n];
    inverseScale = new double[n];
  }

  /** Tests one point, with a tolerance relative to the size of the set's coordinates. */
  static boolean contains(ConvexSet set, double[] point, double tolerance) {
    int n = set.dimension();
    Checks.finite("point", point, n);
    if (ConvexSets.isEmpty(set)) {
      return false;
    }
    ConvexSets.requireCompact("set", set, n);
    Box box = set.boundingBox();
    double[] slack = new double[n];
    Arrays.setAll(slack, j -> tolerance * Math.max(Math.abs(box.lower(j)), Math.abs(box.upper(j))));
    return !new Membership(n).isOutside(set, point, slack);
  }

  /**
   * Returns whether the box point +- slack misses a set that is bounded and not empty. Tests
   * against the same set as the last one are quicker.
   */
  public boolean isOutside(ConvexSet set, double[] point, double[] slack) {
    Checks.count("point", "entries", point.length, n);
    Checks.count("slack", "entries", slack.length, n);
    if (set != measured) {
      measure(set);
    }
    for (int j = 0; j < n; j++) {
      if (point[j] - slack[j] > upper[j] || point[j] + slack[j] < lower[j]) {
        return true;
      }
    }
    if (set instanceof Box) {
      return false;
    }
    if (set instanceof Polytope polytope) {
      return breaksRow(polytope, point, slack);
    }
    for (int j = 0; j < n; j++) {
      double width = upper[j] - lower[j];
      inverseScale[j] = width > slack[j] ? 1 / width : 0;
    }
    return isSeparated(set, point, slack);
  }

  private void measure(ConvexSet set) {
    Checks.count("set", "dimensions", set.dimension(), n);
    for (int j = 0; j < n; j++) {
      lower[j] = ConvexSets.lower(set, j);
      upper[j] = ConvexSets.upper(set, j);
    }
    measured = set;
  }

  private boolean breaksRow(Polytope polytope, double[] point, double[] slack) {
    for (int i = 0; i < polytope.rowCount(); i++) {
      double least = 0;
      for (int j = 0; j < n; j++) {
        least += polytope.normal(i, j) * point[j] - Math.abs(polytope.normal(i, j)) * slack[j];
      }
      if (least > polytope.offset(i)) {
        return true;
      }
    }
    return false;
  }

  private boolean isSeparated(ConvexSet set, double[] point, double[] slack) {
    size = 0;
    Arrays.fill(nearest, 1);
    double distance = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < 100 + 20 * n && size <= n; iteration++) {
      for (int j = 0; j < n; j++) {
        direction[j] = -nearest[j] * inverseScale[j];
      }
      double[] added = corral[size];
      set.supportPoint(direction, added);
      for (int j = 0; j < n; j++) {
        added[j] = (added[j] - point[j]) * inverseScale[j];
      }
      if (Vectors.dot(nearest, added)
          > Vectors.absDot(direction, slack) + 1e-15 * Vectors.norm(nearest)) {
        return true;
      }
      weight[size] = size == 0 ? 1 : 0;
      size++;
      if (!moveToNearestInHull()) {
        return false;
      }
      double closer = Vectors.norm(nearest);
      if (closer >= distance || closer <= DEPENDENCE_TOLERANCE) {
        return false;
      }
      distance = closer;
    }
    return false;
  }

  /** Wolfe's minor cycles. Returns false if the newest point adds no dimension to the corral. */
  private boolean moveToNearestInHull() {
    while (findNearestInAffineHull()) {
      int leaving = -1;
      double step = 1;
      for (int k = 0; k < size; k++) {
        if (affineWeight[k] < 0 && weight[k] / (weight[k] - affineWeight[k]) <= step) {
          step = weight[k] / (weight[k] - affineWeight[k]);
          leaving = k;
        }
      }
      for (int k = 0; k < size; k++) {
        weight[k] += step * (affineWeight[k] - weight[k]);
      }
      if (leaving < 0) {
        return true;
      }
      size--;
      Vectors.copy(corral[size], corral[leaving]);
      weight[leaving] = weight[size];
    }
    return false;
  }

  // Least squares over the edges from the first point, by Gram-Schmidt.
  private boolean findNearestInAffineHull() {
    Vectors.copy(corral[0], nearest);
    for (int k = 1; k < size; k++) {
      double[] edge = orthogonal[k];
      Vectors.copy(corral[k], edge);
      Vectors.addScaled(-1, corral[0], edge);
      for (int i = 1; i < k; i++) {
        triangle[i][k] = removeComponent(orthogonal[i], edge);
      }
      triangle[k][k] = Vectors.norm(edge);
      if (triangle[k][k] <= DEPENDENCE_TOLERANCE) {
        return false;
      }
      Vectors.scale(1 / triangle[k][k], edge, edge);
      affineWeight[k] = -removeComponent(edge, nearest);
    }
    affineWeight[0] = 1;
    for (int k = size - 1; k >= 1; k--) {
      // A second projection keeps the direction of a tiny remainder accurate.
      removeComponent(orthogonal[k], nearest);
      for (int i = k + 1; i < size; i++) {
        affineWeight[k] -= triangle[k][i] * affineWeight[i];
      }
      affineWeight[k] /= triangle[k][k];
      affineWeight[0] -= affineWeight[k];
    }
    return true;
  }

  private static double removeComponent(double[] unit, double[] vector) {
    double component = Vectors.dot(unit, vector);
    Vectors.addScaled(-component, unit, vector);
    return component;
  }
}
