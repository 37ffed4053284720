package org.tubempc.internal;

/**
 * Products of a matrix with a vector: the hottest loops. Each pass takes up to four rows or
 * columns, because starting a loop costs as much as a dozen multiplications.
 */
public final class Scans {
  private Scans() {}

  /** Writes Px - offsets to out, for the first rows of P. Offsets and out may be one array. */
  public static void excess(
      double[][] columns, int rows, double[] x, double[] offsets, double[] out) {
    if (columns.length % 4 == 0) {
      startWithFour(columns, rows, x, offsets, out);
      addPairs(x, columns, 4, rows, out);
      return;
    }
    int j = columns.length % 2 == 0 ? 2 : 1;
    double[] first = columns[0];
    double[] second = columns[j - 1];
    double a = x[0];
    double b = j == 2 ? x[1] : 0;
    for (int i = 0; i < rows; i++) {
      out[i] = a * first[i] + b * second[i] - offsets[i];
    }
    addPairs(x, columns, j, rows, out);
  }

  private static void startWithFour(
      double[][] columns, int rows, double[] x, double[] offsets, double[] out) {
    double a = x[0];
    double b = x[1];
    double c = x[2];
    double d = x[3];
    double[] p = columns[0];
    double[] q = columns[1];
    double[] r = columns[2];
    double[] s = columns[3];
    for (int i = 0; i < rows; i++) {
      out[i] = (a * p[i] + b * q[i]) + (c * r[i] + d * s[i]) - offsets[i];
    }
  }

  /** Writes a combination of all columns to a prefix of out. */
  public static void combine(double[] x, double[][] columns, int rows, double[] out) {
    int j = columns.length % 2 == 0 ? 2 : 1;
    double[] first = columns[0];
    double[] second = columns[j - 1];
    double a = x[0];
    double b = j == 2 ? x[1] : 0;
    for (int i = 0; i < rows; i++) {
      out[i] = a * first[i] + b * second[i];
    }
    addPairs(x, columns, j, rows, out);
  }

  private static void addPairs(double[] x, double[][] columns, int from, int rows, double[] out) {
    int j = from;
    for (; j < columns.length - 3; j += 4) {
      addFour(x, j, 1, columns, j, rows, out);
    }
    if (j < columns.length) {
      addTwo(x[j], columns[j], x[j + 1], columns[j + 1], rows, out);
    }
  }

  /** Writes the product of each of the first rows with a prefix of x. */
  public static void dots(double[][] rows, int count, double[] x, int length, double[] out) {
    int k = 0;
    for (; k < count - 1; k += 4) {
      fourDots(rows, k, Math.min(k + 3, count - 1), x, length, out);
    }
    if (k < count) {
      out[k] = Vectors.dot(rows[k], x, length);
    }
  }

  /** As {@link #dots}, for rows that are zero from their extents on. Those must not decrease. */
  public static void dots(
      double[][] rows, int[] extents, int count, double[] x, int length, double[] out) {
    int k = 0;
    for (; k < count - 1; k += 4) {
      int last = Math.min(k + 3, count - 1);
      fourDots(rows, k, last, x, Math.min(length, extents[last]), out);
    }
    if (k < count) {
      out[k] = Vectors.dot(rows[k], x, Math.min(length, extents[k]));
    }
  }

  // The JIT cannot vectorise a sum of doubles, but four rows at once share their loads of x.
  private static void fourDots(
      double[][] rows, int first, int last, double[] x, int length, double[] out) {
    double[] a = rows[first];
    double[] b = rows[first + 1];
    double[] c = rows[last - 1];
    double[] d = rows[last];
    double sumA = 0;
    double sumB = 0;
    double sumC = 0;
    double sumD = 0;
    for (int i = 0; i < length; i++) {
      sumA += a[i] * x[i];
      sumB += b[i] * x[i];
      sumC += c[i] * x[i];
      sumD += d[i] * x[i];
    }
    out[first] = sumA;
    out[first + 1] = sumB;
    out[last - 1] = sumC;
    out[last] = sumD;
  }

  /** Adds sign times a combination of the first rows, which have such extents, to out. */
  public static void addCombination(
      double sign, double[] weights, double[][] rows, int[] extents, int count, double[] out) {
    int k = 0;
    for (; k < count - 3; k += 4) {
      addFour(weights, k, sign, rows, k, extents[k + 3], out);
    }
    if (k < count - 1) {
      addTwo(sign * weights[k], rows[k], sign * weights[k + 1], rows[k + 1], extents[k + 1], out);
    }
    if (count % 2 == 1) {
      Vectors.addScaled(sign * weights[count - 1], rows[count - 1], extents[count - 1], out);
    }
  }

  /** Adds multiples of two vectors to a prefix of out. */
  public static void addTwo(
      double a, double[] first, double b, double[] second, int length, double[] out) {
    for (int i = 0; i < length; i++) {
      out[i] += a * first[i] + b * second[i];
    }
  }

  /** Adds sign times a combination of four vectors in a row to a prefix of out. */
  public static void addFour(
      double[] weights,
      int firstWeight,
      double sign,
      double[][] vectors,
      int first,
      int length,
      double[] out) {
    double a = sign * weights[firstWeight];
    double b = sign * weights[firstWeight + 1];
    double c = sign * weights[firstWeight + 2];
    double d = sign * weights[firstWeight + 3];
    double[] p = vectors[first];
    double[] q = vectors[first + 1];
    double[] r = vectors[first + 2];
    double[] s = vectors[first + 3];
    for (int i = 0; i < length; i++) {
      out[i] += (a * p[i] + b * q[i]) + (c * r[i] + d * s[i]);
    }
  }
}
