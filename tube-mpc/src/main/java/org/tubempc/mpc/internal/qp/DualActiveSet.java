package org.tubempc.mpc.internal.qp;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;

/**
 * Finds the point nearest to a centre that meets some {@link Inequalities}, by the dual active-set
 * method of Goldfarb and Idnani (1983). It works only on the variables that an active row has
 * touched, so the others cost neither time nor memory. One thread owns an instance.
 */
public final class DualActiveSet {
  /** How a solve ended. */
  public enum Outcome {
    OPTIMAL,
    INFEASIBLE,
    OUT_OF_ITERATIONS,
    /** Rounding or overflow stopped it. */
    BREAKDOWN
  }

  /** Fewer active rows than this are factorised afresh, which is then as quick as reuse. */
  private static final int LEAST_REUSED = 8;

  private final WorkingSet active;
  private final double[] center;
  private final double[] y;

  private int centerLength;
  private double centerSize;
  private double farthest = Double.POSITIVE_INFINITY;

  /** y is zero from here on. */
  private int length;

  private int iterations;

  /** How far y is from the centre. Each move adds to this, so it needs no pass over y. */
  private double squaredDistance;

  /** The row that was being added when the solve ended, and by how much y violates it. */
  private int entering;

  private double violation;

  /** Creates a workspace for the given number of variables, with the centre at the origin. */
  public DualActiveSet(int variables) {
    active = new WorkingSet(variables);
    center = new double[variables];
    y = new double[variables];
  }

  /** Takes all the memory that a solve on so many variables can need. */
  public void reserve(int variables) {
    active.reserve(Math.min(variables, y.length));
  }

  /** Sets the centre to a prefix of a vector, followed by zeros. */
  public void setCenter(double[] point, int count) {
    for (int i = 0; i < count; i++) {
      center[i] = point[i];
    }
    for (int i = count; i < centerLength; i++) {
      center[i] = 0;
    }
    centerLength = count;
    centerSize = Math.sqrt(Vectors.dot(center, center, count));
  }

  /**
   * Makes a problem count as infeasible once its answer is known to be this far from the centre.
   */
  public void giveUpBeyond(double distance) {
    farthest = distance;
  }

  /** Drops the factors of the last solve. That is a must when the normals change. */
  public void forget() {
    active.clear();
  }

  /** Solves from no active row. */
  public Outcome solve(Inequalities rows) {
    return solve(rows, RowList.EMPTY, Integer.MAX_VALUE);
  }

  /** Solves from a guess of the active rows. An iteration adds or drops one row. */
  public Outcome solve(Inequalities rows, RowList guess, int budget) {
    startFrom(rows, guess);
    iterations = 0;
    double tolerated = 0;
    boolean warm = guess.count() > 0;
    while (true) {
      double distance = Math.sqrt(squaredDistance);
      if (distance > farthest) {
        entering = Inequalities.NONE;
        return Outcome.INFEASIBLE;
      }
      if (!Double.isFinite(distance) || iterations > 500 + 50 * length) {
        forget();
        return Outcome.BREAKDOWN;
      }
      entering =
          rows.violatedRow(
              y, length, Math.max(tolerated, Tolerances.QP_ROUNDING * distance), active);
      if (entering == Inequalities.NONE) {
        return Outcome.OPTIMAL;
      }
      double roundoff = Tolerances.QP_ROUNDOFF * (distance + centerSize);
      Outcome outcome = addToWorkingSet(rows, entering, roundoff, budget);
      double negligible = Math.max(Tolerances.QP_NEAR_FEASIBLE * distance, 2 * roundoff);
      if (outcome == Outcome.INFEASIBLE
          && violation <= Math.max(negligible, rows.allowance(entering))) {
        tolerated =
            Math.max(
                Math.max(negligible, 2 * Math.abs(violation)),
                Math.max(16 * tolerated, Tolerances.QP_LEAST_TOLERATED));
        dropNegativeMultipliers();
      } else if (outcome == Outcome.INFEASIBLE && warm && !isContradiction(rows)) {
        // A guess of nearly dependent rows has spoilt the factors.
        warm = false;
        startFrom(rows, RowList.EMPTY);
      } else if (outcome != Outcome.OPTIMAL) {
        return outcome;
      }
    }
  }

  /**
   * Tests Farkas' condition: the combination that cancels the entering row has a negative bound.
   */
  private boolean isContradiction(Inequalities rows) {
    return rows.bound(entering) < Vectors.dot(active.combination, active.bound, active.size);
  }

  // Along a saturated arc most rows stay active from step to step, and so their factors stay too.
  private void startFrom(Inequalities rows, RowList guess) {
    boolean reused = isWorthReusing(guess);
    if (reused) {
      keepOnly(rows, guess);
    } else {
      active.clear();
    }
    for (int k = 0; k < guess.count(); k++) {
      int row = guess.get(k);
      if (row != Inequalities.NONE && !(reused && active.contains(row))) {
        double remainder = active.project(rows.normal(row, active.remainder));
        if (remainder > Tolerances.QP_POOR_GUESS) {
          active.add(row, rows.bound(row), guess.multiplier(k), remainder);
        }
      }
    }
    dropNegativeMultipliers();
  }

  private boolean isWorthReusing(RowList guess) {
    if (active.size < LEAST_REUSED || active.isWorn()) {
      return false;
    }
    int leaving = 0;
    for (int k = 0; k < active.size && 3 * leaving <= active.size; k++) {
      leaving += guess.positionOf(active.row[k]) < 0 ? 1 : 0;
    }
    return 3 * leaving <= active.size;
  }

