package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.problem.AffineTerms;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.DualActiveSet.Outcome;
import org.tubempc.mpc.internal.qp.RowList;
import org.tubempc.mpc.internal.solve.Conflict;
import org.tubempc.mpc.internal.solve.Recovery;
import org.tubempc.mpc.internal.solve.Solver;
import org.tubempc.mpc.internal.terms.FilterTerm;
import org.tubempc.mpc.internal.terms.ForecastTerm;
import org.tubempc.mpc.internal.terms.LinearCostTerm;
import org.tubempc.mpc.internal.terms.ScheduleTerm;
import org.tubempc.mpc.internal.terms.SteadyTarget;
import org.tubempc.mpc.internal.terms.TighteningTerm;
import org.tubempc.mpc.internal.terms.TrackingTerm;
import org.tubempc.mpc.internal.verify.RoundingError;
import org.tubempc.mpc.internal.verify.Verifier;
import org.tubempc.mpc.qp.QpBackend;

/**
 * The workspaces for the designs of one {@link Structure}, and the last plan made with them. A plan
 * replaces that one only once the {@link Verifier} has accepted it. Only the control thread uses
 * it.
 */
final class Planner {

  final StepProblem problem;
  final TighteningTerm tightening;
  final TrackingTerm tracking;
  final ForecastTerm forecast;
  final ScheduleTerm schedule;
  final LinearCostTerm linearCost;
  final FilterTerm safetyFilter;
  final SteadyTarget targets;
  final InputProjection projection;
  final PlanSearch planSearch;

  private final Structure structure;
  private final Solver solver;
  private final Verifier verifier;
  private final Fallback fallback;

  /** The guesses of the active rows, for the design in force and for one that waits. */
  private final RowList warmStart;

  private final RowList waitingStart;

  /** The plan in force, and one that is being made. Each has the estimate of its rounding. */
  private Plan plan;

  private Plan candidate;
  private RoundingError rounding;
  private RoundingError candidateRounding;

  /** Made when first needed, as most controllers of a large network never recover. */
  private @Nullable Recovery recovery;

  /** The unconstrained optimum and the affine terms that the plan in force was made for. */
  private final Plan optimum;

  private final AffineTerms affine;

  private Outcome outcome = Outcome.OPTIMAL;

  /** Whether the plan was made ahead of a step, and has yet to be used. */
  private boolean prepared;

  /** If the plan is to rest at the origin, the version of the bounds that it passed. Else -1. */
  private long restsUnder = -1;

  Planner(Design first) {
    this(first, first.structure().settings().backend());
  }

  Planner(Design first, QpBackend backend) {
    structure = first.structure();
    problem = new StepProblem(first);
    tightening = new TighteningTerm(problem);
    tracking = new TrackingTerm(problem);
    forecast = new ForecastTerm(problem);
    schedule = new ScheduleTerm(problem);
    linearCost = new LinearCostTerm(problem, forecast);
    safetyFilter = new FilterTerm(problem);
    affine = new AffineTerms(structure);
    targets = new SteadyTarget(structure);
    projection = new InputProjection(structure);
    solver = new Solver(problem, backend);
    verifier = new Verifier(structure);
    planSearch = new PlanSearch(problem, solver, verifier, safetyFilter);
    fallback = new Fallback(structure);
    warmStart = new RowList(structure.prediction().variables());
    waitingStart = new RowList(structure.prediction().variables());
    plan = new Plan(structure, structure.settings().horizon().stages());
    candidate = new Plan(structure, structure.settings().horizon().stages());
    optimum = new Plan(structure, structure.settings().horizon().stages());
    rounding = new RoundingError(structure);
    candidateRounding = new RoundingError(structure);
  }

  /**
   * Looks for the best plan where there is one to fall back on. If the iterations run out, the next
   * call goes on from there.
   *
   * @param waiting whether the problem is that of a design which waits, with a warm start of its
   *     own
   */
  boolean optimise(boolean waiting, Iterations iterations) {
    boolean found =
        solver.hasPlugin() ? optimiseByPlugin() : optimiseFrom(rowsFor(waiting), true, iterations);
    if (!found && !waiting && outcome != Outcome.OUT_OF_ITERATIONS) {
      warmStart.clear();
    }
    return found;
  }

  /** Looks for the best plan where there is none to fall back on, by every means. */
  boolean search(boolean waiting, Iterations iterations) {
    RowList rows = rowsFor(waiting);
    if ((solver.hasPlugin() && optimiseByPlugin()) || optimiseFrom(rows, true, iterations)) {
      return true;
    }
    // Soft limits never stand in the way of a plan, but stiff ones can spoil its arithmetic.
    return hasSoftLimits()
        && outcome != Outcome.OUT_OF_ITERATIONS
        && optimiseFrom(rows, false, iterations);
  }

  private RowList rowsFor(boolean waiting) {
    if (waiting && waitingStart.count() == 0) {
      waitingStart.copyFrom(warmStart);
    }
    return waiting ? waitingStart : warmStart;
  }

  private boolean optimiseFrom(RowList rows, boolean withSoft, Iterations iterations) {
    if (rows.count() == 0 && rest()) {
      outcome = Outcome.OPTIMAL;
      return true;
    }
    if (!planSearch.find(rows, withSoft, iterations, candidate, candidateRounding)) {
      outcome = planSearch.failure();
      return false;
    }
    adopt();
    solver.shift(rows);
    if (rows == waitingStart) {
      warmStart.copyFrom(rows);
      rows.clear();
    }
    return true;
  }

