package org.tubempc.mpc.internal.solve;

import java.util.List;

/**
 * Rows of a step's problem that cannot all hold.
 *
 * @param rows those that stand for limits, the weightiest first
 * @param length that of the variables at which the search ended
 */
public record Conflict(List<Row> rows, double length) {
  /** A limit at a stage. One on the steady state counts as at the horizon. */
  public record Row(int limit, int stage) {}
}
