package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.rpi.AdmissibleRows;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.mpc.internal.qp.BackendBridge;
import org.tubempc.mpc.internal.qp.DualActiveSet;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.tightening.Tube;
import org.tubempc.mpc.qp.QpBackend;

/** Solves the QPs for one set of limits. Only the control thread uses an instance. */
public final class Planner {
  public final Prediction prediction;
  public final Recovery recovery;
  public final Target target;

  private final PlanProblem problem;
  private final DualActiveSet kernel;
  private final @Nullable QpBackend backend;
  private final double[] atRest;
  private final int[] guess;
  private int guessCount;
  private int iterations;

  /** One for each kind of anchor, valid for the terminal rows beside them. */
  private final @Nullable BackendBridge[] bridges = new BackendBridge[2];

  private @Nullable AdmissibleRows bridgedRows;

  /** Allocates the workspaces. */
  public Planner(Prediction prediction, QpBackend backend) {
    this.prediction = prediction;
    this.backend = backend instanceof ActiveSetBackend ? null : backend;
    problem = new PlanProblem(prediction);
    kernel = new DualActiveSet(prediction.variables);
    recovery = new Recovery(prediction);
    target = new Target(prediction.limits);
    atRest = new double[prediction.variables];
    guess = new int[prediction.variables];
  }

  /**
   * Takes the bounds of a design.
   *
   * @param estimationBound how much of each offset the estimation error may take, if there is one
   */
  public void setDesign(Tube tube, TerminalRows terminal, double @Nullable [] estimationBound) {
    problem.setDesign(tube, terminal, estimationBound);
  }

  /** Returns whether an error x - z is in the tube of that design. */
  public boolean tubeHolds(double[] error, double[] state) {
    return problem.anchor.holds(error, state);
  }

  /**
   * Looks for the best plan, and writes it only if it finds one.
   *
   * @param fixedError x - z_0, or null to let z_0 be a variable
   */
  public boolean solve(
      double[] state,
      double[] steadyTarget,
      double @Nullable [] fixedError,
      int budget,
      Plan plan) {
    pose(state, steadyTarget, fixedError);
    return backend == null
        ? solveByKernel(steadyTarget, budget, plan)
        : solveByBackend(backend, steadyTarget, plan);
  }

  /** Looks for the best plan by the built-in kernel, however many iterations that takes. */
  public boolean solveToTheEnd(double[] state, double[] steadyTarget, Plan plan) {
    pose(state, steadyTarget, null);
    return (backend != null && solveByBackend(backend, steadyTarget, plan))
        || solveByKernel(steadyTarget, Integer.MAX_VALUE, plan);
  }

  private void pose(double[] state, double[] steadyTarget, double @Nullable [] fixedError) {
    iterations = 0;
    problem.setState(state, steadyTarget);
    if (fixedError == null) {
      problem.anchor.free();
    } else {
      problem.anchor.fix(fixedError);
    }
  }

  private boolean solveByKernel(double[] steadyTarget, int budget, Plan plan) {
    if (guessCount == 0 && problem.canRest()) {
      plan.set(atRest, steadyTarget);
      return true;
    }
    int usable = 0;
    for (int k = 0; k < guessCount; k++) {
      if (problem.has(guess[k])) {
        guess[usable++] = guess[k];
      }
    }
    guessCount = usable;
    DualActiveSet.Outcome outcome =
        kernel.solve(problem, guess, guessCount, Math.min(budget, kernel.cycleGuard()));
    iterations = kernel.iterations();
    if (outcome == DualActiveSet.Outcome.OPTIMAL
        || outcome == DualActiveSet.Outcome.OUT_OF_ITERATIONS) {
      guessNextStep();
    }
    if (outcome == DualActiveSet.Outcome.OPTIMAL) {
      plan.set(kernel.solution(), steadyTarget);
    }
    return outcome == DualActiveSet.Outcome.OPTIMAL;
  }

  private void guessNextStep() {
    guessCount = 0;
    for (int k = 0; k < kernel.activeCount(); k++) {
      int row = problem.shifted(kernel.activeRow(k));
      if (row != Inequalities.NONE) {
        guess[guessCount++] = row;
      }
    }
  }

  private boolean solveByBackend(QpBackend plugIn, double[] steadyTarget, Plan plan) {
    if (bridgedRows != problem.terminalRows()) {
      bridgedRows = problem.terminalRows();
      Arrays.fill(bridges, null);
    }
    int kind = problem.anchor.isFixed() ? 1 : 0;
    BackendBridge bridge = bridges[kind];
    if (bridge == null) {
      bridge = new BackendBridge(plugIn, problem, problem.rows(), prediction.variables);
      bridges[kind] = bridge;
    }
    boolean solved = bridge.solve();
    if (solved) {
      plan.set(bridge.solution(), steadyTarget);
    }
    return solved;
  }

  /** Returns the iterations of the last solve. */
  public int iterations() {
    return iterations;
  }

  /** Drops every warm start. */
  public void forget() {
    guessCount = 0;
    Arrays.fill(bridges, null);
  }

  /** Returns why no plan exists from a state, or nothing if one does. */
  public Optional<String> obstacle(double[] state, double[] steadyTarget) {
    pose(state, steadyTarget, null);
    return switch (kernel.solve(problem)) {
      case OPTIMAL -> Optional.empty();
      case INFEASIBLE ->
          Optional.of(Obstacle.describe(prediction, problem, state, kernel.conflict()));
      case OUT_OF_ITERATIONS, OVERFLOW ->
          Optional.of("no plan was found: the QP is too ill-conditioned at this state");
    };
  }
}
