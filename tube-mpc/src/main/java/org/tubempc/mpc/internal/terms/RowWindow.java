package org.tubempc.mpc.internal.terms;

import java.util.Arrays;
import org.tubempc.internal.Matrices;

/** A table with a row for each of the next steps, of which each step uses up one. */
public final class RowWindow {
  private double[][] rows = new double[0][];
  private int count;

  /** The steps since the table was given. */
  private int present;

  /** Copies a table, which may have no rows. Only more or other rows than before take memory. */
  public void set(double[][] table) {
    count = table.length;
    present = 0;
    if (count > 0) {
      if (count > rows.length || table[0].length != rows[0].length) {
        rows = new double[count][table[0].length];
      }
      Matrices.place(table, 0, 0, rows);
    }
  }

  void clear() {
    count = 0;
    present = 0;
  }

  /** Returns whether it has no row. */
  public boolean isEmpty() {
    return count == 0;
  }

  /** Returns how many rows are not used up. */
  int remaining() {
    return Math.max(0, count - present);
  }

  /** Returns how many steps have been taken since the table was given. */
  int present() {
    return present;
  }

  /**
   * Returns the row for some steps after the next one. The last row holds. The array is its own.
   */
  public double[] row(int ahead) {
    return rows[Math.max(0, Math.min(count - 1, present + ahead))];
  }

  void advance() {
    present += count > 0 && present < Integer.MAX_VALUE / 2 ? 1 : 0;
  }

  /** Returns whether another window has the same rows for the next steps. Neither may be empty. */
  boolean startsLike(RowWindow other, int steps) {

    for (int k = 0; k < steps; k++) {
      if (!Arrays.equals(row(k), other.row(k))) {
        return false;
      }
    }
    return true;
  }

  void copyFrom(RowWindow other) {
    rows = Matrices.copy(other.rows);
    count = other.count;
    present = other.present;
  }
}
