package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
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
  double[] remainder;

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
  }

  void clear() {
    size = 0;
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
    Vectors.copy(normal, remainder);
    for (int k = 0; k < size; k++) {
      projection[k] = Vectors.dot(q[k], normal, length);
      Vectors.addScaled(-projection[k], q[k], remainder);
    }
    double squared = Vectors.dot(remainder, remainder, n);
    // A short remainder magnifies the skew. Past a bound, a second pass takes that back.
    double magnified = skew / Math.sqrt(squared);
    if (magnified <= MOST_SKEW && size < n) {
      skew = Math.max(skew, magnified);
      return squared;
    }
    for (int k = 0; k < size; k++) {
      double correction = Vectors.dot(q[k], remainder, n);
      projection[k] += correction;
      Vectors.addScaled(-correction, q[k], remainder);
    }
    return size == n ? 0 : Vectors.dot(remainder, remainder, n);
  }

  /** Solves R combination = Q' (the projected normal). */
  void combine() {
    System.arraycopy(projection, 0, combination, 0, size);
    backSubstitute(combination);
  }

  private void backSubstitute(double[] x) {
    for (int k = size - 1; k >= 0; k--) {
      x[k] *= inverseDiagonal[k];
      Vectors.addScaled(-x[k], r[k], k, x);
    }
  }

  /** Makes the projected row active. */
  void add(int newRow, double newBound, double newMultiplier, double squaredRemainder) {
    double length = Math.sqrt(squaredRemainder);
    inverseDiagonal[size] = 1 / length;
    Vectors.scale(inverseDiagonal[size], remainder, q[size]);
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
      rotateVectors(q[k], q[k + 1], cos, sin);
    }
    Vectors.addScaled(projection[size], q[size], remainder);
    return projection[size] * projection[size];
  }

  private static void rotateEntries(double[] x, int k, double cos, double sin) {
    double first = x[k];
    x[k] = cos * first + sin * x[k + 1];
    x[k + 1] = cos * x[k + 1] - sin * first;
  }

  private static void rotateVectors(double[] x, double[] y, double cos, double sin) {
    for (int i = 0; i < x.length; i++) {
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
    for (int k = 0; k < size; k++) {
      Vectors.addScaled(combination[k], q[k], y);
    }
  }
}
