package org.tubempc.internal;

/** An immutable list of directions, stored by rows for look-up and by columns for scans. */
public final class Directions {

  private final double[][] rows;
  private final double[][] columns;

  /** Takes ownership of the rows. */
  public Directions(double[][] rows, int dimension) {
    this.rows = rows;
    this.columns = Matrices.transpose(rows, dimension);
  }

  /** Returns e_1, ..., e_n, -e_1, ..., -e_n. */
  public static Directions axes(int dimension) {
    double[][] identity = Matrices.identity(dimension);
    return new Directions(Matrices.above(identity, Matrices.scale(-1, identity)), dimension);
  }

  /** Returns the number of directions. */
  public int count() {
    return rows.length;
  }

  /** Returns their length. */
  public int dimension() {
    return columns.length;
  }

  /** Returns the rows, which must not be changed. */
  public double[][] rows() {
    return rows;
  }

  /** Returns the columns, which must not be changed. */
  public double[][] columns() {
    return columns;
  }

  /** Writes Px to out. */
  public void multiply(double[] x, double[] out) {
    Scans.combine(x, columns, rows.length, out);
  }

  /** Writes Px - offsets to out. */
  public void excess(double[] x, double[] offsets, double[] out) {
    Scans.excess(columns, rows.length, x, offsets, out);
  }

  /**
   * Writes by how much |Px - middle| exceeds reach, and zero where it does not. Rows beyond the end
   * of reach have middle as their only, upper bound.
   */
  public void violations(double[] x, double[] middle, double[] reach, double[] out) {
    excess(x, middle, out);
    for (int k = 0; k < reach.length; k++) {
      out[k] = positivePart(Math.abs(out[k]) - reach[k]);
    }
    for (int k = reach.length; k < rows.length; k++) {
      out[k] = positivePart(out[k]);
    }
  }

  /** Returns the row with the largest of those violations, or -1, and writes them all. */
  public int worstViolated(double[] x, double[] middle, double[] reach, double[] out) {
    violations(x, middle, reach, out);
    return Vectors.largestOfFew(0, out, rows.length);
  }

  /** Returns whether there is no such violation, and no NaN. It overwrites the scratch. */
  public boolean holds(double[] x, double[] middle, double[] reach, double[] scratch) {
    violations(x, middle, reach, scratch);
    return Vectors.isZero(scratch, rows.length);
  }

  // Vectorised, Math.max takes three times as many instructions.
  private static double positivePart(double value) {
    return 0.5 * (value + Math.abs(value));
  }
}
