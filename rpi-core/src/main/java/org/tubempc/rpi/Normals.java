package org.tubempc.rpi;

import java.util.Optional;
import org.ejml.data.DMatrix;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/** The normals P of the set {z : Pz &lt;= q}: given by you, or chosen to meet a gap. Immutable. */
public final class Normals {
  private static final double DEFAULT_TOLERANCE = 0.01;
  private static final int DEFAULT_MAX_ROWS = 100_000;

  private final @Nullable Directions given;
  private final double tolerance;
  private final int maxRows;

  private Normals(@Nullable Directions given, double tolerance, int maxRows) {
    this.given = given;
    this.tolerance = tolerance;
    this.maxRows = maxRows;
  }

  /** Chooses normals for a gap of 1 %, with up to 100,000 rows. This is the default. */
  public static Normals automatic() {
    return automatic(DEFAULT_TOLERANCE);
  }

  /** Chooses normals until {@link RpiSet#gap} is within the tolerance, with up to 100,000 rows. */
  public static Normals automatic(double tolerance) {
    return automatic(tolerance, DEFAULT_MAX_ROWS);
  }

  /**
   * Chooses normals until {@link RpiSet#gap} is within the tolerance, which is 1e-8 or more. If the
   * row limit comes first, the set is still invariant and its gap is larger.
   */
  public static Normals automatic(double tolerance, int maxRows) {
    if (Checks.positive("tolerance", tolerance) < 1e-8) {
      throw new InvalidInputException(
          "tolerance", "is " + tolerance + ", but rounding hides a gap under 1e-8");
    }
    return new Normals(null, tolerance, Checks.inRange("maxRows", maxRows, 2, Integer.MAX_VALUE));
  }

  /** Returns the paper's regular polygon for two states: row i is (sin, cos) of 2 pi i / sides. */
  public static Normals polygon(int sides) {
    double[][] rows = new double[Checks.inRange("polygon", sides, 3, DEFAULT_MAX_ROWS)][];
    for (int i = 0; i < sides; i++) {
      double angle = 2 * Math.PI * i / sides;
      rows[i] = new double[] {exactAtZero(Math.sin(angle)), exactAtZero(Math.cos(angle))};
    }
    return of(rows);
  }

  private static double exactAtZero(double value) {
    return Math.abs(value) < 1e-15 ? 0 : value;
  }

  /** Uses the given rows, in any order and of any length, repeats included. They stay as given. */
  public static Normals of(double[][] rows) {
    double[][] copy = Checks.matrix("normals", rows);
    for (int i = 0; i < copy.length; i++) {
      if (Vectors.maxAbs(copy[i]) == 0) {
        throw new InvalidInputException("normals", "row " + (i + 1) + " is zero");
      }
    }
    return new Normals(new Directions(copy, copy[0].length), Double.POSITIVE_INFINITY, copy.length);
  }

  /** Uses the given rows, in any order and of any length, repeats included. They stay as given. */
  public static Normals of(DMatrix rows) {
    return of(Matrices.rows(rows));
  }

  /** Returns the given rows, or nothing if the normals are chosen automatically. */
  public Optional<double[][]> rows() {
    return Optional.ofNullable(given).map(directions -> Matrices.copy(directions.rows()));
  }

  /** Returns the gap to be met, which is infinite for given rows. */
  public double tolerance() {
    return tolerance;
  }

  /** Returns the most rows that the set may have. */
  public int maxRows() {
    return maxRows;
  }

  @Nullable Directions given() {
    return given;
  }
}
