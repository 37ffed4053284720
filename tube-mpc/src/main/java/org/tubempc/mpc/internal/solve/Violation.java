package org.tubempc.mpc.internal.solve;

import org.tubempc.mpc.internal.qp.Inequalities;

/** The answer of a scan, written in place so that a scan allocates nothing. */
final class Violation {
  /**
   * The row that is violated most, or {@link Inequalities#NONE} if none is beyond the threshold.
   */
  int row;

  /** Its violation as a distance in the space of the variables, or else that threshold. */
  double distance;

  /** Whether any row is violated at all, however little. */
  boolean any;

  /** Starts a scan that overlooks violations up to a threshold. */
  void clear(double threshold) {
    row = Inequalities.NONE;
    distance = threshold;
    any = false;
  }
}
