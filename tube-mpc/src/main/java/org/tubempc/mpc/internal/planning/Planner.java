package org.tubempc.mpc.internal.planning;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Heap;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.mpc.internal.qp.DualActiveSet;
import org.tubempc.mpc.internal.qp.RowList;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.qp.QpBackend;

/**
 * Finds the plans for one geometry, and holds the last of them. A plan replaces the one before only
 * once it has passed the {@link PlanCheck}. Only the control thread uses an instance.
 */
public final class Planner {
  /** How a search for a plan ended. */
  enum Result {
    FOUND,
    INFEASIBLE,
    UNFINISHED,
    UNSOUND
  }

  /** Two square factors, and a quarter more for all else. */
  private static final double BYTES_PER_SQUARED_VARIABLE = 20;

  final PlanProblem problem;
  final DualActiveSet kernel;
  Result result = Result.FOUND;

  private final Prediction prediction;
  private final PlanCheck check;
  private final Plan plan;

  private final InputProjection projection;
  private final Aim aim;
  private final @Nullable PluginSolver plugin;
  private final Restart restart;

  /** The warm starts, for the design in force and for one that waits. */
  private final RowList guess;

  private final RowList waitingGuess;

  private final double[] center;
  private final double[] start;
  private final double[] error;

  /** The centre of the tube, if z_0 is pinned to the state less that. */
  private final double[] pinningCenter;

  /** Made when first needed, as most controllers of a large network never recover. */
  private @Nullable Recovery recovery;

  private boolean pinning;
  private boolean estimating;
  private boolean shiftIsInside;

  /** Whether the plan that could last be shifted to is the one that restarts at the state. */
  private boolean restarted;

  private int iterations;
  private Result failure = Result.FOUND;

  /** Allocates the workspaces, all but the factors, which grow as plans need them. */
  public Planner(Prediction prediction, QpBackend backend) {
    this(prediction, backend, new Aim(prediction));
  }

  /** As above, with the aim of a planner for the same geometry. */
  Planner(Prediction prediction, QpBackend backend, Aim aim) {
    this.prediction = prediction;
    int variables = prediction.variables();
    problem = new PlanProblem(prediction);
    kernel = new DualActiveSet(variables);
    check = new PlanCheck(prediction, problem);
    plan = new Plan(prediction);

    this.aim = aim;
    projection = new InputProjection(prediction.model, prediction.geometry.limits());
    plugin =
        backend instanceof ActiveSetBackend ? null : new PluginSolver(backend, prediction, problem);
    restart = new Restart(prediction, check);
    guess = new RowList(variables);
    waitingGuess = new RowList(variables);
    center = new double[prediction.firstMove + aim.moves.length];
    start = new double[prediction.model.planned()];
    error = new double[start.length];
    pinningCenter = new double[start.length];
  }

  /** Takes the memory for the factors now. */
  public void reserve() {
    int variables = prediction.horizon.reservedOf(prediction.variables());
    Heap.require(
        BYTES_PER_SQUARED_VARIABLE * variables * variables,
        "room for every plan of this horizon",
        "shorten the horizon, or let it be automatic");
    kernel.reserve(variables);
    recovery().reserve();
  }

  private Recovery recovery() {
    if (recovery == null) {
      recovery = new Recovery(prediction);
    }
    return recovery;
  }

  /**
   * Takes the bounds of a design.
   *
   * @param taken how much of the tube the estimation error may take, if there is one
   */
  public void load(Design design, double @Nullable [] taken) {
    problem.bounds.load(design.tightening());
    check.load(design.tightening());
    pinning = design.tube().pinsStart();
    System.arraycopy(design.tightening().errorCenter(), 0, pinningCenter, 0, start.length);
    loadEstimation(design, taken);
  }

  /** Takes a new bound on the estimation error, for the design that was loaded. */
  public void loadEstimation(Design design, double @Nullable [] taken) {
    estimating = taken != null;
    problem.anchor.load(design.tube(), taken);
    problem.bounds.loadRelief(design.tube(), taken);
  }

  /** Returns whether the last plan, less its first stage, is safe from a state. */
  public boolean canShift(double[] state) {
    findError(state, 1);
    boolean holds =
        !prediction.geometry.shape().restartsPlans()
            && problem.anchor.holds(
                error, Tolerances.SHIFTED_TUBE, PlanCheck.SHIFTED_BOXES, plan.box);
    shiftIsInside = problem.anchor.clean;
    // Even an input that was clipped by rounding leaves a tube of one point.
    restarted = !holds && pinning;
    if (restarted) {
      pinTo(state);
      return restart.prepare(plan, start) && (!estimating || isCenterInside());
    }
    return holds;
  }

