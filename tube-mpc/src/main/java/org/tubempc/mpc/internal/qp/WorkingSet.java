package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;

/**
 * The active rows with their multipliers, and the factors N = QR of their normals. Orthogonal
 * factors, unlike those of N'N, cope with the nearly parallel faces of a tube.
 */
final class WorkingSet {
  private static final double UNIT_ROUNDOFF = 1e-16;
  private static final double MOST_SKEW = 1e-13;

  final int[] row;
  final double[] multiplier;
  int size;

  /** The part of the candidate normal that is orthogonal to the active ones. */
  final double[] remainder;

  /** The rest of it, as a combination of the active normals. */
  final double[] combination;

  private final int n;
  private final double[] bound;
  private final double[][] q;

  /** Column k of R has k + 1 entries in use. */
  private final double[][] r;

  private final double[] inverseDiagonal;
  private final double[] projection;

  /** An estimate of how far Q is from orthogonal. */
  private double skew;

  /** Every normal so far is zero from here on, as a limit does not depend on later moves. */
  private int span;

  private final double[] correction;

  WorkingSet(int n) {
    this.n = n;
    row = new int[n];
    multiplier = new double[n];
    bound = new double[n];
    remainder = new double[n];
    combination = new double[n];
    q = new double[n][n];
    r = new double[n][n];
    inverseDiagonal = new double[n];
    projection = new double[n];
    correction = new double[n];
  }

  void clear() {
    size = 0;
    span = 0;
    skew = UNIT_ROUNDOFF;
  }

  /**
   * Splits a unit normal into its parts along Q and across it. Returns the latter's squared length.
   */
  double project(double[] normal) {
    int length = n;
    while (length > 0 && normal[length - 1] == 0) {
      length--;
    }
    widenSpan(length);
    Vectors.copy(normal, remainder);
    Scans.dots(q, size, normal, length, projection);
    Scans.addCombination(-1, projection, q, size, span, remainder);
    double squared = Vectors.dot(remainder, remainder, span);
    // A short remainder magnifies the skew. Past a bound, a second pass takes that back.
    double magnified = skew / Math.sqrt(squared);
    if (magnified <= MOST_SKEW && size < span) {
      skew = Math.max(skew, magnified);
      return squared;
    }
    Scans.dots(q, size, remainder, span, correction);
    Scans.addCombination(-1, correction, q, size, span, remainder);
    Vectors.addScaled(1, correction, size, projection);
    return size == span ? 0 : Vectors.dot(remainder, remainder, span);
  }

  private void widenSpan(int length) {
    for (int k = 0; length > span && k < size; k++) {
      Arrays.fill(q[k], span, length, 0);
    }
    span = Math.max(span, length);
  }

  /** Solves R combination = Q' (the projected normal). */
  void combine() {
    System.arraycopy(projection, 0, combination, 0, size);
    backSubstitute(combination);
  }

  private void backSubstitute(double[] x) {
    int k = size - 1;
    for (; k > 0; k -= 2) {
      x[k] *= inverseDiagonal[k];
      x[k - 1] = (x[k - 1] - x[k] * r[k][k - 1]) * inverseDiagonal[k - 1];
      Scans.addTwo(-x[k], r[k], -x[k - 1], r[k - 1], k - 1, x);
    }
    if (k == 0) {
      x[0] *= inverseDiagonal[0];
    }
  }

  /** Makes the projected row active. */
  void add(int newRow, double newBound, double newMultiplier, double squaredRemainder) {
    double length = Math.sqrt(squaredRemainder);
    inverseDiagonal[size] = 1 / length;
    double[] unit = q[size];
    double factor = inverseDiagonal[size];
    for (int i = 0; i < span; i++) {
      unit[i] = factor * remainder[i];
    }
    System.arraycopy(projection, 0, r[size], 0, size);
    r[size][size] = length;
    row[size] = newRow;
    bound[size] = newBound;
    multiplier[size] = newMultiplier;
    size++;
  }

  /**
   * Drops the row at a position, and restores the triangle by plane rotations. The projected normal
   * follows along. Returns by how much its remainder's squared length has grown.
   */
  double remove(int position) {
    size--;
    double[] freed = r[position];
    for (int k = position; k < size; k++) {
      r[k] = r[k + 1];
      row[k] = row[k + 1];
      bound[k] = bound[k + 1];
      multiplier[k] = multiplier[k + 1];
    }
    r[size] = freed;
    for (int k = position; k < size; k++) {
      double length = Math.sqrt(r[k][k] * r[k][k] + r[k][k + 1] * r[k][k + 1]);
      inverseDiagonal[k] = 1 / length;
      double cos = r[k][k] * inverseDiagonal[k];
      double sin = r[k][k + 1] * inverseDiagonal[k];
      for (int j = k; j < size; j++) {
        rotateEntries(r[j], k, cos, sin);
      }
      rotateEntries(projection, k, cos, sin);
      rotateVectors(q[k], q[k + 1], span, cos, sin);
    }
    Vectors.addScaled(projection[size], q[size], span, remainder);
    return projection[size] * projection[size];
  }

  private static void rotateEntries(double[] x, int k, double cos, double sin) {
    double first = x[k];
    x[k] = cos * first + sin * x[k + 1];
    x[k + 1] = cos * x[k + 1] - sin * first;
  }

  private static void rotateVectors(double[] x, double[] y, int length, double cos, double sin) {
    for (int i = 0; i < length; i++) {
      double first = x[i];
      double second = y[i];
      x[i] = cos * first + sin * second;
      y[i] = cos * second - sin * first;
    }
  }

  /** Sets the multipliers of the point nearest the origin at which all active rows are tight. */
  void solveMultipliers() {
    // R'w = b, y = Qw and R multiplier = -w. Here combination holds w.
    for (int k = 0; k < size; k++) {
      combination[k] = (bound[k] - Vectors.dot(r[k], combination, k)) * inverseDiagonal[k];
      multiplier[k] = -combination[k];
    }
    backSubstitute(multiplier);
  }

  /** Writes that point, right after {@link #solveMultipliers}. */
  void point(double[] y) {
    Arrays.fill(y, 0);
    Scans.addCombination(1, combination, q, size, span, y);
  }
}
