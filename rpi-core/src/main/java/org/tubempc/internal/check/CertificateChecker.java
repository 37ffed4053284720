package org.tubempc.internal.check;

/**
 * Checks the conditions of Theorem 1 in Trodden's paper by plain arithmetic. It shares no code with
 * the solvers, so that a fault of theirs cannot hide here too.
 *
 * <p>Every test is relative to the size of the terms in it, and NaN fails it.
 */
public final class CertificateChecker {
  private static final double TOLERANCE = 1e-9;

  private final int[] start;
  private final int[] column;
  private final double[] value;

  /** Reads, without copying, a matrix H in compressed rows. Entries that are zero are skipped. */
  public CertificateChecker(int[] start, int[] column, double[] value) {
    this.start = start;
    this.column = column;
    this.value = value;
  }

  /**
   * Returns whether H >= 0 and HF = PA. With A = I this is the condition MF = P.
   *
   * @param scale the size of each coordinate, which lets a negligible entry be rounding noise;
   *     zeros hold every entry to its own size
   */
  public boolean combines(double[][] f, double[][] p, double[][] a, double[] scale) {

    for (int i = 0; i < p.length; i++) {
      if (!rowCombines(i, f, p[i], a, scale)) {
        return false;
      }
    }
    return true;
  }

  /** Returns the same for one row of H and its normal. */
  public boolean rowCombines(int i, double[][] f, double[] normal, double[][] a, double[] scale) {
    for (int slot = start[i]; slot < start[i + 1]; slot++) {
      if (!(value[slot] >= 0)) {
        return false;
      }
    }
    double rowSize = 0;
    for (int k = 0; k < scale.length; k++) {
      rowSize += Math.abs(normal[k]) * scale[k];
    }
    for (int k = 0; k < a.length; k++) {
      double residual = 0;
      double size = rowSize == 0 ? 0 : rowSize / scale[k];
      for (int j = 0; j < a.length; j++) {
        residual += normal[j] * a[j][k];
        size += Math.abs(normal[j] * a[j][k]);
      }
      for (int slot = start[i]; slot < start[i + 1]; slot++) {
        if (value[slot] != 0) {
          residual -= value[slot] * f[column[slot]][k];
        }
      }
      if (!(Math.abs(residual) <= TOLERANCE * size)) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether Hx + d <= q. */
  public boolean bounds(double[] x, double[] d, double[] q) {
    for (int i = 0; i < q.length; i++) {
      double sum = d[i];
      double size = Math.abs(d[i]);
      for (int slot = start[i]; slot < start[i + 1]; slot++) {
        if (value[slot] != 0) {
          double term = value[slot] * x[column[slot]];
          sum += term;
          size += Math.abs(term);
        }
      }
      if (!(sum - q[i] <= TOLERANCE * size && size < Double.POSITIVE_INFINITY)) {
        return false;
      }
    }
    return true;
  }
}