  /** A regulator's best plan is to rest at the origin, so if that is safe no solver is needed. */
  private boolean rest() {
    if (problem.isStartGiven()
        || hasSoftLimits()
        || structure.steady().count() > 0
        || problem.isVarying()
        || problem.hasWanted()) {
      return false;
    }
    // That plan is its own shift, and has passed these very bounds.
    if (restsUnder == problem.version()) {
      return verifier.isInShiftedTube(problem, plan, rounding);
    }
    candidate.copyFrom(problem.optimum());
    if (!verifier.accepts(problem, candidate, candidateRounding)) {
      return false;
    }
    adopt();
    restsUnder = problem.version();
    return true;
  }

  private boolean optimiseByPlugin() {
    outcome = Outcome.BREAKDOWN;
    boolean found =
        solver.solveByPlugin(candidate) && verifier.accepts(problem, candidate, candidateRounding);
    if (found) {
      adopt();
    }
    return found;
  }

  private void adopt() {
    RoundingError spare = rounding;
    rounding = candidateRounding;
    candidateRounding = spare;
    prepared = false;
    outcome = Outcome.OPTIMAL;
    optimum.copyFrom(problem.optimum());
    swapPlans();
  }

  private void swapPlans() {
    restsUnder = -1;
    affine.copyFrom(problem.affine());
    Plan spare = plan;
    plan = candidate;
    candidate = spare;
  }

  private boolean hasSoftLimits() {
    return structure.limits().hardCount() < structure.limits().count();
  }

  /** Gives the problem the last plan's z_1 as its z_0, if the state is in the tube around that. */
  boolean propagate() {
    if (problem.isStartGiven()) {
      return true;
    }
    shift();
    problem.setStartGiven(verifier.isInShiftedTube(problem, candidate, rounding));
    for (int i = 0; i < problem.start().length; i++) {
      problem.start()[i] = candidate.state(i, candidate.deviation());
    }
    return problem.isStartGiven();
  }

  private void shift() {
    candidate.copyFrom(plan);
    candidate.shift();
    affine.addTo(0, candidate.deviation());
    fallback.moveOrigin(affine.origin(), problem.affine().origin(), candidate);
  }

  /** Returns whether the last plan, shifted by a step, is safe from the problem's state. */
  boolean canFallBack() {
    shift();
    if (verifier.acceptsShifted(problem, candidate, rounding)) {
      return true;
    }
    fallback.moveStart(problem, candidate);
    return problem.design().tube().startsAtState()
        && verifier.acceptsShifted(problem, candidate, rounding);
  }

  /** Makes that the plan in force, if it is. */
  boolean fallBack() {
    boolean safe = canFallBack();
    if (safe) {
      swapPlans();
      Arrays.fill(optimum.deviation(), 0);
      optimum.setLength(0);
    }
    return safe;
  }

  /**
   * Solves to the end ahead of a step, and keeps the active rows as the start of the next solve.
   *
   * @param keep whether there is no plan in force, so that this one can be kept for that step
   */
  boolean prepare(boolean keep) {
    waitingStart.clear();
    if (!keep) {
      return solver.solve(warmStart, !problem.hasWanted(), Integer.MAX_VALUE, candidate)
          == Outcome.OPTIMAL;
    }
    boolean found =
        planSearch.find(warmStart, true, new Iterations(), candidate, candidateRounding);
    if (found) {
      adopt();
    } else {
      outcome = planSearch.failure();
    }
    prepared = found;
    return found;
  }

  /**
   * Makes a plan that was prepared the one in force, if the search was cut short and it is safe.
   */
  boolean fallBackOnPrepared() {
    boolean usable = prepared && outcome == Outcome.OUT_OF_ITERATIONS;
    prepared = false;
    if (usable) {
      candidate.copyFrom(plan);
      fallback.moveOrigin(affine.origin(), problem.affine().origin(), candidate);
      fallback.moveStart(problem, candidate);
      usable = verifier.accepts(problem, candidate, rounding);
    }
    if (usable) {
      swapPlans();
    }
    return usable;
  }

  /**
   * Returns the cost of the plan in force. That of a shifted one is measured from its target alone.
   */
  double cost() {
    return plan.costFrom(optimum);
  }

  AffineTerms affine() {
    return affine;
  }

  Plan plan() {
    return plan;
  }

  /** Returns how the last search ended. A plan that the verifier refused counts as a breakdown. */
  Outcome outcome() {
    return outcome;
  }

  Conflict conflict() {
    return outcome == Outcome.INFEASIBLE ? solver.conflict() : new Conflict(List.of(), 0);
  }

  Recovery recovery() {
    if (recovery == null) {
      recovery = new Recovery(problem);
    }
    return recovery;
  }

  /** Takes the memory for the factors now. */
  void reserve() {
    solver.reserve();
    problem.reserve();
    recovery().reserve();
  }

  /** Drops every warm start. */
  void forget() {
    restsUnder = -1;
    prepared = false;
    warmStart.clear();
    waitingStart.clear();
    solver.forget();
    tracking.forget();
    if (recovery != null) {
      recovery.forget();
    }
  }
}
