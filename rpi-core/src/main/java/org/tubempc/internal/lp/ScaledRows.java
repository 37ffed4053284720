package org.tubempc.internal.lp;

import java.util.Arrays;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Vectors;

/** The normals of a polyhedron as the simplex method wants them: balanced, and of unit length. */
public final class ScaledRows {
  /** Unit rows this close are one direction. */
  public static final double PARALLEL_TOLERANCE = 1e-13;

  final Directions unit;
  final double[] scale;
  final double[] length;

  /** Entry 2j is a row along e_j and entry 2j + 1 one along -e_j, or {@link Bases#NONE}. */
  final int[] axisRow;

  /** The rows as pairs, if they are such and every pivot scans them all. */
  final @Nullable MirroredRows mirrored;

  /** Scales normals for points whose coordinate j is about scale[j] in size. */
  public ScaledRows(double[][] normals, double[] scale) {
    this(normals, scale, new int[0]);
  }

  /** As above, given the negative of each normal, or of none. */
  public ScaledRows(double[][] normals, double[] scale, int[] mirror) {
    this.scale = scale;
    length = new double[normals.length];
    axisRow = new int[2 * scale.length];
    Arrays.fill(axisRow, Bases.NONE);
    double[][] rows = new double[normals.length][];
    for (int i = 0; i < normals.length; i++) {
      rows[i] = Vectors.times(normals[i], scale);
      double norm = Vectors.norm(rows[i]);
      length[i] = norm == 0 ? 1 : norm;
      Vectors.scale(1 / length[i], rows[i], rows[i]);
      noteIfAxis(i, rows[i]);
    }
    unit = new Directions(rows, scale.length);
    mirrored =
        mirror.length > 0 && Pricing.scansAll(rows.length) ? MirroredRows.of(unit, mirror) : null;
  }

  private void noteIfAxis(int index, double[] row) {
    int axis = -1;
    for (int j = 0; j < row.length; j++) {
      if (row[j] != 0) {
        if (axis >= 0) {
          return;
        }
        axis = j;
      }
    }
    if (axis >= 0) {
      row[axis] = Math.signum(row[axis]);
      axisRow[2 * axis + (row[axis] > 0 ? 0 : 1)] = index;
    }
  }

  /**
   * Estimates the size of each coordinate of {x : Fx <= g} as the median place where the planes cut
   * its axis, which follows a change of units and ignores a few outliers.
   */
  public static double[] coordinateScale(double[][] normals, double[] offsets, int dimension) {
    double[] rowSize = Arrays.stream(normals).mapToDouble(Vectors::maxAbs).toArray();
    double[] scale = new double[dimension];
    for (int j = 0; j < dimension; j++) {
      var intercepts = new DoubleArrayList();
      for (int i = 0; i < normals.length; i++) {
        if (offsets[i] != 0 && Math.abs(normals[i][j]) > 1e-14 * rowSize[i]) {
          intercepts.add(Math.abs(offsets[i] / normals[i][j]));
        }
      }
      scale[j] = intercepts.isEmpty() ? 1 : intercepts.sortThis().get(intercepts.size() / 2);
    }
    return scale;
  }

  /**
   * Returns a row along a balanced unit vector, or {@link Bases#NONE}.
   *
   * @param first where to look first
   */
  public int parallelRow(double[] direction, int first) {
    int count = count();
    for (int i = first; i < first + count; i++) {
      int row = i < count ? i : i - count;
      if (Vectors.agree(direction, 1, unitRow(row), PARALLEL_TOLERANCE)) {
        return row;
      }
    }
    return Bases.NONE;
  }

  /** Returns, for each direction, the row of which it is a multiple; blank if there is none. */
  public Bases multiples(double[][] directions) {
    var multiples = Bases.uniform(directions.length, 1);
    for (int i = 0; i < directions.length; i++) {
      double[] balanced = Vectors.times(directions[i], scale);
      double norm = Vectors.norm(balanced);
      int row = parallelRow(Vectors.scaled(1 / norm, balanced), 0);
      multiples.normal[i] = row;
      multiples.weight[i] = row == Bases.NONE ? 0 : norm / length[row];
    }
    return multiples;
  }

  /** Returns the number of rows. */
  public int count() {
    return length.length;
  }

  /** Returns a balanced row of unit length, which must not be changed. */
  public double[] unitRow(int row) {
    return unit.rows()[row];
  }

  /** Returns the length that a row had after balancing. */
  public double length(int row) {
    return length[row];
  }

  /** Returns the size of each coordinate, which must not be changed. */
  public double[] scale() {
    return scale;
  }
}
