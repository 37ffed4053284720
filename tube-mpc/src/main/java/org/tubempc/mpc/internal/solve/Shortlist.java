package org.tubempc.mpc.internal.solve;

/**
 * The rows that the last rollout found violated, each with its violation as last measured. A
 * rollout costs as much as measuring dozens of rows, so several rows are taken from each.
 */
final class Shortlist {

  private static final double STILL_LEADING = 0.5;
  private static final int CAPACITY = 64;

  private final int[] rows = new int[CAPACITY];
  private final double[] violations = new double[CAPACITY];
  private int count;

  boolean isEmpty() {
    return count == 0;
  }

  void clear() {
    count = 0;
  }

  /** Notes a row, unless the list is full. */
  void add(int row, double violation) {
    if (count < CAPACITY) {
      rows[count] = row;
      violations[count++] = violation;
    }
  }

  /** Returns the position of the row that was worst, if that was above a floor, or -1. */
  int worstAbove(double floor) {
    int found = -1;
    double worst = floor;
    for (int k = 0; k < count; k++) {
      if (violations[k] > worst) {
        worst = violations[k];
        found = k;
      }
    }
    return found;
  }

  int row(int position) {
    return rows[position];
  }

  /** Takes a row's present violation. Returns whether it still leads, and has left the list. */
  boolean settle(int position, double violation) {
    if (violation > 0 && violation < STILL_LEADING * violations[position]) {
      violations[position] = violation;
      return false;
    }
    count--;
    rows[position] = rows[count];
    violations[position] = violations[count];
    return true;
  }
}