  private boolean isCenterInside() {
    return problem.anchor.holds(
        pinningCenter, Tolerances.SHIFTED_TUBE, PlanCheck.SHIFTED_BOXES, plan.box);
  }

  private void findError(double[] state, int stage) {
    plan.state(stage, start);
    for (int i = 0; i < error.length; i++) {
      error[i] = state[i] - start[i];
    }
  }

  /** Makes that plan the present one, right after {@link #canShift} has allowed it. */
  public void shift() {
    if (restarted) {
      plan.copyFrom(restart.plan);
    } else {
      plan.shift();
    }
  }

  /**
   * Looks for the best plan within a budget of iterations. If that runs out, the next call goes on
   * from there.
   *
   * @param propagate whether z_0 is the last plan's z_1, which {@link #canShift} has just allowed
   */
  public boolean solve(double[] state, boolean propagate, int budget) {
    pose(state, propagate);
    boolean found = plugin == null ? solveByKernel(guess, guess, budget) : solveByPlugin(plugin);
    failure = result;
    if (!found && result != Result.UNFINISHED) {
      guess.clear();
    }
    return found;
  }

  /** As {@link #solve}, for a design that waits. It leaves the other's warm start alone. */
  public boolean solveWaiting(double[] state, int budget) {
    pose(state, false);
    return plugin == null
        ? solveByKernel(waitingGuess.count() > 0 ? waitingGuess : guess, waitingGuess, budget)
        : solveByPlugin(plugin);
  }

  /**
   * Looks for the best plan where there is none to fall back on, by the built-in kernel if need be.
   */
  public boolean solveAnew(double[] state, int budget) {
    return solveAnew(state, guess, guess, budget);
  }

  /** As {@link #solveAnew}, for a design that waits. */
  public boolean solveWaitingAnew(double[] state, int budget) {
    // Only an unfinished search is worth keeping apart from that of the design in force.
    return budget == Integer.MAX_VALUE
        ? solveAnew(state, budget)
        : solveAnew(state, waitingGuess.count() > 0 ? waitingGuess : guess, waitingGuess, budget);
  }

  private boolean solveAnew(double[] state, RowList from, RowList unfinished, int budget) {
    pose(state, false);
    if ((plugin != null && solveByPlugin(plugin)) || solveByKernel(from, unfinished, budget)) {
      return true;
    }
    if (!problem.hasSoftLimits || isUnfinished()) {
      return false;
    }
    // Soft limits never stand in the way of a plan, but stiff ones can spoil its arithmetic.
    problem.bounds.heedSoftLimits(false);
    boolean found = solveByKernel(unfinished, unfinished, budget);
    problem.bounds.heedSoftLimits(true);
    return found;
  }

  /** Solves to the end, and keeps only the active rows, as the start of the next solve. */
  public boolean rehearse(double[] state) {
    pose(state, false);

    boolean found = search(guess, guess, Integer.MAX_VALUE) == Result.FOUND;
    waitingGuess.clear();
    return found;
  }

  /** Returns whether the last search ran out of iterations. */
  public boolean isUnfinished() {
    return result == Result.UNFINISHED;
  }

  /** Says why the last search gave no plan, where an earlier plan still holds. */
  public String whyNotOptimal() {
    return switch (failure) {
      case UNFINISHED ->
          "the iterations allowed for a step ran out, and the search goes on at the next";
      case INFEASIBLE -> "rounding made the solver's rows contradict each other";
      default -> "the solver failed, or its plan did not pass the check";
    };
  }

  private void pose(double[] state, boolean propagate) {
    iterations = 0;
    // In a tube of one point both anchors mean the same, and the state has no rounding to carry on.
    if (pinning) {
      pinTo(state);
      shiftIsInside = !estimating;
    }
    boolean pinned = pinning || propagate;
    if (pinned != problem.start.isPinned()) {
      kernel.forget();
    }
    problem.pose(state, aim.coordinates, pinned ? start : null);
  }

  private void pinTo(double[] state) {
    for (int i = 0; i < start.length; i++) {
      start[i] = state[i] - pinningCenter[i];
    }
  }

  private void adopt(double[] y, int length) {
    plan.set(problem, y, length, check.box);
    if (!aim.plain) {
      plan.price(aim);
    }
    if (prediction.geometry.shape().restartsPlans()) {
      Vectors.copy(pinningCenter, plan.lead);
    }
  }

