package org.tubempc.simulator.internal.matrix;

import java.util.BitSet;

/** A matrix of a declared size, which a file fills entry by entry. The rest is zero. */
final class Entries {
  /** The entry at a row and a column, both counted from 0. */
  interface Formula {
    double at(int row, int column);
  }

  private final MatrixSource source;
  private final double[][] rows;
  private final BitSet given = new BitSet();

  Entries(MatrixSource source, long height, long width) {
    if (height <= 0 || width <= 0) {
      throw source.error("has no numbers");
    }
    source.requireRoom(height, width);
    this.source = source;
    rows = new double[(int) height][(int) width];
  }

  /** Sets one entry. Its row and column count from 1, as they do in files. */
  void set(int row, int column, double value) {
    if (row < 1 || row > rows.length || column < 1 || column > rows[0].length) {
      throw error(row, column, "outside its size of " + rows.length + " x " + rows[0].length);
    }
    int index = (row - 1) * rows[0].length + column - 1;
    if (given.get(index) || Double.isNaN(value)) {
      throw error(row, column, given.get(index) ? "twice" : "as NaN");
    }
    given.set(index);
    rows[row - 1][column - 1] = value;
  }

  private RuntimeException error(int row, int column, String how) {
    return source.error("gives the entry (" + row + ", " + column + ") " + how);
  }

  /** Sets all entries in the order of the rows, and returns them. */
  double[][] fill(Formula formula) {
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        set(i + 1, j + 1, formula.at(i, j));
      }
    }
    return rows;
  }

  double[][] rows() {
    return rows;
  }
}
