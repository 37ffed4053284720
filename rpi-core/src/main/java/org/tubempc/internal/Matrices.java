package org.tubempc.internal;

import java.util.Arrays;
import org.ejml.data.DMatrix;

/** Matrices as arrays of rows. Methods that return a matrix return a new one. */
public final class Matrices {
  private Matrices() {}

  /** Returns a deep copy. */
  public static double[][] copy(double[][] a) {
    double[][] copy = new double[a.length][];
    for (int i = 0; i < a.length; i++) {
      copy[i] = a[i].clone();
    }
    return copy;
  }

  /** Returns the rows of an EJML matrix. */
  public static double[][] rows(DMatrix a) {
    double[][] rows = new double[a.getNumRows()][a.getNumCols()];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        rows[i][j] = a.get(i, j);
      }
    }
    return rows;
  }

  /** Returns I. */
  public static double[][] identity(int size) {
    return diagonal(Vectors.filled(size, 1));
  }

  /** Returns diag(entries). */
  public static double[][] diagonal(double[] entries) {
    double[][] result = new double[entries.length][];
    Arrays.setAll(result, i -> Vectors.axis(entries.length, i, entries[i]));
    return result;
  }

  /** Returns A'. */
  public static double[][] transpose(double[][] a) {
    return transpose(a, a[0].length);
  }

  /** Returns A' for an A that may have no rows. */
  public static double[][] transpose(double[][] a, int width) {
    double[][] result = new double[width][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < width; j++) {
        result[j][i] = a[i][j];
      }
    }
    return result;
  }

  /** Returns AB. */
  public static double[][] times(double[][] a, double[][] b) {
    double[][] product = new double[a.length][];
    Arrays.setAll(product, i -> times(a[i], b));
    return product;
  }

  /** Returns the row vector cA. */
  public static double[] times(double[] c, double[][] a) {
    double[] product = new double[a[0].length];
    multiply(c, a, product);
    return product;
  }

  /** Returns Ax. */
  public static double[] times(double[][] a, double[] x) {
    double[] product = new double[a.length];
    multiply(a, x, product);
    return product;
  }

  /** Writes the row vector cA to out. */
  public static void multiply(double[] c, double[][] a, double[] out) {
    Arrays.fill(out, 0);
    int i = 0;
    for (; i < a.length - 3; i += 4) {
      if (c[i] != 0 || c[i + 1] != 0 || c[i + 2] != 0 || c[i + 3] != 0) {
        Scans.addFour(c, i, 1, a, i, a[i].length, out);
      }
    }
    for (; i < a.length; i++) {
      if (c[i] != 0) {
        Vectors.addScaled(c[i], a[i], out);
      }
    }
  }

  /** Writes Ax to the start of out. */
  public static void multiply(double[][] a, double[] x, double[] out) {
    for (int i = 0; i < a.length; i++) {
      out[i] = Vectors.dot(a[i], x);
    }
  }

  /** Adds Ax to the start of out. */
  public static void multiplyAdd(double[][] a, double[] x, double[] out) {
    for (int i = 0; i < a.length; i++) {
      out[i] += Vectors.dot(a[i], x);
    }
  }

  /** Returns A^k, by squaring. */
  public static double[][] power(double[][] a, int k) {
    if (k <= 1) {
      return k == 0 ? identity(a.length) : copy(a);
    }
    double[][] half = power(a, k / 2);
    return k % 2 == 0 ? times(half, half) : times(times(half, half), a);
  }

  /** Returns A'XA. */
  public static double[][] congruence(double[][] a, double[][] x) {
    return times(transpose(a), times(x, a));
  }

  /** Returns A + B. */
  public static double[][] plus(double[][] a, double[][] b) {
    return plusScaled(a, 1, b);
  }

  /** Returns A - B. */
  public static double[][] minus(double[][] a, double[][] b) {
    return plusScaled(a, -1, b);
  }

  /** Returns A + factor * B. */
  public static double[][] plusScaled(double[][] a, double factor, double[][] b) {
    double[][] sum = copy(a);
    for (int i = 0; i < a.length; i++) {
      Vectors.addScaled(factor, b[i], sum[i]);
    }
    return sum;
  }

  /** Returns factor * A. */
  public static double[][] scale(double factor, double[][] a) {
    double[][] result = new double[a.length][];
    Arrays.setAll(result, i -> Vectors.scaled(factor, a[i]));
    return result;
  }

  /** Returns diag(left) A diag(right). */
  public static double[][] scale(double[] left, double[][] a, double[] right) {
    double[][] result = new double[a.length][];
    Arrays.setAll(result, i -> Vectors.scaled(left[i], Vectors.times(a[i], right)));
    return result;
  }

  /** Returns s that gives diag(s) A diag(s) a diagonal of ones in size; 1 where A has a zero. */
  public static double[] unitDiagonalScale(double[][] a) {
    double[] scale = new double[a.length];
    Arrays.setAll(scale, i -> a[i][i] == 0 ? 1 : 1 / Math.sqrt(Math.abs(a[i][i])));
    return scale;
  }

  /** Returns the magnitude of each entry. */
  public static double[][] abs(double[][] a) {
    return Arrays.stream(a).map(Vectors::abs).toArray(double[][]::new);
  }

  /** Returns (A + A') / 2. */
  public static double[][] symmetrize(double[][] a) {
    return scale(0.5, plus(a, transpose(a)));
  }

  /** Returns the largest magnitude of an entry, or NaN if one is NaN. */
  public static double maxAbs(double[][] a) {
    double largest = 0;
    for (double[] row : a) {
      largest = Math.max(largest, Vectors.maxAbs(row));
    }
    return largest;
  }

  /** Returns [A B]. */
  public static double[][] beside(double[][] a, double[][] b) {
    double[][] result = new double[a.length][];
    Arrays.setAll(result, i -> Vectors.concat(a[i], b[i]));
    return result;
  }

  /** Returns [A; B]. */
  public static double[][] above(double[][] a, double[][] b) {
    double[][] result = new double[a.length + b.length][];
    Arrays.setAll(result, i -> i < a.length ? a[i].clone() : b[i - a.length].clone());
    return result;
  }

  /** Returns the block with the given corner and size. Entries beyond A are zero. */
  public static double[][] block(double[][] a, int row, int column, int height, int width) {
    double[][] result = new double[height][];
    Arrays.setAll(
        result,
        i ->
            row + i < a.length
                ? Arrays.copyOfRange(a[row + i], column, column + width)
                : new double[width]);
    return result;
  }

  /** Writes a block into target, with its corner at the given place. */
  public static void place(double[][] block, int row, int column, double[][] target) {
    for (int i = 0; i < block.length; i++) {
      System.arraycopy(block[i], 0, target[row + i], column, block[i].length);
    }
  }
}
