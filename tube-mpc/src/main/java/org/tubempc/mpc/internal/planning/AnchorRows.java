package org.tubempc.mpc.internal.planning;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.ActiveRows;
import org.tubempc.mpc.internal.tube.Tube;

/** The rows P (x - z_0) <= q that tie z_0 to the measured state. */
final class AnchorRows {
  /** The share of an offset that a two-sided test can lose to rounding. */
  private static final double ROUNDING = 2e-15;

  /** The violation of the row that the last scan returned. */
  double worst;

  /** Whether the last scan or test found no row violated at all, however little. */
  boolean clean;

  private final AnchorGeometry rows;
  private final double[] offset;
  private final double[] exact;
  private final double[] width;

  /** By scanned row: a pair allows |value - middle| <= reach, and another row value <= middle. */
  private final double[] middle;

  private final double[] reach;
  private final double[] excess;

  AnchorRows(AnchorGeometry rows) {
    this.rows = rows;
    exact = new double[rows.factor.length];
    offset = new double[exact.length];
    width = new double[exact.length];
    middle = new double[rows.scanned.length];
    reach = new double[rows.opposite.length];
    excess = new double[middle.length];
  }

  int count() {
    return exact.length;
  }

  /** Takes q, less the part that the estimation error may take if there is one. */
  void load(Tube tube, double @Nullable [] taken) {
    for (int i = 0; i < exact.length; i++) {
      offset[i] = rows.factor[i] * (tube.anchorOffset(i) - (taken == null ? 0 : taken[i]));
      width[i] = rows.factor[i] * tube.anchorWidth(i);
    }
    backOff(0);
  }

  /** Moves each face inwards by a distance, but by no more than a small share of its width. */
  void backOff(double distance) {
    for (int i = 0; i < exact.length; i++) {
      exact[i] = offset[i] - Math.min(distance, Tolerances.LARGEST_BACK_OFF * width[i]);
    }
    for (int k = 0; k < reach.length; k++) {
      double upper = relaxed(rows.scanned[k]);
      double lower = relaxed(rows.opposite[k]);
      middle[k] = (upper - lower) / 2;
      reach[k] = (upper + lower) / 2 + ROUNDING * (Math.abs(upper) + Math.abs(lower));
    }
    for (int k = reach.length; k < middle.length; k++) {
      middle[k] = relaxed(rows.scanned[k]);
    }
  }

  private double relaxed(int row) {
    return exact[row] + Tolerances.SOLVED * width[row];
  }

  /** Returns the row that an error violates most, or -1. */
  int scan(double[] error, double distance) {
    int found = rows.scannedOnError.worstViolated(error, middle, reach, excess);
    clean = found < 0;
    worst = clean ? 0 : excess[found];

    return worst > distance ? violatedSide(found, error) : -1;
  }

  /**
   * Returns the row that an error violates most among the neighbours of the active ones, if by more
   * than a distance, or -1.
   */
  int scanNeighbours(ActiveRows active, double[] error, double distance) {
    int found = -1;
    worst = distance;
    for (int k = 0; k < active.count(); k++) {
      int row = active.get(k);
      if (row < exact.length) {
        found = rows.joinsNext[row] && isWorst(row + 1, error) ? row + 1 : found;
        found = row > 0 && rows.joinsNext[row - 1] && isWorst(row - 1, error) ? row - 1 : found;
      }
    }
    return found;
  }

  private boolean isWorst(int row, double[] error) {
    double violation = Vectors.dot(rows.onError[row], error) - relaxed(row);
    if (violation > worst) {
      worst = violation;
      return true;
    }
    return false;
  }

  /** Returns whether an error violates no row at all. */
  boolean isInside(double[] error) {
    return rows.scannedOnError.worstViolated(error, middle, reach, excess) < 0;
  }

  private int violatedSide(int k, double[] error) {
    int row = rows.scanned[k];
    return k < reach.length && Vectors.dot(rows.onError[row], error) < middle[k]
        ? rows.opposite[k]
        : row;
  }

  /**
   * Returns whether an error is in the tube.
   *
   * @param share how far outside each face it may be, as a share of the face's width
   * @param boxes how many times the box it may be outside besides
   */
  boolean holds(double[] error, double share, double boxes, double[] box) {
    rows.scannedOnError.violations(error, middle, reach, excess);
    clean = true;
    for (int k = 0; k < excess.length; k++) {
      if (!(excess[k] <= 0)) {
        clean = false;
        int row = violatedSide(k, error);
        double allowed =
            (share - Tolerances.SOLVED) * width[row]
                + boxes * Vectors.absDot(rows.onError[row], box);
        if (!(excess[k] <= allowed)) {
          return false;
        }
      }
    }
    return true;
  }

  int normal(int row, double[] out) {
    System.arraycopy(rows.onVariables, row * rows.variables, out, 0, rows.variables);
    return rows.variables;
  }

  double bound(int row, double[] state) {
    return exact[row] - Vectors.dot(rows.onError[row], state);
  }

  /** Returns by how much a row may be missed if it contradicts others. */
  double allowance(int row, double[] state) {
    return Tolerances.NEW_TUBE * width[row]
        + ROUNDING * (Math.abs(exact[row]) + Vectors.absDot(rows.onError[row], state));
  }
}
