package org.tubempc.internal;

import org.tubempc.InvalidInputException;

/** Validation of user input. Each method names its subject in the error. */
public final class Checks {
  private static final double SYMMETRY_TOLERANCE = 1e-9;
  private static final double DEFINITENESS_TOLERANCE = 1e-12;

  private Checks() {}

  /** Returns a copy of a non-empty, finite vector. */
  public static double[] vector(String subject, double[] values) {
    if (values.length == 0) {
      throw new InvalidInputException(subject, "has no entries");
    }
    finite(subject, values);
    return values.clone();
  }

  /** Requires a finite vector of the given length. Allocates nothing when it passes. */
  public static void finite(String subject, double[] values, int length) {
    count(subject, "entries", values.length, length);
    finite(subject, values);
  }

  private static void finite(String subject, double[] values) {
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new InvalidInputException(
            subject, "entry " + (i + 1) + " is " + values[i] + ", but must be a finite number");
      }
    }
  }

  /** Requires a count of rows, columns, entries or dimensions. */
  public static void count(String subject, String what, int actual, int expected) {
    if (actual != expected) {
      throw new InvalidInputException(
          subject, "has the wrong number of " + what + ": " + actual + " instead of " + expected);
    }
  }

  /** Requires a whole number in a closed range. */
  public static int inRange(String subject, int value, int least, int most) {
    if (value < least || value > most) {
      String range =
          most == Integer.MAX_VALUE ? "at least " + least : "from " + least + " to " + most;
      throw new InvalidInputException(subject, "is " + value + ", but must be " + range);
    }
    return value;
  }

  /** Requires a finite number above zero. */
  public static double positive(String subject, double value) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new InvalidInputException(subject, "is " + value + ", but must be positive and finite");
    }
    return value;
  }

  /** Returns a copy of a non-empty, rectangular, finite matrix. */
  public static double[][] matrix(String subject, double[][] rows) {
    if (rows.length == 0 || rows[0].length == 0) {
      throw new InvalidInputException(subject, "has no entries");
    }
    for (int i = 0; i < rows.length; i++) {
      if (rows[i].length != rows[0].length) {
        throw new InvalidInputException(
            subject,
            Text.format(
                "row %d has %d entries, but row 1 has %d", i + 1, rows[i].length, rows[0].length));
      }
      for (int j = 0; j < rows[i].length; j++) {
        if (!Double.isFinite(rows[i][j])) {
          throw new InvalidInputException(
              subject,
              Text.format(
                  "row %d, column %d is %s, but must be a finite number",
                  i + 1, j + 1, rows[i][j]));
        }
      }
    }
    return Matrices.copy(rows);
  }

  /** Returns a copy of a finite matrix of the given size. */
  public static double[][] matrix(String subject, double[][] rows, int height, int width) {
    double[][] copy = matrix(subject, rows);
    if (copy.length != height || copy[0].length != width) {
      throw new InvalidInputException(
          subject,
          Text.format(
              "is %d x %d, but must be %d x %d", copy.length, copy[0].length, height, width));
    }
    return copy;
  }

  /** Returns a copy of a finite square matrix. */
  public static double[][] square(String subject, double[][] rows) {
    double[][] copy = matrix(subject, rows);
    if (copy.length != copy[0].length) {
      throw new InvalidInputException(
          subject, Text.format("is %d x %d, but must be square", copy.length, copy[0].length));
    }
    return copy;
  }

  /** Returns a symmetrised copy of a positive semidefinite matrix. */
  public static double[][] semidefinite(String subject, double[][] rows, int size) {
    return symmetricAbove(subject, rows, size, -DEFINITENESS_TOLERANCE, "positive semidefinite");
  }

  /** Returns a symmetrised copy of a positive definite matrix. */
  public static double[][] definite(String subject, double[][] rows, int size) {
    return symmetricAbove(subject, rows, size, DEFINITENESS_TOLERANCE, "positive definite");
  }

  // Scaling to a unit diagonal makes both tests independent of units.
  private static double[][] symmetricAbove(
      String subject, double[][] rows, int size, double floor, String property) {
    double[][] matrix = matrix(subject, rows, size, size);
    double[] scale = Matrices.unitDiagonalScale(matrix);
    double[][] unit = Matrices.scale(scale, matrix, scale);
    if (Matrices.maxAbs(Matrices.minus(unit, Matrices.transpose(unit))) > SYMMETRY_TOLERANCE) {
      throw new InvalidInputException(subject, "must be symmetric, but is " + Text.matrix(matrix));
    }
    if (!(Decompositions.smallestEigenvalue(Matrices.symmetrize(unit)) > floor)) {
      throw new InvalidInputException(
          subject, "must be " + property + ", but is " + Text.matrix(matrix));
    }
    return Matrices.symmetrize(matrix);
  }
}
