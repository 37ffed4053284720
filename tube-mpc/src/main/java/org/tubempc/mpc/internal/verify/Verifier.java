package org.tubempc.mpc.internal.verify;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;
import org.tubempc.mpc.internal.problem.FaceBounds;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * Decides whether a plan is safe, whatever made it. The guarantee rests on this package alone: a
 * plan passes if x - z_0 is in the tube, and its {@link Rollout} keeps every hard limit at every
 * stage. No answer depends on an earlier call, and a NaN fails every test.
 */
public final class Verifier {
  private final TubeFaces faces;
  private final Rollout rollout;

  /** What is taken off each hard limit for the rounding of the plan. */
  private final double[] charge;

  private final double[] error;
  private final double[] box;
  private final double[] excess;

  /** Creates a workspace for designs of one structure. */
  public Verifier(Structure structure) {
    faces = structure.prediction().faces();
    charge = new double[structure.limits().hardCount()];
    rollout = new Rollout(structure);
    error = new double[structure.model().planned()];
    box = new double[error.length];
    excess = new double[faces.scanned().length];
  }

  /** Returns whether a new plan is safe, and writes the estimate of its rounding. */
  public boolean accepts(StepProblem problem, Plan plan, RoundingError rounding) {
    // The rounding is known only after a rollout. Mostly it is within half of each tolerance.
    for (int i = 0; i < charge.length; i++) {
      charge[i] = problem.limits().tolerance()[i] / 2;
    }
    boolean kept = rollout.keepsLimits(problem, plan, charge);
    rounding.measure(problem, plan, rollout.peaks());
    boolean small =
        (kept && rounding.isClearlySmall(problem)) || rounding.setCharges(problem, plan);
    if (!kept || !small) {
      kept = rollout.keepsLimits(problem, plan, rounding.charge());
    }
    return kept && isInTube(problem, plan, rounding, Tolerances.NEW_TUBE, 1);
  }

  /**
   * Returns whether a plan that was accepted with some rounding is still safe after being shifted.
   */
  public boolean acceptsShifted(StepProblem problem, Plan plan, RoundingError rounding) {
    // Its rounding has been charged once, and has since been using up what that set aside.
    for (int i = 0; i < charge.length; i++) {
      charge[i] = problem.limits().atZero()[i] ? -rounding.mostEffect(i) : 0;
    }
    return isInShiftedTube(problem, plan, rounding) && rollout.keepsLimits(problem, plan, charge);
  }

  /** Returns whether the state is in the tube around the start of such a plan. */
  public boolean isInShiftedTube(StepProblem problem, Plan plan, RoundingError rounding) {
    return isInTube(problem, plan, rounding, Tolerances.SHIFTED_TUBE, Tolerances.ROUNDING_CHARGE);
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
