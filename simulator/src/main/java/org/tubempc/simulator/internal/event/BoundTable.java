package org.tubempc.simulator.internal.event;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * The scheduled bounds on one quantity, in a row for each step. The last row of each table holds.
 * The record owns its arrays.
 *
 * @param g the right-hand sides of the design's half-spaces Fx &lt;= g
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record BoundTable(
    double @Nullable [][] lower, double @Nullable [][] upper, double @Nullable [][] g) {
  /** Leaves the design's limits as they are. */
  public static final BoundTable NONE = new BoundTable(null, null, null);

  /** Returns the rows of the longest table. */
  public int rowCount() {
    return Math.max(length(lower), Math.max(length(upper), length(g)));
  }

  private static int length(double @Nullable [][] table) {
    return table == null ? 0 : table.length;
  }

  private static double entry(double @Nullable [][] table, int row, int column, double absent) {
    return table == null || column >= table[0].length
        ? absent
        : table[Math.min(row, table.length - 1)][column];
  }

  /**
   * Returns the bound of the design's limit normal . x &lt;= bound, as a row narrows it.
   *
   * @param limit its place among the half-spaces of its set
   */
  public double narrow(int row, int limit, double[] normal, double bound) {
    double ofBox = 0;
    for (int j = 0; j < normal.length; j++) {
      if (normal[j] != 0) {
        ofBox += normal[j] * (normal[j] > 0 ? upperAt(row, j) : lowerAt(row, j));
      }
    }
    return Math.min(bound, Math.min(ofBox, entry(g, row, limit, Double.POSITIVE_INFINITY)));
  }

  /** Returns the design's limits as a row narrows them. */
  public Polyhedron narrow(int row, Polyhedron limits) {
    if (rowCount() == 0) {
      return limits;
    }
    Polytope halfSpaces = limits.toPolytope();
    double[][] normals = halfSpaces.normals();
    double[] offsets = halfSpaces.offsets();
    Arrays.setAll(offsets, i -> narrow(row, i, normals[i], offsets[i]));
    return normals.length == 0 ? limits : Polytope.of(normals, offsets);
  }

  private double lowerAt(int row, int column) {
    return entry(lower, row, column, Double.NEGATIVE_INFINITY);
  }

  private double upperAt(int row, int column) {
    return entry(upper, row, column, Double.POSITIVE_INFINITY);
  }
}
