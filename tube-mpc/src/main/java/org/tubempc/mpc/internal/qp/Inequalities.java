package org.tubempc.mpc.internal.qp;

/** Rows a.y <= b of a least-distance problem, which are written out only when they are needed. */
public interface Inequalities {
  /** Marks the absence of a row. */
  int NONE = -1;

  /**
   * Returns a row that y violates by more than the row's own tolerance and the given distance, or
   * {@link #NONE}. The worse the violation, the fewer iterations follow.
   *
   * @param length y is zero from here on
   * @param active the rows that y is on, near which a violated one is likely
   */
  int violatedRow(double[] y, int length, double distance, ActiveRows active);

  /**
   * Writes a of a row, of length 1 or less, to the start of out. Returns how many entries that
   * took: the others count as zero, whatever out holds there.
   */
  int normal(int row, double[] out);

  /** Returns b of a row. */
  double bound(int row);

  /** Returns by how much a row may be missed if it contradicts others. */
  default double allowance(int row) {
    return 0;
  }
}
