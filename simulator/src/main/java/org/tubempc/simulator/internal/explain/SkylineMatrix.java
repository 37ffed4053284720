package org.tubempc.simulator.internal.explain;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A symmetric positive semidefinite matrix, of which each row is stored from its first entry that
 * is not zero up to the diagonal. Its Cholesky factor has the same outline, and takes its place.
 */
final class SkylineMatrix {
  /** A pivot that cancellation leaves below this share of its entry counts as zero. */
  private static final double LOST = 1e-15;

  /**
   * Each diagonal entry is raised by this share. Else the start of a mode that fades unseen would
   * show as a zero pivot many steps later, and be made huge to suit it.
   */
  private static final double REGULARISATION = 1e-14;

  private final int[] first;

  /** Entry (i, j) is at {@code start[i] + j}. */
  private final int[] start;

  private final double[] entries;

  /** Takes the first column of each row. */
  SkylineMatrix(int[] first) {
    this.first = first;
    start = new int[first.length];
    int count = 0;
    for (int i = 0; i < first.length; i++) {
      start[i] = count - first[i];
      count = Math.addExact(count, i - first[i] + 1);
    }
    entries = new double[count];
  }

  void clear() {
    Arrays.fill(entries, 0);
  }

  /** Adds weight * a a', for a sparse a whose positions ascend. */
  void addSquare(double weight, int[] position, double[] value) {
    for (int i = 0; i < value.length; i++) {
      int row = start[position[i]];
      double factor = weight * value[i];
      for (int j = 0; j <= i; j++) {
        entries[row + position[j]] += factor * value[j];
      }
    }
  }

  /**
   * Factors it as L L', and keeps the reciprocals on the diagonal. A variable that is held, or that
   * the matrix does not determine, gets a zero there, and so is zero in every solution.
   */
  void factor(IntPredicate held) {
    for (int i = 0; i < first.length; i++) {
      int row = start[i];
      double diagonal = entries[row + i];
      double pivot = (1 + REGULARISATION) * diagonal;
      for (int j = first[i]; j < i; j++) {
        int other = start[j];
        double sum = entries[row + j];
        for (int k = Math.max(first[i], first[j]); k < j; k++) {
          sum -= entries[row + k] * entries[other + k];
        }
        sum *= entries[other + j];
        entries[row + j] = sum;
        pivot -= sum * sum;
      }
      entries[row + i] = pivot > LOST * diagonal && !held.test(i) ? 1 / Math.sqrt(pivot) : 0;
    }
  }

  /** Replaces b by the solution of L L' x = b. */
  void solve(double[] b) {
    for (int i = 0; i < b.length; i++) {
      int row = start[i];
      double sum = b[i];
      for (int j = first[i]; j < i; j++) {
        sum -= entries[row + j] * b[j];
      }
      b[i] = sum * entries[row + i];
    }
    for (int i = b.length - 1; i >= 0; i--) {
      int row = start[i];
      double value = b[i] * entries[row + i];
      b[i] = value;
      for (int j = first[i]; j < i; j++) {
        b[j] -= entries[row + j] * value;
      }
    }
  }
}
