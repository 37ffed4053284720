package org.tubempc.internal.lp;

import java.util.Arrays;
import org.tubempc.internal.Vectors;

/**
 * Dual solutions of a family of support LPs: a sparse matrix H >= 0 whose row i combines normals
 * into objective i. Each row is a proof of an upper bound, and the warm start of its LP.
 */
public final class Bases {
  /** Marks a slot that holds no normal. Its weight is zero. */
  public static final int NONE = -1;

  /** Row i owns the slots from start[i] up to start[i + 1]. */
  final int[] start;

  /** The normal in each slot. */
  final int[] normal;

  /** Its multiplier. */
  final double[] weight;

  /** Creates empty rows on a layout, which is shared and never changed. */
  public Bases(int[] start) {
    this.start = start;
    normal = new int[start[start.length - 1]];
    weight = new double[normal.length];
    Arrays.fill(normal, NONE);
  }

  /** Creates empty rows of equal width. */
  public static Bases uniform(int rows, int width) {
    int[] start = new int[rows + 1];
    for (int i = 0; i <= rows; i++) {
      start[i] = i * width;
    }
    return new Bases(start);
  }

  /** Returns where each row's slots start, and then their count. It must not be changed. */
  public int[] starts() {
    return start;
  }

  /**
   * Returns the normal in each slot. The array is this object's own, so writing to it changes H.
   */
  public int[] normals() {
    return normal;
  }

  /** Returns the multiplier in each slot, on the same terms. */
  public double[] weights() {
    return weight;
  }

  /** Returns the number of rows. */
  public int rowCount() {
    return start.length - 1;
  }

  /** Returns H_row . q. */
  public double bound(int row, double[] q) {
    int first = start[row];
    // Most rows are links of a chain, for which starting a loop would take longer than the sum.
    if (start[row + 1] == first + 1) {
      return weight[first] == 0 ? 0 : weight[first] * q[normal[first]];
    }
    double sum = 0;
    for (int slot = first; slot < start[row + 1]; slot++) {
      if (weight[slot] != 0) {
        sum += weight[slot] * q[normal[slot]];
      }
    }
    return sum;
  }

  /** Returns whether a row holds no normal. */
  public boolean isBlank(int row) {
    for (int slot = start[row]; slot < start[row + 1]; slot++) {
      if (normal[slot] != NONE) {
        return false;
      }
    }
    return true;
  }

  /** Empties a row. */
  public void clear(int row) {
    Arrays.fill(normal, start[row], start[row + 1], NONE);
    Arrays.fill(weight, start[row], start[row + 1], 0);
  }

  /** Returns an independent copy. */
  public Bases copy() {
    var copy = new Bases(start);
    copy.copyFrom(this);
    return copy;
  }

  /** Copies bases of the same layout. */
  public void copyFrom(Bases other) {
    System.arraycopy(other.normal, 0, normal, 0, normal.length);
    Vectors.copy(other.weight, weight);
  }

  /** Returns whether bases of the same layout are equal to these, bit for bit. */
  public boolean sameAs(Bases other) {
    return Arrays.equals(normal, other.normal) && Arrays.equals(weight, other.weight);
  }
}
