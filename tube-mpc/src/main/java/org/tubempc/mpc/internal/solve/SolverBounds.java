package org.tubempc.mpc.internal.solve;

import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.problem.LimitBounds;
import org.tubempc.mpc.internal.problem.StageOffsets;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * The bounds that the solver puts a plan on, which lie a little inside what the verifier allows.
 */
final class SolverBounds implements StageOffsets {
  /** What an active row is put on, for a stage and for the steady state. */
  final double[] aim;

  final double[] steadyAim;

  /** What a stage may reach before it counts as violated. */
  final double[] allowed;

  /** How far the faces of the tube are moved inwards, at most. */
  double faceBackOff;

  final AffineResponse affine;

  private final StepProblem problem;
  private final LimitTable limits;
  private final boolean delayed;
  private final int allSoftStages;
  private final double[] extraAtStart;
  private int softStages;

  /** The version of the problem's bounds that these are, or -1 if they are others. */
  private long version = -1;

  SolverBounds(StepProblem problem) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    affine = new AffineResponse(problem);
    limits = structure.limits();
    delayed = structure.model().plant().delay() > 0;
    allSoftStages = structure.prediction().horizon().softStages();
    aim = new double[limits.count()];
    steadyAim = new double[aim.length];
    allowed = new double[aim.length];
    extraAtStart = new double[aim.length];
  }

  /**
   * Takes the problem's own bounds, with or without its soft limits. Returns whether any changed.
   */
  boolean forSolving(boolean withSoft) {
    if (withSoft && version == problem.version()) {
      return false;
    }
    version = withSoft ? problem.version() : -1;
    affine.update();
    LimitBounds bounds = problem.limits();
    softStages = withSoft ? allSoftStages : 0;
    faceBackOff = 0;
    for (int i = 0; i < aim.length; i++) {
      set(
          i,
          0,
          (bounds.reserve()[i] > 0 ? Tolerances.SOLVED_INPUT : Tolerances.SOLVED)
              * bounds.size()[i]);
      extraAtStart[i] = limits.get(i).isOnModel() ? 0 : bounds.reserve()[i];
    }
    return true;
  }

  /**
   * Takes bounds from within which a plan passes the verifier, if it is charged about as much for
   * its rounding as one that has failed.
   *
   * @param length that of the failed plan's variables
   */
  void forRepair(double[] charge, double length) {
    version = -1;
    softStages = 0;
    faceBackOff = Tolerances.SOLVER_ERROR * length;
    for (int i = 0; i < aim.length; i++) {
      double tolerance = problem.limits().tolerance()[i];
      double backOff = 2 * Math.max(0, charge[i] - tolerance / 2);
      backOff += limits.get(i).isOnModel() ? Tolerances.SCALE_ERROR * length : 0;
      set(i, backOff, (tolerance + Math.abs(charge[i])) / 4);
      // The verifier spares the present state, which no plan can change.
      extraAtStart[i] =
          charge[i] > 0 && limits.get(i).isOnStateAlone() && !limits.get(i).isOnModel()
              ? backOff + (delayed ? 0 : charge[i])
              : 0;
    }
  }

  private void set(int i, double backOff, double slack) {
    aim[i] = problem.limits().bound()[i] - problem.limits().reserve()[i] - backOff;
    double steady = problem.limits().steadyBound()[i];
    steadyAim[i] = steady < aim[i] - backOff ? steady : aim[i] - backOff;
    allowed[i] =
        counts(0, i) ? aim[i] + slack + problem.limits().rounding()[i] : Double.POSITIVE_INFINITY;
  }

  /** Returns whether a limit counts at a stage. */
  boolean counts(int stage, int limit) {
    return limit < limits.hardCount() || stage < softStages;
  }

  @Override
  public double offset(int stage, int limit) {
    if (!counts(stage, limit)) {
      return Double.POSITIVE_INFINITY;
    }
    return (stage == 0 ? extraAtStart[limit] : 0)
        + problem.offset(stage, limit)
        - affine.taken(stage, limit);
  }

  @Override
  public int irregularStages() {
    return Math.max(problem.irregularStages(), affine.stages());
  }

  /** Returns by how much a limit may be missed if it contradicts others. */
  double allowance(int limit) {
    return problem.limits().tolerance()[limit] + problem.limits().rounding()[limit];
  }

  /** Returns q of a face. */
  double faceAim(int face) {
    double offset = problem.faces().offset()[face];
    return faceBackOff == 0
        ? offset
        : offset
            - Math.min(faceBackOff, Tolerances.LARGEST_BACK_OFF * problem.faces().size()[face]);
  }
}
