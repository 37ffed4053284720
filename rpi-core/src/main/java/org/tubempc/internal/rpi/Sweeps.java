package org.tubempc.internal.rpi;

import org.tubempc.internal.lp.Bases;

/**
 * Solves q = Hq + d in the plane without factors, by Gauss-Seidel. A loop that spirals turns each
 * normal of a polygon the same way, so one sweep against that way follows a push for a whole turn.
 */
final class Sweeps {
  /** With fewer rows, factors are as quick. */
  private static final int LEAST_ROWS = 40;

  /** A sweep must shrink the change this much, or the method is given up. */
  private static final double LEAST_PROGRESS = 0.02;

  private static final double SETTLED = 1e-15;

  private Sweeps() {}

  /** Returns whether it found q. If every d is positive, that also shows that H contracts. */
  static boolean solve(Bases h, double[] d, double[] q) {
    int count = d.length;
    int[] normal = h.normals();
    if (count < LEAST_ROWS || normal.length != 2 * count) {
      return false;
    }
    int ahead = 0;
    for (int row = 0; row < count; row++) {
      if (!(d[row] > 0)) {
        return false;
      }
      ahead += normal[2 * row] > row ? 1 : 0;
      q[row] = d[row];
    }
    double last = Double.POSITIVE_INFINITY;
    for (int pass = 0; ; pass++) {
      double change = sweep(h, 2 * ahead > count, d, q);
      if (change * Math.min(1, change / last) <= SETTLED && pass > 0) {
        return true;
      }
      if (!(change <= LEAST_PROGRESS * last) && (pass > 1 || Double.isNaN(change))) {
        return false;
      }
      last = change;
    }
  }

  /** Returns the largest change of an offset, as a share of it. */
  private static double sweep(Bases h, boolean backwards, double[] d, double[] q) {
    int[] normal = h.normals();
    double[] weight = h.weights();
    double largest = 0;
    for (int k = 0; k < d.length; k++) {
      int row = backwards ? d.length - 1 - k : k;
      // An empty slot has the weight 0.
      double next =
          d[row]
              + weight[2 * row] * q[Math.max(0, normal[2 * row])]
              + weight[2 * row + 1] * q[Math.max(0, normal[2 * row + 1])];
      if (!(next - q[row] <= largest * next)) {
        largest = (next - q[row]) / next;
      }
      q[row] = next;
    }
    return largest;
  }
}
