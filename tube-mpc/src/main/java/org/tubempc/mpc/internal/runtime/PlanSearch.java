package org.tubempc.mpc.internal.runtime;

import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.DualActiveSet.Outcome;
import org.tubempc.mpc.internal.qp.RowList;
import org.tubempc.mpc.internal.solve.Solver;
import org.tubempc.mpc.internal.terms.FilterTerm;
import org.tubempc.mpc.internal.verify.RoundingError;
import org.tubempc.mpc.internal.verify.Verifier;

/**
 * Leads the {@link Solver} to a plan that the {@link Verifier} accepts: it solves, verifies, and
 * repairs what rounding has spoilt. Each search returns whether the plan that it wrote was
 * accepted.
 */
final class PlanSearch {
  /** A wanted input is brought nearer so many times at most, each time to at least this share. */
  private static final int NEARER_PASSES = 3;

  private static final double LEAST_SHARE = 1e-4;

  private final StepProblem problem;
  private final Solver solver;
  private final Verifier verifier;
  private final FilterTerm safetyFilter;

  private Outcome failure = Outcome.BREAKDOWN;

  /** Whether the plan that was last accepted starts with the wanted input. */
  private boolean startsWithWanted;

  /** If it does not, how far its first move is from one that would. Else 0. */
  private double wantedMiss;

  private boolean ignoresWanted;

  PlanSearch(StepProblem problem, Solver solver, Verifier verifier, FilterTerm safetyFilter) {
    this.problem = problem;
    this.solver = solver;
    this.verifier = verifier;
    this.safetyFilter = safetyFilter;
  }

  /**
   * Searches from a guess of the active rows, which it replaces.
   *
   * @param withSoft whether the soft limits count
   */
  boolean find(
      RowList rows, boolean withSoft, Iterations iterations, Plan out, RoundingError rounding) {
    ignoresWanted = false;
    // A soft limit is a wish, and the wanted input comes before it.
    if (!problem.hasWanted()) {
      return solveAndVerify(rows, withSoft, iterations, out, rounding);
    }
    if ((rows.count() == 0 && passWanted(out, rounding))
        || solveForWanted(rows, iterations, out, rounding)) {
      return true;
    }
    if (failure == Outcome.OUT_OF_ITERATIONS) {
      return false;
    }

    // A wanted input never stands in the way of a plan, but it can spoil the arithmetic.
    problem.setHasWanted(false);
    problem.optimum().setLength(0);
    rows.clear();
    ignoresWanted = solveAndVerify(rows, false, iterations, out, rounding);
    return ignoresWanted;
  }

  /** A filter's optimum starts with the wanted input, so if that is safe no solver is needed. */
  private boolean passWanted(Plan out, RoundingError rounding) {
    if (problem.isStartGiven() && !problem.design().tube().startsAtState()) {
      return false;
    }
    out.copyFrom(problem.optimum());
    startsWithWanted = verifier.accepts(problem, out, rounding);
    return startsWithWanted;
  }

  /**
   * The solver misses its rows by a share of how far the wanted input is out of reach. Any input on
   * the way from the answer to that one has the same answer, so a nearer one can take its place.
   */
  private boolean solveForWanted(
      RowList rows, Iterations iterations, Plan out, RoundingError rounding) {
    for (int pass = 0; !solveAndVerify(rows, false, iterations, out, rounding); pass++) {
      if (pass == NEARER_PASSES || !(wantedMiss > Tolerances.NEAR_WANTED)) {
        return false;
      }
      safetyFilter.bringNearer(out, Math.max(LEAST_SHARE, Tolerances.NEAR_WANTED / 2 / wantedMiss));
    }
    return true;
  }

  /** Solves once, and repairs the plan if the verifier refuses it. */
  private boolean solveAndVerify(
      RowList rows, boolean withSoft, Iterations iterations, Plan out, RoundingError rounding) {
    wantedMiss = 0;
    Outcome outcome = solver.solve(rows, withSoft, iterations.left(), out);
    iterations.spend(solver.iterations());
    failure = outcome == Outcome.OPTIMAL ? Outcome.BREAKDOWN : outcome;
    if (outcome != Outcome.OPTIMAL) {
      return false;
    }
    boolean accepted = verify(out, rounding);
    boolean missesSlightly = wantedMiss > 0 && wantedMiss <= Tolerances.WANTED_MISS;
    if (accepted && !missesSlightly) {
      return true;
    }
    if (wantedMiss > Tolerances.NEAR_WANTED) {
      return false;
    }

    // A limit may have too little tolerance for that miss to be mended, so room is made for it.
    double[] charge = rounding.charge();
    LimitTable limits = problem.design().limits();
    for (int i = 0; missesSlightly && i < limits.hardCount(); i++) {
      charge[i] = Math.max(charge[i], 10 * wantedMiss * limits.costReach(i));
    }
    Outcome repaired = solver.repair(rows, charge, iterations.left(), out);
    iterations.spend(solver.iterations());
    return (accepted || repaired == Outcome.OPTIMAL) && verify(out, rounding);
  }

  /**
   * The solver meets a safe wanted input only nearly, so the verifier first sees it met exactly.
   */
  private boolean verify(Plan plan, RoundingError rounding) {
    startsWithWanted = false;
    wantedMiss = 0;
    if (problem.hasWanted()) {
      safetyFilter.startWithWanted(plan);
      startsWithWanted = verifier.accepts(problem, plan, rounding);
      if (startsWithWanted) {
        return true;
      }
      wantedMiss = safetyFilter.undo(plan);
    }
    return verifier.accepts(problem, plan, rounding);
  }

  /** Returns why the last search failed. A plan that the verifier refused counts as a breakdown. */
  Outcome failure() {
    return failure;
  }

  /** Returns whether the plan that was last found starts with the wanted input, as it was given. */
  boolean startsWithWanted() {
    return startsWithWanted && safetyFilter.isAsGiven();
  }

  /** Returns whether the last search found its plan only without the wanted input. */
  boolean ignoresWanted() {
    return ignoresWanted;
  }
}
