package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;

/**
 * The active rows with their multipliers, and the factors N = QR of their normals. Orthogonal
 * factors, unlike those of N'N, cope with the nearly parallel faces of a tube.
 */
final class WorkingSet implements ActiveRows {

  /** The factors start with room for this many variables. */
  private static final int FIRST_CAPACITY = 32;

  final int[] row;
  final double[] bound;
  final double[] multiplier;

  int size;

  /** A candidate normal, and once projected its part that is orthogonal to the active ones. */
  final double[] remainder;

  /** The rest of it, as a combination of the active normals. */
  final double[] combination;

  private final int n;
  private int capacity;
  private final double[][] q;

  /** Column k of R has k + 1 entries in use. */
  private final double[][] r;

  private final double[] inverseDiagonal;

  /** Q' times the candidate. It becomes its column of R, and so changes places with a spare one. */
  private double[] projection;

  /** Each column of Q, in use or not, is zero from here on, as rows of early stages are short. */
  private final int[] extent;

  /** A sum of the columns of Q, to which a true remainder is orthogonal. */
  private final double[] probe;

  /** The weights in that sum, which turn with the columns. */
  private final double[] probeWeight;

  /** Every normal so far is zero from here on, as a limit does not depend on later moves. */
  int span;

  /** The rows that have been dropped since the factors were empty. */
  private int removals;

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

    extent = new int[n];

    probe = new double[n];
    probeWeight = new double[n];
    capacity = Math.min(n, FIRST_CAPACITY);
    projection = new double[capacity];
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
    if (variables > capacity) {
      projection = Arrays.copyOf(projection, variables);
      capacity = variables;
    }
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

  @Override
  public int count() {
    return size;
  }

  @Override
  public int get(int position) {
    return row[position];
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
  }

  /**
   * Splits the normal that was written to a prefix of {@link #remainder} into its parts along Q and
   * across it. Returns the latter's squared length.
   */
  double project(int length) {
    if (length > span) {
      widenSpan(length);
    } else if (length < span) {
      Arrays.fill(remainder, length, span, 0);
    }
    double whole = size == 0 ? Vectors.dot(remainder, remainder, length) : 0;
    if (whole > Tolerances.QP_SHORT_REMAINDER) {
      return whole;
    }
    Scans.dots(q, extent, size, remainder, length, projection);

    int last = Math.max(0, size - 1) & -4;
    for (int k = 0; k < last; k += 4) {
      Scans.addFour(projection, k, -1, q, k, extent[k + 3], remainder);
    }
    return subtractFrom(last);
  }

  /** Takes up to four last columns off the remainder, and in the same pass measures it. */
  private double subtractFrom(int k) {
    double a = k < size ? projection[k] : 0;
    double b = k + 1 < size ? projection[k + 1] : 0;
    double c = k + 2 < size ? projection[k + 2] : 0;
    double d = k + 3 < size ? projection[k + 3] : 0;
    double[] first = k < size ? q[k] : probe;
    double[] second = k + 1 < size ? q[k + 1] : probe;
    double[] third = k + 2 < size ? q[k + 2] : probe;
    double[] fourth = k + 3 < size ? q[k + 3] : probe;
    double squared = 0;
    double skew = 0;
    for (int i = 0; i < span; i++) {
      double left =
          remainder[i] - ((a * first[i] + b * second[i]) + (c * third[i] + d * fourth[i]));
      remainder[i] = left;
      squared += left * left;
      skew += probe[i] * left;
    }
    if (squared < Tolerances.QP_ZERO_REMAINDER) {
      Arrays.fill(remainder, 0, span, 0);
      return 0;
    }
    // A short remainder magnifies the skew of Q. Where the probe shows that, a second pass undoes
    // it.
    return squared > Tolerances.QP_SHORT_REMAINDER
            && skew * skew < Tolerances.QP_MOST_SKEW * Tolerances.QP_MOST_SKEW * squared
        ? squared
        : projectAgain();
  }

  private double projectAgain() {
    double[] correction = combination;
    Scans.dots(q, extent, size, remainder, span, correction);
    Scans.addCombination(-1, correction, q, extent, size, remainder);
    Vectors.addScaled(1, correction, size, projection);
    return size == span ? 0 : Vectors.dot(remainder, remainder, span);
  }

  private void widenSpan(int length) {
    if (length > capacity) {
      growTo(Math.min(n, Math.max(length, 2 * capacity)));
    }

    for (; span < length; span++) {
      probe[span] = 0;
    }
  }

