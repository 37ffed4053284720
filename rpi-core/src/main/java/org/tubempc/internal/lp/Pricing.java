package org.tubempc.internal.lp;

import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;

/**
 * Chooses the row that enters the basis of a {@link SupportLp}. Among many rows, a full scan also
 * shortlists the worst of each stretch, and the next pivots come from that list while it pays.
 */
final class Pricing {
  private static final int LEAST_ROWS_FOR_SHORTLIST = 1_000;
  private static final int SHORTLIST = 200;

  /** The shortlist is used up when its worst row is below this share of the last scan's. */
  private static final double WORTHWHILE = 0.2;

  /** The violation of the row that was last returned. */
  double violation;

  private double[] excess = new double[0];
  private int[] shortlist = new int[0];
  private double[][] shortlistRows = new double[0][];
  private int listed;
  private double worstOfScan;

  /** A pair of mirrored rows allows |value - middle| <= reach, for the first one's value. */
  private double[] middle = new double[0];

  private double[] reach = new double[0];

  /** Returns whether so many rows are too few for a shortlist. */
  static boolean scansAll(int rows) {
    return rows < LEAST_ROWS_FOR_SHORTLIST;
  }

  /** Makes room for a number of rows. */
  void reserve(int capacity) {
    excess = new double[capacity];
    if (!scansAll(capacity)) {
      shortlist = new int[SHORTLIST];
      shortlistRows = new double[SHORTLIST][];
    }
  }

  /** Takes the offsets for {@link #worstOfPairs}. */
  void bind(ScaledRows rows, double[] offsets) {
    MirroredRows pairs = rows.mirrored;
    if (pairs == null) {
      return;
    }
    int count = pairs.first().length;
    if (reach.length != count) {
      middle = new double[count];
      reach = new double[count];
    }
    for (int pair = 0; pair < count; pair++) {
      double upper = offsets[pairs.first()[pair]];
      double lower = offsets[pairs.second()[pair]];
      middle[pair] = (upper - lower) / 2;
      reach[pair] = (upper + lower) / 2;
    }
  }

  /** As {@link #worstRow}, in half the work. */
  int worstOfPairs(MirroredRows pairs, double[] vertex, int[] basis, double tolerance) {
    pairs.unit().violations(vertex, middle, reach, excess);
    for (int row : basis) {
      if (row != Bases.NONE) {
        excess[pairs.pairOf()[row]] = 0;
      }
    }
    int pair = Vectors.largestOfFew(tolerance, excess, reach.length);
    if (pair < 0) {
      return -1;
    }
    violation = excess[pair];
    boolean above = Vectors.dot(pairs.unit().rows()[pair], vertex) > middle[pair];
    return above ? pairs.first()[pair] : pairs.second()[pair];
  }

  /** Drops the shortlist, so that no solve depends on an earlier one. */
  void restart() {
    listed = 0;
  }

  /** Returns a badly violated row outside the basis, or -1 if none is violated. */
  int worstRow(ScaledRows rows, double[] bounds, double[] vertex, int[] basis, double tolerance) {
    int row = listed == 0 ? -1 : worstListedRow(bounds, vertex, basis, tolerance);
    if (row >= 0) {
      return row;
    }
    scan(rows, bounds, vertex, basis);
    row = Vectors.largestAbove(tolerance, excess, rows.count());
    if (row >= 0) {
      violation = excess[row];
      worstOfScan = violation;
      if (!scansAll(rows.count())) {
        refillShortlist(rows);
      }
    }
    return row;
  }

  /** Returns the first violated row, or -1. This is Bland's rule against cycling. */
  int firstRow(ScaledRows rows, double[] bounds, double[] vertex, int[] basis, double tolerance) {
    scan(rows, bounds, vertex, basis);
    for (int row = 0; row < rows.count(); row++) {
      if (excess[row] > tolerance) {
        violation = excess[row];
        return row;
      }
    }
    return -1;
  }

  private void scan(ScaledRows rows, double[] bounds, double[] vertex, int[] basis) {
    rows.unit.excess(vertex, bounds, excess);
    for (int row : basis) {
      if (row != Bases.NONE) {
        excess[row] = 0;
      }
    }
  }

  private int worstListedRow(double[] bounds, double[] vertex, int[] basis, double tolerance) {
    Scans.dots(shortlistRows, listed, vertex, vertex.length, excess);
    for (int k = 0; k < listed; k++) {
      excess[k] -= bounds[shortlist[k]];
    }
    int worst = Vectors.largestAbove(Math.max(tolerance, WORTHWHILE * worstOfScan), excess, listed);
    if (worst < 0) {
      return -1;
    }
    for (int row : basis) {
      if (row == shortlist[worst]) {
        return -1;
      }
    }
    violation = excess[worst];
    return shortlist[worst];
  }

  // Neighbouring rows are nearly parallel, so one of each stretch makes a more varied list.
  private void refillShortlist(ScaledRows rows) {
    int stretch = 1 + rows.count() / SHORTLIST;
    listed = 0;
    for (int first = 0; first < rows.count(); first += stretch) {
      int worst = first;
      for (int row = first + 1; row < Math.min(rows.count(), first + stretch); row++) {
        worst = excess[row] > excess[worst] ? row : worst;
      }
      if (excess[worst] > 0) {
        shortlist[listed] = worst;
        shortlistRows[listed++] = rows.unitRow(worst);
      }
    }
  }
}
