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

  /** The factors start with room for this many variables. */
  private static final int FIRST_CAPACITY = 32;

  final int[] row;
  final double[] bound;
  final double[] multiplier;
  int size;

  /** The part of the candidate normal that is orthogonal to the active ones. */
  final double[] remainder;

  /** The rest of it, as a combination of the active normals. */
  final double[] combination;

  private final int n;
  private int capacity;
  private final double[][] q;

  /** Column k of R has k + 1 entries in use. */
  private final double[][] r;

  private final double[] inverseDiagonal;
  private final double[] projection;

  /** Each column of Q is zero from here on, as rows of early stages are short. */
  private final int[] extent;

  /** An estimate of how far Q is from orthogonal. */
  private double skew;

  /** Every normal so far is zero from here on, as a limit does not depend on later moves. */
  int span;

  /** The rows that have been dropped since the factors were empty. */
  private int removals;

  private final double[] correction;

  WorkingSet(int n) {
    this.n = n;
    row = new int[n];
    multiplier = new double[n];
    bound = new double[n];
    remainder = new double[n];
    combination = new double[n];
    q = new double[n][];
    r = new double[n][];
    inverseDiagonal = new double[n];
    projection = new double[n];
    extent = new int[n];
    correction = new double[n];
    capacity = Math.min(n, FIRST_CAPACITY);
  }

  /** Takes the memory for as many active rows as variables. */
  void reserve(int variables) {
    growTo(variables);
    for (int k = 0; k < variables; k++) {
      makeColumn(k);
    }
  }

  private void growTo(int variables) {
    for (int k = 0; variables > capacity && k < n && q[k] != null; k++) {
      q[k] = Arrays.copyOf(q[k], variables);
      r[k] = Arrays.copyOf(r[k], variables);
    }
    capacity = Math.max(capacity, variables);
  }

  private void makeColumn(int k) {
    if (q[k] == null) {
      q[k] = new double[capacity];
      r[k] = new double[capacity];
    }
  }

  /** Returns whether so many rows have come and gone that rounding calls for fresh factors. */
  boolean isWorn() {
    return removals > 4 * size;
  }

  boolean contains(int candidate) {
    for (int k = 0; k < size; k++) {
      if (row[k] == candidate) {
        return true;
      }
    }
    return false;
  }

  void clear() {
    size = 0;
    span = 0;
    removals = 0;
    skew = UNIT_ROUNDOFF;
  }

  /**
   * Splits a normal, given as a prefix, into its parts along Q and across it. Returns the latter's
   * squared length.
   */
  double project(double[] normal, int length) {
    widenSpan(length);
    System.arraycopy(normal, 0, remainder, 0, length);
    Arrays.fill(remainder, length, span, 0);
    Scans.dots(q, extent, size, normal, length, projection);
    Scans.addCombination(-1, projection, q, extent, size, remainder);
    double squared = Vectors.dot(remainder, remainder, span);
    // A short remainder magnifies the skew. Past a bound, a second pass takes that back.
    double magnified = skew / Math.sqrt(squared);
    if (magnified <= MOST_SKEW && size < span) {
      skew = Math.max(skew, magnified);
      return squared;
    }
    Scans.dots(q, extent, size, remainder, span, correction);
    Scans.addCombination(-1, correction, q, extent, size, remainder);
    Vectors.addScaled(1, correction, size, projection);
    return size == span ? 0 : Vectors.dot(remainder, remainder, span);
  }

  private void widenSpan(int length) {
    if (length > capacity) {
      growTo(Math.min(n, Math.max(length, 2 * capacity)));
    }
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
    makeColumn(size);
    inverseDiagonal[size] = 1 / length;
    double[] unit = q[size];
    double factor = inverseDiagonal[size];
    for (int i = 0; i < span; i++) {
      unit[i] = factor * remainder[i];
    }
    System.arraycopy(projection, 0, r[size], 0, size);
    r[size][size] = length;
    extent[size] = span;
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
    removals++;
    double[] freed = r[position];
    for (int k = position; k < size; k++) {
      r[k] = r[k + 1];
      row[k] = row[k + 1];
      extent[k] = extent[k + 1];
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
      rotateVectors(q[k], q[k + 1], extent[k], cos, sin);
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

  /** Sets the multipliers of the point nearest to a centre at which all active rows are tight. */
  void solveMultipliers(double[] center, int centerLength) {
    // R'w = b, y = centre + Q (w - Q' centre), and R multiplier = Q' centre - w.
    for (int k = 0; k < size; k++) {
      combination[k] = (bound[k] - Vectors.dot(r[k], combination, k)) * inverseDiagonal[k];
    }
    for (int k = 0; k < size; k++) {
      combination[k] -= Vectors.dot(q[k], center, Math.min(span, centerLength));
      multiplier[k] = -combination[k];
    }
    backSubstitute(multiplier);
  }

  /** Moves the centre to that point, right after {@link #solveMultipliers}. */
  void addPoint(double[] y) {
    Scans.addCombination(1, combination, q, extent, size, y);
  }
}
