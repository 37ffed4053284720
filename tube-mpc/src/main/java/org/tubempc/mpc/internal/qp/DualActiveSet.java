package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;

/**
 * Finds the shortest y that meets some {@link Inequalities}, by the dual active-set method of
 * Goldfarb and Idnani (1983). One thread owns an instance, and a solve allocates nothing.
 */
public final class DualActiveSet {
  /** How a solve ended. */
  public enum Outcome {
    OPTIMAL,
    INFEASIBLE,
    OUT_OF_ITERATIONS,
    OVERFLOW
  }

  /** A violation below this share of |y| is rounding. */
  private static final double ROUNDING = 1e-13;

  /** Rows that contradict each other by less than this share of |y| still count as feasible. */
  static final double NEAR_FEASIBLE = 1e-11;

  /** Squared lengths of a normal's remainder: dependent, and too poor a guess to start from. */
  private static final double DEPENDENT = 1e-22;

  private static final double POOR_GUESS = 1e-10;
  private static final double SMALLEST_PIVOT = 1e-13;

  private final WorkingSet active;
  private final double[] y;
  private final double[] normal;
  private int iterations;
  private int lastRow;
  private double violation;

  /** Creates a workspace for the given number of variables. */
  public DualActiveSet(int variables) {
    active = new WorkingSet(variables);
    y = new double[variables];
    normal = new double[variables];
  }

  /** Returns a number of iterations that only a cycling solve reaches. */
  public int cycleGuard() {
    return 500 + 50 * y.length;
  }

  /** Solves from no active row. */
  public Outcome solve(Inequalities rows) {
    return solve(rows, active.row, 0, cycleGuard());
  }

  /** Solves from a guess of the active rows. An iteration adds or drops one row. */
  public Outcome solve(Inequalities rows, int[] guess, int guessCount, int budget) {
    startFrom(rows, guess, guessCount);
    iterations = 0;
    double tolerated = 0;
    while (true) {
      double length = Math.sqrt(Vectors.dot(y, y, y.length));
      if (!Double.isFinite(length)) {
        return Outcome.OVERFLOW;
      }
      lastRow = rows.violatedRow(y, Math.max(tolerated, ROUNDING * length));
      if (lastRow == Inequalities.NONE) {
        return Outcome.OPTIMAL;
      }
      Outcome outcome = addToWorkingSet(rows, lastRow, budget);
      if (outcome == Outcome.INFEASIBLE && violation <= NEAR_FEASIBLE * length) {
        tolerated = NEAR_FEASIBLE * length;
        dropNegativeMultipliers();
      } else if (outcome != Outcome.OPTIMAL) {
        return outcome;
      }
    }
  }

  private void startFrom(Inequalities rows, int[] guess, int guessCount) {
    active.clear();
    for (int k = 0; k < guessCount; k++) {
      rows.normal(guess[k], normal);
      double remainder = active.project(normal);
      if (remainder > POOR_GUESS) {
        active.add(guess[k], rows.bound(guess[k]), 0, remainder);
      }
    }
    dropNegativeMultipliers();
  }

  private void dropNegativeMultipliers() {
    while (true) {
      active.solveMultipliers();
      int worst = -1;
      for (int k = 0; k < active.size; k++) {
        if (active.multiplier[k] < (worst < 0 ? 0 : active.multiplier[worst])) {
          worst = k;
        }
      }
      if (worst < 0) {
        active.point(y);
        return;
      }
      active.remove(worst);
    }
  }

  /** Moves y onto a violated row, dropping the rows whose multipliers reach zero on the way. */
  private Outcome addToWorkingSet(Inequalities rows, int row, int budget) {
    rows.normal(row, normal);
    double bound = rows.bound(row);
    violation = Vectors.dot(normal, y, y.length) - bound;
    double remainder = active.project(normal);
    double multiplier = 0;
    while (iterations < budget) {
      iterations++;
      active.combine();
      int blocking = blockingPosition();
      boolean independent = remainder > DEPENDENT;
      if (blocking < 0 && !independent) {
        return Outcome.INFEASIBLE;
      }
      double fullStep = independent ? violation / remainder : Double.POSITIVE_INFINITY;
      double step =
          blocking < 0
              ? fullStep
              : Math.min(fullStep, active.multiplier[blocking] / active.combination[blocking]);
      if (independent) {
        Vectors.addScaled(-step, active.remainder, y);
        violation -= step * remainder;
      }
      Vectors.addScaled(-step, active.combination, active.size, active.multiplier);
      multiplier += step;
      if (blocking < 0 || step == fullStep) {
        active.add(row, bound, multiplier, remainder);
        return Outcome.OPTIMAL;
      }
      remainder += active.remove(blocking);
    }
    return Outcome.OUT_OF_ITERATIONS;
  }

  private int blockingPosition() {
    int blocking = -1;
    double shortest = Double.POSITIVE_INFINITY;
    for (int k = 0; k < active.size; k++) {
      double rate = active.combination[k];
      if (rate > SMALLEST_PIVOT && active.multiplier[k] < shortest * rate) {
        shortest = active.multiplier[k] / rate;
        blocking = k;
      }
    }
    return blocking;
  }

  /** Returns the last iterate, which the next solve overwrites. */
  public double[] solution() {
    return y;
  }

  /** Returns the iterations of the last solve. */
  public int iterations() {
    return iterations;
  }

  /** Returns the number of active rows. */
  public int activeCount() {
    return active.size;
  }

  /** Returns one active row. */
  public int activeRow(int position) {
    return active.row[position];
  }

  /** After an infeasible solve, returns rows that cannot all hold, the weightiest first. */
  public int[] conflict() {
    double[] weight = Arrays.copyOf(Vectors.negated(active.combination), active.size + 1);
    weight[active.size] = 1;
    double smallest = 1e-9 * Vectors.maxAbs(weight);
    return IntStream.rangeClosed(0, active.size)
        .filter(k -> weight[k] > smallest)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -weight[k]))
        .mapToInt(k -> k == active.size ? lastRow : active.row[k])
        .toArray();
  }
}
