package org.tubempc.internal.rpi;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.sets.ConvexSet;

/**
 * Rows f_i A^k of a maximal admissible set, for k below a depth that differs from limit to limit.
 * Immutable, so designs share it until one needs more rows.
 */
public final class AdmissibleRows {
  /** Marks the first row of a chain, which has no row before it. */
  public static final int FIRST = -1;

  final double[][] a;
  final double[] scale;
  final ScaledRows scaled;

  /** For each limit the first row that is left out, and the erosion that goes with it. */
  final double[][] next;

  final double[] nextErosion;
  final int[] lastRow;

  /** For each row its limit, the row before it, and how much W has worn off its bound. */
  final int[] limit;

  final int[] before;
  final double[] erosion;

  private final Directions rows;

  /** Starts with no row at all. */
  public AdmissibleRows(double[][] a, double[][] limits, double[] scale) {
    this.a = a;
    this.scale = scale;
    next = limits;
    nextErosion = new double[limits.length];
    lastRow = new int[limits.length];
    Arrays.fill(lastRow, FIRST);
    limit = new int[0];
    before = new int[0];
    erosion = new double[0];
    rows = new Directions(new double[0][], a.length);
    scaled = new ScaledRows(rows.rows(), scale);
  }

  /** Adds the next row of each of the given limits. */
  AdmissibleRows(AdmissibleRows old, int[] growing, @Nullable ConvexSet disturbance) {
    a = old.a;
    scale = old.scale;
    next = old.next.clone();
    nextErosion = old.nextErosion.clone();
    lastRow = old.lastRow.clone();
    int count = old.count() + growing.length;
    limit = Arrays.copyOf(old.limit, count);
    before = Arrays.copyOf(old.before, count);
    erosion = Arrays.copyOf(old.erosion, count);
    double[][] normals = Arrays.copyOf(old.rows.rows(), count);
    int row = old.count();
    for (int i : growing) {
      normals[row] = next[i];
      limit[row] = i;
      before[row] = lastRow[i];
      erosion[row] = nextErosion[i];
      lastRow[i] = row++;
      nextErosion[i] += disturbance == null ? 0 : disturbance.support(next[i].clone());
      next[i] = Matrices.times(next[i], a);
    }
    rows = new Directions(normals, a.length);
    scaled = new ScaledRows(normals, scale);
  }

  /** Returns the number of rows. */
  public int count() {
    return limit.length;
  }

  /** Returns the rows. */
  public Directions normals() {
    return rows;
  }

  /** Returns the limit that a row comes from. */
  public int limit(int row) {
    return limit[row];
  }

  /** Returns the row that A maps to this one, or {@link #FIRST}. */
  public int before(int row) {
    return before[row];
  }
}
