package org.tubempc.internal.rpi;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.sets.ConvexSet;

/**
 * Rows f_i A^k of a maximal admissible set, for k below a depth that differs from limit to limit.
 * Immutable.
 */
final class AdmissibleRows {

  final double[][] a;
  final double[] scale;
  final ScaledRows scaled;

  /** For each limit the first row that is left out, and the erosion that goes with it. */
  final double[][] next;

  final double[] nextErosion;

  /** For each row its limit, and how much W has worn off its bound. */
  final int[] limit;

  final double[] erosion;

  private final Directions rows;

  /** Starts with no row at all. */
  AdmissibleRows(double[][] a, double[][] limits, double[] scale) {
    this.a = a;
    this.scale = scale;
    next = limits;
    nextErosion = new double[limits.length];

    limit = new int[0];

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

    int count = old.count() + growing.length;
    limit = Arrays.copyOf(old.limit, count);

    erosion = Arrays.copyOf(old.erosion, count);
    double[][] normals = Arrays.copyOf(old.rows.rows(), count);
    int row = old.count();
    for (int i : growing) {
      normals[row] = next[i];
      limit[row] = i;

      erosion[row++] = nextErosion[i];
      nextErosion[i] += disturbance == null ? 0 : disturbance.support(next[i].clone());
      next[i] = Matrices.times(next[i], a);
    }
    rows = new Directions(normals, a.length);
    scaled = new ScaledRows(normals, scale);
  }

  /** Returns the number of rows. */
  int count() {
    return limit.length;
  }

  /** Returns the rows. */
  Directions normals() {
    return rows;
  }
}
