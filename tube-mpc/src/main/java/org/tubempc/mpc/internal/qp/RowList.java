package org.tubempc.mpc.internal.qp;

/** Rows that a solve should start from. */
public final class RowList {
  /** The list without a row, which has no room for one. */
  public static final RowList EMPTY = new RowList(-1);

  private final int[] rows;
  private final double[] multipliers;
  private int count;

  /** Creates an empty list for a problem with so many variables. */
  public RowList(int variables) {
    rows = new int[variables + 1];
    multipliers = new double[rows.length];
  }

  /** Empties the list. */
  public void clear() {
    count = 0;
  }

  /** Appends a row, unless it is {@link Inequalities#NONE}. */
  public void add(int row, double multiplier) {
    if (row != Inequalities.NONE) {
      multipliers[count] = multiplier;
      rows[count++] = row;
    }
  }

  /** Returns the number of rows. */
  public int count() {
    return count;
  }

  /** Returns one of them. */
  public int get(int position) {
    return rows[position];
  }

  double multiplier(int position) {
    return multipliers[position];
  }

  /** Replaces one of them. {@link Inequalities#NONE} leaves a gap, which a solve skips. */
  public void set(int position, int row) {
    rows[position] = row;
  }

  /** Becomes a copy of a list for the same problem. */
  public void copyFrom(RowList other) {
    if (other == this) {
      return;
    }
    System.arraycopy(other.rows, 0, rows, 0, other.count);
    System.arraycopy(other.multipliers, 0, multipliers, 0, other.count);
    count = other.count;
  }

  int positionOf(int row) {
    for (int k = 0; k < count; k++) {
      if (rows[k] == row) {
        return k;
      }
    }
    return -1;
  }

  /** Sorts the rows by number, but puts those before a first one last. It is mostly so already. */
  public void sortFrom(int first) {
    for (int k = 1; k < count; k++) {
      int row = rows[k];
      double multiplier = multipliers[k];
      int place = k;
      for (;
          place > 0 && Integer.compareUnsigned(rows[place - 1] - first, row - first) > 0;
          place--) {
        rows[place] = rows[place - 1];
        multipliers[place] = multipliers[place - 1];
      }
      rows[place] = row;
      multipliers[place] = multiplier;
    }
  }
}