  /** Solves R combination = Q' (the projected vector), four unknowns at a time. */
  void combine() {
    double[] x = combination;
    double[] left = projection;
    int k = size - 4;
    for (; k >= 0; k -= 4) {
      double[] first = r[k];
      double[] second = r[k + 1];
      double[] third = r[k + 2];
      double[] fourth = r[k + 3];
      double d = left[k + 3] * inverseDiagonal[k + 3];
      double c = (left[k + 2] - d * fourth[k + 2]) * inverseDiagonal[k + 2];
      double b = (left[k + 1] - d * fourth[k + 1] - c * third[k + 1]) * inverseDiagonal[k + 1];
      double a = (left[k] - d * fourth[k] - c * third[k] - b * second[k]) * inverseDiagonal[k];
      x[k] = a;
      x[k + 1] = b;
      x[k + 2] = c;
      x[k + 3] = d;
      for (int i = 0; i < k; i++) {
        x[i] = left[i] - ((a * first[i] + b * second[i]) + (c * third[i] + d * fourth[i]));
      }
      left = x;
    }
    combineFirst(k + 4, left);
  }

  private void combineFirst(int count, double[] left) {
    double[] x = combination;
    if (count == 3) {
      x[2] = left[2] * inverseDiagonal[2];
      x[1] = (left[1] - x[2] * r[2][1]) * inverseDiagonal[1];
      x[0] = (left[0] - x[2] * r[2][0] - x[1] * r[1][0]) * inverseDiagonal[0];
    } else if (count == 2) {
      x[1] = left[1] * inverseDiagonal[1];
      x[0] = (left[0] - x[1] * r[1][0]) * inverseDiagonal[0];
    } else if (count == 1) {
      x[0] = left[0] * inverseDiagonal[0];
    }
  }

  /** Makes the projected row active. */
  void add(int newRow, double newBound, double newMultiplier, double squaredRemainder) {
    double length = Math.sqrt(squaredRemainder);
    makeColumn(size);
    // Unlike 1 / length, this need not wait for the root.
    inverseDiagonal[size] = length * (1 / squaredRemainder);
    double[] unit = q[size];
    double factor = inverseDiagonal[size];
    for (int i = 0; i < span; i++) {
      unit[i] = factor * remainder[i];
      probe[i] += unit[i];
    }
    double[] column = r[size];
    r[size] = projection;
    projection = column;
    r[size][size] = length;
    if (extent[size] > span) {
      Arrays.fill(unit, span, extent[size], 0);
    }
    extent[size] = span;
    probeWeight[size] = 1;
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
      double[] column = r[k + 1];
      r[k] = column;
      row[k] = row[k + 1];
      extent[k] = extent[k + 1];
      bound[k] = bound[k + 1];
      multiplier[k] = multiplier[k + 1];
      double squared = column[k] * column[k] + column[k + 1] * column[k + 1];
      double length = Math.sqrt(squared);
      inverseDiagonal[k] = length * (1 / squared);
      double cos = column[k] * inverseDiagonal[k];
      double sin = column[k + 1] * inverseDiagonal[k];
      column[k] = length;
      for (int j = k + 2; j <= size; j++) {
        rotateEntries(r[j], k, cos, sin);
      }
      rotateEntries(projection, k, cos, sin);
      rotateEntries(probeWeight, k, cos, sin);
      rotateVectors(q[k], q[k + 1], extent[k], cos, sin);
    }
    r[size] = freed;
    double[] lost = q[size];
    double regained = projection[size];
    double weight = probeWeight[size];
    for (int i = 0; i < span; i++) {
      remainder[i] += regained * lost[i];
      probe[i] -= weight * lost[i];
    }
    return regained * regained;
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

  /**
   * Projects the step from a centre to the nearest point at which all active rows are tight. Its
   * {@link #combine combination} is then minus the multipliers of that point.
   */
  void projectStepToTight(double[] center, int centerLength) {
    // R'w = b, and the step is Q (w - Q' centre).
    for (int k = 0; k < size; k++) {
      projection[k] = (bound[k] - Vectors.dot(r[k], projection, k)) * inverseDiagonal[k];
    }
    for (int k = 0; centerLength > 0 && k < size; k++) {
      projection[k] -= Vectors.dot(q[k], center, Math.min(span, centerLength));
    }
  }

  /** Adds that step to y, and returns its squared length. */
  double addStep(double[] y) {
    Scans.addCombination(1, projection, q, extent, size, y);
    return Vectors.dot(projection, projection, size);
  }
}
