package org.tubempc.mpc.internal.qp;

/** Rows a.y <= b of a least-distance problem, which are written out only when they are needed. */
public interface Inequalities {
  /** Marks the absence of a row. */
  int NONE = -1;

  /**
   * Returns a row that y violates by more than the row's own tolerance and the given distance, or
   * {@link #NONE}. The worse the violation, the fewer iterations follow.
   */
  int violatedRow(double[] y, double distance);

  /** Writes a of a row to all of out: of length 1, or zero. */
  void normal(int row, double[] out);

  /** Returns b of a row. */
  double bound(int row);
}
