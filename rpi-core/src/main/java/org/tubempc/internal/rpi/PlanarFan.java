package org.tubempc.internal.rpi;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;

/**
 * Plane normals in order of angle, which gives H in closed form. Only ratios and cross products are
 * compared, so the units of the two states do not matter.
 */
final class PlanarFan {
  private static final double PARALLEL_TOLERANCE = 1e-14;
  private static final int NEARBY = 8;

  private final double[][] normals;
  private final int[] order;

  /**
   * The sort keys, in order, of the normals with an angle in [0, pi), which come first, and of the
   * rest.
   */
  private final double[] upperSlopes;

  private final double[] lowerSlopes;

  PlanarFan(double[][] normals) {
    this.normals = normals;
    order = new int[normals.length];
    upperSlopes = sortHalf(true, 0);
    lowerSlopes = sortHalf(false, upperSlopes.length);
    requireBounding();
  }

  /** Writes one half plane's part of the order, and returns its keys. */
  private double[] sortHalf(boolean upper, int first) {
    int[] members = new int[normals.length - first];
    double[] slopes = new double[members.length];
    int count = 0;
    for (int i = 0; i < normals.length; i++) {
      if (isUpper(normals[i][0], normals[i][1]) == upper) {
        members[count] = i;
        slopes[count++] = slope(normals[i][0], normals[i][1]);
      }
    }
    double[] sorted = Arrays.copyOf(slopes, count);
    int[] ascending = Vectors.ascendingOrder(sorted);
    for (int k = 0; k < count; k++) {
      order[first + k] = members[ascending[k]];
      sorted[k] = slopes[ascending[k]];
    }
    return sorted;
  }

  private static boolean isUpper(double x, double y) {
    return y > 0 || (y == 0 && x > 0);
  }

  /** Returns a number that grows with the angle within each half plane. */
  private static double slope(double x, double y) {
    return y == 0 ? Double.NEGATIVE_INFINITY : -x / y;
  }

  // The set is bounded exactly when neighbours are always less than half a turn apart.
  private void requireBounding() {
    boolean oneSided = upperSlopes.length == 0 || lowerSlopes.length == 0;
    for (int last : new int[] {order.length - 1, upperSlopes.length - 1}) {
      double[] from = normals[order[last]];
      double[] to = normals[order[(last + 1) % order.length]];
      double cross = from[0] * to[1] - from[1] * to[0];
      boolean opposed = Vectors.dot(from, to) < 0;
      if (oneSided
          || (opposed
              ? cross <= 1e-15 * Math.abs(from[0] * to[1])
              : cross < -1e-15 * Math.abs(from[0] * to[1]))) {
        throw Template.unbounded(new double[] {0 - from[1], from[0]});
      }
    }
  }

  /** Returns H, whose row i combines the normals on either side of P_i A. */
  Bases bases(double[][] a) {
    var bases = Bases.uniform(normals.length, 2);
    int next = 0;
    for (int i = 0; i < normals.length; i++) {
      double x = normals[i][0] * a[0][0] + normals[i][1] * a[1][0];
      double y = normals[i][0] * a[0][1] + normals[i][1] * a[1][1];
      if (x != 0 || y != 0) {
        next = firstBeyond(x, y, next);
        int before = order[next == 0 ? order.length - 1 : next - 1];
        combine(x, y, before, order[next == order.length ? 0 : next], bases, 2 * i);
      }
    }
    return bases;
  }

  private int firstBeyond(double x, double y, int last) {
    return isUpper(x, y)
        ? countNear(slope(x, y), upperSlopes, last)
        : upperSlopes.length + countNear(slope(x, y), lowerSlopes, last - upperSlopes.length);
  }

  // The images of neighbouring normals are near each other, so a few steps mostly find the place.
  private static int countNear(double key, double[] sorted, int guess) {
    int count = Math.max(0, Math.min(sorted.length, guess));
    for (int step = 0; step < NEARBY; step++) {
      if (count < sorted.length && sorted[count] <= key) {
        count++;
      } else if (count > 0 && sorted[count - 1] > key) {
        count--;
      } else {
        return count;
      }
    }
    return Vectors.countUpTo(key, sorted);
  }

  // One weight is a ratio of cross products and the other takes up the rest. That keeps the
  // residual at rounding level even when the two normals almost coincide.
  private void combine(double x, double y, int before, int after, Bases bases, int slot) {
    double[] u = normals[before];
    double[] v = normals[after];
    boolean alongBefore = isAlong(u, x, y);
    if (alongBefore || isAlong(v, x, y)) {
      double[] only = alongBefore ? u : v;
      bases.normals()[slot] = alongBefore ? before : after;
      bases.weights()[slot] = (x * only[0] + y * only[1]) / Vectors.dot(only, only);
      return;
    }
    double second = (u[0] * y - u[1] * x) / (u[0] * v[1] - u[1] * v[0]);
    boolean useX =
        u[1] == 0
            || Math.abs(u[0]) * (Math.abs(y) + second * Math.abs(v[1]))
                > Math.abs(u[1]) * (Math.abs(x) + second * Math.abs(v[0]));
    double first = useX ? (x - second * v[0]) / u[0] : (y - second * v[1]) / u[1];
    bases.normals()[slot] = before;
    bases.weights()[slot] = Math.max(0, first);
    bases.normals()[slot + 1] = after;
    bases.weights()[slot + 1] = second;
  }

  private static boolean isAlong(double[] normal, double x, double y) {
    return Math.abs(normal[0] * y - normal[1] * x) <= PARALLEL_TOLERANCE * Math.abs(normal[0] * y)
        && normal[0] * x + normal[1] * y > 0;
  }
}
