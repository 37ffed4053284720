package org.tubempc.mpc.internal.verify;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;
import org.tubempc.mpc.internal.problem.FaceBounds;
import org.tubempc.mpc.internal.problem.LimitBounds;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * Decides whether a plan is safe, whatever made it. The guarantee rests on this class alone: a plan
 * passes if x - z_0 is in the tube, and its {@link Rollout} keeps every hard limit at every stage.
 * No answer depends on an earlier call, and a NaN fails every test.
 */
public final class Verifier {
  private final LimitTable limits;
  private final TubeFaces faces;
  private final boolean delayed;
  private final Rollout rollout;

  /**
   * For each limit the most that F (z_k, v_k) may be in the long run, and how much more at stage 0.
   */
  private final double[] allowed;

  private final double[] extraAtStart;
  private final double[] error;
  private final double[] box;
  private final double[] excess;

  /** Creates a workspace for designs of one structure. */
  public Verifier(Structure structure) {
    limits = structure.limits();
    faces = structure.prediction().faces();
    delayed = structure.model().plant().delay() > 0;
    allowed = new double[limits.hardCount()];
    extraAtStart = new double[allowed.length];
    rollout = new Rollout(structure, allowed, extraAtStart);
    error = new double[structure.model().planned()];
    box = new double[error.length];
    excess = new double[faces.scanned().length];
  }

  /** Returns whether a new plan is safe, and writes the estimate of its rounding. */
  public boolean accepts(StepProblem problem, Plan plan, RoundingError rounding) {
    // The rounding is known only after a rollout, and is mostly within half of each tolerance.
    for (int i = 0; i < allowed.length; i++) {
      allow(problem.limits(), i, problem.limits().tolerance()[i] / 2);
      extraAtStart[i] = problem.limits().reserve()[i] > 0 ? extraAtStart[i] : 0;
    }
    boolean kept = rollout.keepsLimits(problem, plan, rounding.magnitudes);
    if (!rounding.estimate(problem, plan) || !kept) {
      for (int i = 0; i < allowed.length; i++) {
        allow(problem.limits(), i, rounding.charge()[i]);
      }
      kept = rollout.keepsLimits(problem, plan, null);
    }
    return kept && isInTube(problem, plan, rounding, Tolerances.NEW_TUBE, 1);
  }

  /**
   * Returns whether a plan that was accepted with some rounding is still safe after being shifted.
   */
  public boolean acceptsShifted(StepProblem problem, Plan plan, RoundingError rounding) {
    // Its rounding has been charged once, and has since been using up what that set aside.
    for (int i = 0; i < allowed.length; i++) {
      allow(problem.limits(), i, problem.limits().atZero()[i] ? -rounding.mostEffect(i) : 0);
    }
    return isInShiftedTube(problem, plan, rounding) && rollout.keepsLimits(problem, plan, null);
  }

  /** Returns whether the state is in the tube around the start of such a plan. */
  public boolean isInShiftedTube(StepProblem problem, Plan plan, RoundingError rounding) {
    return isInTube(problem, plan, rounding, Tolerances.SHIFTED_TUBE, Tolerances.ROUNDING_CHARGE);
  }

  private void allow(LimitBounds bounds, int i, double charge) {
    allowed[i] =
        bounds.bound()[i]
            - bounds.reserve()[i]
            + bounds.tolerance()[i]
            - charge
            + limits.get(i).rounding();
    // No rounding has acted on stage 0 yet, but earlier rounding may have moved the present state.
    double spared = Math.max(0, charge);
    if (bounds.reserve()[i] > 0) {
      extraAtStart[i] = spared + Tolerances.SOLVED_INPUT * bounds.size()[i];
    } else {
      extraAtStart[i] =
          limits.get(i).isOnStateAlone() ? Math.abs(charge) + (delayed ? 0 : spared) : 0;
    }
  }

  /** Tests P (x - z_0) <= q, to a share of each face's size and a multiple of the rounding. */
  private boolean isInTube(
      StepProblem problem, Plan plan, RoundingError rounding, double share, double boxes) {
    FaceBounds bounds = problem.faces();
    plan.error(problem.state(), error);
    if (faces.count() == 0) {
      return isAtCenter(problem, plan);
    }
    if (faces.scannedOnError().holds(error, bounds.middle(), bounds.reach(), excess)) {
      return true;
    }
    rounding.enclose(problem.design(), box);
    for (int face = 0; face < faces.count(); face++) {
      double[] normal = faces.onError()[face];
      double terms = Math.abs(bounds.offset()[face]) + Vectors.absDot(normal, error);
      double tolerance =
          share * bounds.size()[face]
              + boxes * Vectors.absDot(normal, box)
              + Tolerances.SUM_ROUNDING * terms;
      if (!(Vectors.dot(normal, error) <= bounds.offset()[face] + tolerance)) {
        return false;
      }
    }
    return true;
  }

  /** A tube without faces begins as a point, so x - z_0 must be its centre. */
  private boolean isAtCenter(StepProblem problem, Plan plan) {
    for (int i = 0; i < error.length; i++) {
      double center = problem.design().tightening().errorCenter()[i];
      double terms =
          Math.abs(problem.state()[i]) + Math.abs(center) + Math.abs(plan.deviation()[i]);
      if (!(Math.abs(error[i] - center) <= Tolerances.SUM_ROUNDING * terms)) {
        return false;
      }
    }
    return true;
  }
}