  private boolean solveByKernel(RowList from, RowList unfinished, int budget) {
    if (from.count() == 0 && problem.canRest()) {
      return rest();
    }
    result = search(from, unfinished, budget);
    if (result != Result.FOUND) {
      return false;
    }
    if (!isSound() && !repair(budget)) {
      return false;
    }
    adopt(kernel.solution(), kernel.solutionLength());
    problem.shift(unfinished, budget);
    if (unfinished == waitingGuess) {
      guess.copyFrom(waitingGuess);
      waitingGuess.clear();
    }
    return true;
  }

  private boolean isSound() {
    if (problem.keptAllLimits()) {
      boolean inside = problem.start.isPinned() ? shiftIsInside : problem.anchor.clean;
      return check.passes(kernel.solution(), kernel.solutionLength(), true, inside);
    }
    // The kernel misses its rows by a share of how far it moved. A limit at zero has no such room.
    kernel.polish(problem);
    return check.passes(kernel.solution(), kernel.solutionLength(), false, isPinnedInside());
  }

  private Result search(RowList from, RowList unfinished, int budget) {
    problem.dropAbsent(from);
    kernel.setCenter(center, problem.start.writeCenter(aim, center));
    problem.search.begin(from.count() == 0);
    Result outcome = run(from, budget);
    kernel.saveRows(unfinished);
    return outcome;
  }

  private boolean rest() {
    plan.rest(check.baseBox);
    result = Result.FOUND;
    guess.clear();
    return true;
  }

  private Result run(RowList from, int budget) {
    DualActiveSet.Outcome outcome = kernel.solve(problem, from, budget - iterations);
    iterations += kernel.iterations();
    return switch (outcome) {
      case OPTIMAL -> Result.FOUND;
      case INFEASIBLE -> Result.INFEASIBLE;
      case OUT_OF_ITERATIONS -> Result.UNFINISHED;
      case BREAKDOWN -> Result.UNSOUND;
    };
  }

  /**
   * Moves a plan that failed the check to the nearest one that leaves room for its rounding. The
   * kernel's own error is a share of how far it moves, which is now next to nothing.
   */
  private boolean repair(int budget) {
    kernel.setCenter(kernel.solution(), kernel.solutionLength());
    problem.bounds.forRepair(check.charge);
    problem.anchor.backOff(Tolerances.SOLVER_ERROR * Vectors.norm(kernel.solution()));
    Result repaired = run(RowList.EMPTY, budget);
    problem.anchor.backOff(0);
    problem.bounds.forSolving();
    boolean sound =
        repaired == Result.FOUND
            && check.passes(kernel.solution(), kernel.solutionLength(), false, isPinnedInside());

    result = sound ? Result.FOUND : Result.UNSOUND;
    return sound;
  }

  private boolean isPinnedInside() {
    return problem.start.isPinned() && shiftIsInside;
  }

  private boolean solveByPlugin(PluginSolver solver) {
    double[] y = solver.solve(center, problem.start.writeCenter(aim, center));
    result = Result.UNSOUND;
    if (y != null && check.passes(y, y.length, false, isPinnedInside())) {
      adopt(y, y.length);
      result = Result.FOUND;
    }
    return result == Result.FOUND;
  }

  /** Writes u = v_0 + K (x - z_0), measured from the origin. */
  public void input(double[] state, double[] out) {
    plan.control(state, out);
  }

  /** Writes the input for a state without a plan, measured from the origin. */
  public void recover(Design design, double[] state, int budget, double[] out) {
    iterations = recovery().findInput(design, state, aim.coordinates, budget, out);
  }

  /** Moves such an input to the nearest within its own limits, given the previous one as it was. */
  public void keepInputLimits(double[] previous, double[] input) {
    projection.project(previous, input, problem.bounds);
  }

  /** Returns what it aims at. */
  public Aim aim() {
    return aim;
  }

  /** Returns the last plan. */
  public Plan plan() {
    return plan;
  }

  /** Returns what it plans with. */
  public Prediction prediction() {
    return prediction;
  }

  /** Returns the iterations of the last solve or recovery. */
  public int iterations() {
    return iterations;
  }

  /** Drops every warm start. */
  public void forget() {
    guess.clear();
    waitingGuess.clear();
    kernel.forget();
    if (recovery != null) {
      recovery.forget();
    }
    if (plugin != null) {
      plugin.forget();
    }
  }
}
