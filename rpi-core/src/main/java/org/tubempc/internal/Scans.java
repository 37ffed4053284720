package org.tubempc.internal;

/** Products of a tall matrix, stored by columns, with a short vector: the hottest loops. */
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

  // Two columns a pass halve the traffic on out, and keep the loop small enough to be vectorised.
  private static void addTwo(
      double a, double[] first, double b, double[] second, int rows, double[] out) {
    for (int i = 0; i < rows; i++) {
      out[i] += a * first[i] + b * second[i];
    }
  }
}
