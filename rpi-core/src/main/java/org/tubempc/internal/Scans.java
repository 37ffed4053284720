package org.tubempc.internal;

/** Products of a matrix with a vector: the hottest loops. */
public final class Scans {
  private Scans() {}

  /** Writes Px - offsets to out, for the first rows of P. Offsets and out may be one array. */
  public static void excess(
      double[][] columns, int rows, double[] x, double[] offsets, double[] out) {
    int j = columns.length % 2 == 0 ? 2 : 1;
    double[] first = columns[0];
    double[] second = columns[j - 1];
    double a = x[0];
    double b = j == 2 ? x[1] : 0;
    for (int i = 0; i < rows; i++) {
      out[i] = a * first[i] + b * second[i] - offsets[i];
    }
    for (; j < columns.length; j += 2) {
      addTwo(x[j], columns[j], x[j + 1], columns[j + 1], rows, out);
    }
  }

  /** Writes the product of each of the first rows with a prefix of x. */
  public static void dots(double[][] rows, int count, double[] x, int length, double[] out) {
    int k = 0;
    for (; k < count - 2; k += 4) {
      fourDots(rows, k, Math.min(k + 3, count - 1), x, length, out);
    }
    for (; k < count; k++) {
      out[k] = Vectors.dot(rows[k], x, length);
    }
  }

  /** As {@link #dots}, for rows that are zero from their extents on. Those must not decrease. */
  public static void dots(
      double[][] rows, int[] extents, int count, double[] x, int length, double[] out) {
    int k = 0;
    for (; k < count - 2; k += 4) {
      int last = Math.min(k + 3, count - 1);
      fourDots(rows, k, last, x, Math.min(length, extents[last]), out);
    }
    for (; k < count; k++) {
      out[k] = Vectors.dot(rows[k], x, Math.min(length, extents[k]));
    }
  }

  /** As {@link #addCombination}, for such rows. */
  public static void addCombination(
      double sign, double[] weights, double[][] rows, int[] extents, int count, double[] out) {
    for (int k = 1; k < count; k += 2) {
      addTwo(sign * weights[k - 1], rows[k - 1], sign * weights[k], rows[k], extents[k], out);
    }
    if (count % 2 == 1) {
      Vectors.addScaled(sign * weights[count - 1], rows[count - 1], extents[count - 1], out);
    }
  }

  // The JIT cannot vectorise a sum of doubles, but four rows at once share their loads of x.
  private static void fourDots(
      double[][] rows, int first, int last, double[] x, int length, double[] out) {
    double[] a = rows[first];
    double[] b = rows[first + 1];
    double[] c = rows[first + 2];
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
    out[first + 2] = sumC;
    out[last] = sumD;
  }

  /** Adds sign times a combination of the first rows to a prefix of out. */
  public static void addCombination(
      double sign, double[] weights, double[][] rows, int count, int length, double[] out) {
    for (int k = 1; k < count; k += 2) {
      addTwo(sign * weights[k - 1], rows[k - 1], sign * weights[k], rows[k], length, out);
    }
    if (count % 2 == 1) {
      Vectors.addScaled(sign * weights[count - 1], rows[count - 1], length, out);
    }
  }

  /** Adds two multiples to a prefix of out. That halves its traffic, and is still vectorised. */
  public static void addTwo(
      double a, double[] first, double b, double[] second, int rows, double[] out) {
    for (int i = 0; i < rows; i++) {
      out[i] += a * first[i] + b * second[i];
    }
  }
}
