package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;

/**
 * The rows that tie z_0 to the measured state: P (x - z_0) <= q, or x - z_0 equal to a given error.
 */
final class AnchorRows {
  private static final double TOLERANCE = 1e-10;

  /** The share of the tube's width that a two-sided test can lose to rounding. */
  private static final double ROUNDING = 1e-14;

  /** A shifted plan may be this many tolerances outside, as it inherits that of the last solve. */
  private static final double SHIFT_ALLOWANCE = 10;

  private final AnchorGeometry rows;
  private final int planned;
  private final int firstSteady;
  private final double[] exact;
  private final double[] tolerance;

  /** By scanned row: a pair allows |value - middle| <= reach, and another row value <= middle. */
  private final double[] middle;

  private final double[] reach;
  private final double[] excess;
  private boolean fixed;

  /** The violation of the row that the last scan returned. */
  double worst;

  AnchorRows(Prediction prediction) {
    rows = prediction.anchor;
    planned = prediction.model.planned;
    firstSteady = prediction.firstSteady;
    exact = new double[rows.factor.length];
    tolerance = new double[rows.tubeRows];
    middle = new double[rows.scanned.length];
    reach = new double[rows.opposite.length];
    excess = new double[middle.length];
  }

  int count() {
    return exact.length;
  }

  /** Returns whether a row belongs to the kind of anchor in use. */
  boolean inUse(int row) {
    return fixed == (row >= rows.tubeRows);
  }

  boolean isFixed() {
    return fixed;
  }

  /** Sets q, less the part that the estimation error may take if there is one. */
  void setOffsets(double[] offsets, double @Nullable [] taken) {
    for (int i = 0; i < tolerance.length; i++) {
      exact[i] = rows.factor[i] * (taken == null ? offsets[i] : offsets[i] - taken[i]);
      tolerance[i] = rows.factor[i] * TOLERANCE * Math.abs(offsets[i]);
    }
    for (int k = 0; k < reach.length; k++) {
      int upper = rows.scanned[k];
      int lower = rows.opposite[k];
      double rounding = ROUNDING * (Math.abs(exact[upper]) + Math.abs(exact[lower]));
      tolerance[upper] += rounding;
      tolerance[lower] += rounding;
      middle[k] = (relaxed(upper) - relaxed(lower)) / 2;
      reach[k] = (relaxed(upper) + relaxed(lower)) / 2;
    }
    for (int k = reach.length; k < middle.length; k++) {
      middle[k] = relaxed(rows.scanned[k]);
    }
  }

  private double relaxed(int row) {
    return exact[row] + tolerance[row];
  }

  /** Lets z_0 be anywhere within the tube around the state. */
  void free() {
    fixed = false;
  }

  /** Makes x - z_0 equal the given error. */
  void fix(double[] error) {
    fixed = true;
    for (int i = rows.tubeRows; i < exact.length; i++) {
      exact[i] = Vectors.dot(rows.onError[i], error);
    }
  }

  /** Returns the row that an error violates most, or -1. */
  int scan(double[] error, double distance) {
    return fixed ? scanFixed(error, distance) : scanTube(error, distance);
  }

  private int scanTube(double[] error, double distance) {
    findExcess(error);
    int k = Vectors.largestAbove(distance, excess, excess.length);
    worst = k < 0 ? distance : excess[k];
    return k < 0 ? -1 : violatedSide(k, error);
  }

  private void findExcess(double[] error) {
    rows.scannedOnError.excess(error, middle, excess);
    for (int k = 0; k < reach.length; k++) {
      excess[k] = Math.abs(excess[k]) - reach[k];
    }
  }

  private int violatedSide(int k, double[] error) {
    int row = rows.scanned[k];
    return k < reach.length && Vectors.dot(rows.onError[row], error) < middle[k]
        ? rows.opposite[k]
        : row;
  }

  private int scanFixed(double[] error, double distance) {
    int found = -1;
    worst = distance;
    for (int i = rows.tubeRows; i < exact.length; i++) {
      double violation = Vectors.dot(rows.onError[i], error) - exact[i];
      if (violation > worst && violation > 1e-13 * Math.abs(exact[i])) {
        worst = violation;
        found = i;
      }
    }
    return found;
  }

  /** Returns whether an error is in the tube, given the rounding in the state it was taken from. */
  boolean holds(double[] error, double[] state) {
    findExcess(error);
    for (int k = 0; k < excess.length; k++) {
      if (excess[k] > 0) {
        int row = violatedSide(k, error);
        if (excess[k]
            > (SHIFT_ALLOWANCE - 1) * tolerance[row]
                + 1e-12 * Vectors.absDot(rows.onError[row], state)) {
          return false;
        }
      }
    }
    return true;
  }

  void normal(int row, double[] out) {
    double[] normal = rows.onVariables[row];
    System.arraycopy(normal, 0, out, 0, planned);
    Arrays.fill(out, planned, firstSteady, 0);
    System.arraycopy(normal, planned, out, firstSteady, normal.length - planned);
  }

  /** Returns the bound of a row, given the state less the target. */
  double bound(int row, double[] offTarget) {
    return exact[row] - Vectors.dot(rows.onError[row], offTarget);
  }
}