  private void keepOnly(Inequalities rows, RowList guess) {
    for (int k = active.size - 1; k >= 0; k--) {
      int position = guess.positionOf(active.row[k]);
      if (position >= 0) {
        active.multiplier[k] = guess.multiplier(position);
        active.bound[k] = rows.bound(active.row[k]);
      } else {
        active.remove(k);
      }
    }
  }

  // The multipliers move towards the tight ones, and a row goes as its own reaches zero. That never
  // lowers the dual objective, so what a good guess has achieved is kept.
  private void dropNegativeMultipliers() {
    active.projectStepToTight(center, centerLength);
    for (int blocking = moveTowardsTight(); blocking >= 0; blocking = moveTowardsTight()) {
      active.remove(blocking);
    }
    System.arraycopy(center, 0, y, 0, Math.max(length, centerLength));
    length = Math.max(centerLength, active.span);
    squaredDistance = active.addStep(y);
  }

  /** Returns the position of the multiplier that reached zero on the way, or -1 if none did. */
  private int moveTowardsTight() {
    active.combine();
    double[] multiplier = active.multiplier;
    double[] negated = active.combination;
    int blocking = -1;
    double share = 1;
    for (int k = 0; k < active.size; k++) {
      if (negated[k] > 0
          && (blocking < 0 || multiplier[k] < share * (multiplier[k] + negated[k]))) {
        share = multiplier[k] > 0 ? multiplier[k] / (multiplier[k] + negated[k]) : 0;
        blocking = k;
      }
    }
    for (int k = 0; k < active.size; k++) {
      multiplier[k] = (1 - share) * multiplier[k] - share * negated[k];
    }
    return blocking;
  }

  /** Moves y onto a violated row, dropping the rows whose multipliers reach zero on the way. */
  private Outcome addToWorkingSet(Inequalities rows, int row, double roundoff, int budget) {
    int count = rows.normal(row, active.remainder);
    double bound = rows.bound(row);
    violation = Vectors.dot(active.remainder, y, count) - bound;
    double remainder = active.project(count);
    length = Math.max(length, active.span);
    double multiplier = 0;
    while (iterations < budget) {
      iterations++;
      active.combine();
      boolean independent = remainder > Tolerances.QP_DEPENDENT;
      double fullStep = independent ? violation / remainder : Double.POSITIVE_INFINITY;
      int blocking =
          blockingPosition(
              fullStep, independent ? Tolerances.QP_SMALLEST_PIVOT : Tolerances.QP_FREEING_PIVOT);
      // A row that only the scan finds violated is missed by a rounding error.
      if ((blocking < 0 && !independent) || (violation <= roundoff && multiplier == 0)) {
        return Outcome.INFEASIBLE;
      }
      double step =
          blocking < 0 ? fullStep : active.multiplier[blocking] / active.combination[blocking];

      Vectors.addScaled(-step, active.combination, active.size, active.multiplier);
      if (independent) {
        violation -= step * remainder;
        squaredDistance += step * remainder * (step + 2 * multiplier);
        Vectors.addScaled(-step, active.remainder, active.span, y);
      }
      multiplier += step;
      if (blocking < 0) {
        active.add(row, bound, multiplier, remainder);
        return Outcome.OPTIMAL;
      }

      remainder += active.remove(blocking);
    }
    return Outcome.OUT_OF_ITERATIONS;
  }

  /** Returns the position of the multiplier that first reaches zero within a step, or -1. */
  private int blockingPosition(double step, double smallestPivot) {
    int blocking = -1;
    double shortest = step;
    for (int k = 0; k < active.size; k++) {
      double rate = active.combination[k];
      // The sign of a rate is a coin toss for the processor, so the rare condition comes first.
      if (active.multiplier[k] < shortest * rate && rate > smallestPivot) {
        shortest = active.multiplier[k] / rate;
        blocking = k;
      }
    }
    return blocking;
  }

  /**
   * Puts a solution back on its active rows, off which rounding has moved it by a share of its
   * length.
   */
  public void polish(Inequalities rows) {
    for (int k = 0; k < active.size; k++) {
      int count = rows.normal(active.row[k], active.remainder);
      // The next solve asks for the bounds again.
      active.bound[k] -= Vectors.dot(active.remainder, y, count);
    }
    active.projectStepToTight(center, 0);
    active.addStep(y);
  }

  /** Returns the last iterate. The array is this object's own, and the next solve overwrites it. */
  public double[] solution() {
    return y;
  }

  /** Returns the position from which it is zero. */
  public int solutionLength() {
    return length;
  }

  /** Returns the iterations of the last solve. */
  public int iterations() {
    return iterations;
  }

  /** Writes the active rows, and the row that an unfinished solve was about to add. */
  public void saveRows(RowList out) {
    out.clear();
    for (int k = 0; k < active.size; k++) {
      out.add(active.row[k], active.multiplier[k]);
    }
    out.add(entering, 0);
  }

  /** After an infeasible solve, returns the number of rows that {@link #conflictRow} has. */
  public int conflictSize() {
    return active.size + (entering == Inequalities.NONE ? 0 : 1);
  }

  /** Returns one of the rows that cannot all hold. */
  public int conflictRow(int position) {
    return position == active.size ? entering : active.row[position];
  }

  /** Returns its part in the contradiction, or in making the answer too far. */
  public double conflictWeight(int position) {
    if (entering == Inequalities.NONE) {
      return active.multiplier[position] / farthest;
    }
    return position == active.size ? 1 : -active.combination[position];
  }

  /** Returns those of the rows that have a part in it, the weightiest first. */
  public int[] conflict() {
    double smallest =
        1e-9 * IntStream.range(0, conflictSize()).mapToDouble(this::conflictWeight).max().orElse(1);
    return IntStream.range(0, conflictSize())
        .filter(k -> conflictWeight(k) > smallest)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -conflictWeight(k)))
        .mapToInt(this::conflictRow)
        .toArray();
  }
}
