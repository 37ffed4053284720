package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.tightening.TubeShape;

/**
 * The rows that tie z_0 to the measured state: P (x - z_0) <= q, or x - z_0 equal to a given error.
 * The first rows are the tube's, and two for each coordinate of the error follow.
 */
final class AnchorRows {
  private static final double TOLERANCE = 1e-10;

  /** A shifted plan may be this many tolerances outside, as it inherits that of the last solve. */
  private static final double SHIFT_ALLOWANCE = 10;

  private final int tubeRows;
  private final int planned;
  private final int firstSteady;

  /** Each row on the error, scaled so that it has length 1 on the variables. */
  private final Directions onError;

  private final double[][] onVariables;
  private final double[] factor;
  private final double[] exact;
  private final double[] relaxed;
  private final double[] tolerance;
  private final double[] excess;
  private boolean fixed;

  /** The violation of the row that the last scan returned. */
  double worst;

  AnchorRows(Prediction prediction) {
    TubeShape shape = prediction.limits.shape;
    planned = shape.model.planned;
    firstSteady = prediction.firstSteady;
    tubeRows = shape.rowCount();
    double[][] rows =
        Matrices.above(
            Matrices.block(shape.template.normals().rows(), 0, 0, tubeRows, planned),
            Directions.axes(planned).rows());
    onVariables =
        Matrices.times(
            rows, Matrices.scale(-1, Matrices.beside(shape.model.startMap, shape.steady.stateMap)));
    factor = Arrays.stream(onVariables).mapToDouble(DenseInequalities::inverseLength).toArray();
    for (int i = 0; i < rows.length; i++) {
      Vectors.scale(factor[i], rows[i], rows[i]);
      Vectors.scale(factor[i], onVariables[i], onVariables[i]);
    }
    onError = new Directions(rows, planned);
    exact = new double[rows.length];
    relaxed = new double[rows.length];
    tolerance = new double[rows.length];
    excess = new double[rows.length];
  }

  int count() {
    return exact.length;
  }

  /** Returns whether a row belongs to the kind of anchor in use. */
  boolean inUse(int row) {
    return fixed == (row >= tubeRows);
  }

  boolean isFixed() {
    return fixed;
  }

  /** Sets q, less the part that the estimation error may take if there is one. */
  void setOffsets(double[] offsets, double @Nullable [] taken) {
    for (int i = 0; i < tubeRows; i++) {
      exact[i] = factor[i] * (taken == null ? offsets[i] : offsets[i] - taken[i]);
      tolerance[i] = factor[i] * TOLERANCE * Math.abs(offsets[i]);
      relaxed[i] = exact[i] + tolerance[i];
    }
  }

  /** Lets z_0 be anywhere within the tube around the state. */
  void free() {
    fixed = false;
  }

  /** Makes x - z_0 equal the given error. */
  void fix(double[] error) {
    fixed = true;
    for (int i = tubeRows; i < exact.length; i++) {
      exact[i] = Vectors.dot(onError.rows()[i], error);
    }
  }

  /** Returns the row that an error violates most, or -1. */
  int scan(double[] error, double distance) {
    if (!fixed) {
      Scans.excess(onError.columns(), tubeRows, error, relaxed, excess);
      int row = Vectors.largestAbove(distance, excess, tubeRows);
      worst = row < 0 ? distance : excess[row];
      return row;
    }
    int found = -1;
    worst = distance;
    for (int i = tubeRows; i < exact.length; i++) {
      double violation = Vectors.dot(onError.rows()[i], error) - exact[i];
      if (violation > worst && violation > 1e-13 * Math.abs(exact[i])) {
        worst = violation;
        found = i;
      }
    }
    return found;
  }

  /** Returns whether an error is in the tube, given the rounding in the state it was taken from. */
  boolean holds(double[] error, double[] state) {
    Scans.excess(onError.columns(), tubeRows, error, exact, excess);
    for (int i = 0; i < tubeRows; i++) {
      if (excess[i] > 0
          && excess[i]
              > SHIFT_ALLOWANCE * tolerance[i] + 1e-12 * Vectors.absDot(onError.rows()[i], state)) {
        return false;
      }
    }
    return true;
  }

  void normal(int row, double[] out) {
    double[] normal = onVariables[row];
    System.arraycopy(normal, 0, out, 0, planned);
    Arrays.fill(out, planned, firstSteady, 0);
    System.arraycopy(normal, planned, out, firstSteady, normal.length - planned);
  }

  /** Returns the bound of a row, given the state less the target. */
  double bound(int row, double[] offTarget) {
    return exact[row] - Vectors.dot(onError.rows()[row], offTarget);
  }
}
