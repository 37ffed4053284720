package org.tubempc.mpc.internal.verify;

import java.util.Arrays;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.prediction.RoundingGains;
import org.tubempc.mpc.internal.problem.LimitBounds;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * An estimate of what rounding does to one plan. A plan of huge numbers can keep a limit on paper
 * and break it in the plant, so the {@link Verifier} charges this to each limit, like one more
 * disturbance.
 */
public final class RoundingError {
  /** The largest magnitude of each entry of z along the plan, and of v less what K_f makes of d. */
  private final double[] magnitudes;

  private final Model model;
  private final SteadyStates steady;
  private final LimitTable limits;
  private final RoundingGains gains;
  private final double[] charge;

  /** By how much the estimate was enlarged, as the limits could bear that. */
  private double headroom = 1;

  /** Creates room for an estimate. */
  public RoundingError(Structure structure) {
    model = structure.model();
    steady = structure.steady();
    limits = structure.limits();
    gains = structure.prediction().rounding();
    magnitudes = new double[model.planned() + model.inputs()];
    charge = new double[limits.count()];
  }

  /** Returns what is taken off each limit. At a limit of zero it is negative: an allowance. */
  public double[] charge() {
    return charge;
  }

  /** Takes the magnitudes of a plan from the peaks of its d and its moves. */
  void measure(StepProblem problem, Plan plan, double[] peaks) {
    double[] origin = problem.affine().origin();
    int planned = model.planned();
    for (int i = 0; i < planned; i++) {
      magnitudes[i] =
          peaks[i] + Math.abs(origin[i]) + Vectors.absDot(plan.steady(), steady.stateMap()[i]);
    }
    for (int j = 0; j < model.inputs(); j++) {
      magnitudes[planned + j] =
          Math.abs(origin[planned + j]) + Vectors.absDot(plan.steady(), steady.inputMap()[j]);
      for (int k = 0; k < model.inputs(); k++) {
        magnitudes[planned + j] += Math.abs(model.lqr().moveMap()[j][k]) * peaks[planned + k];
      }
    }
  }

  /**
   * Returns whether one bound shows that no charge is over half its tolerance, and so sets none.
   */
  boolean isClearlySmall(StepProblem problem) {
    double load = Vectors.dot(problem.limits().roundingLoad(), magnitudes);
    headroom = load * Tolerances.ROUNDING_HEADROOM > 1 ? 1 / load : Tolerances.ROUNDING_HEADROOM;
    Arrays.fill(charge, 0);
    return load <= 1;
  }

  /** Sets the charges, and returns whether none is over half its limit's tolerance. */
  boolean setCharges(StepProblem problem, Plan plan) {
    LimitBounds bounds = problem.limits();
    Scans.combine(magnitudes, gains.onLimits(), limits.hardCount(), charge);
    boolean anyAtZero = false;
    double load = 1 / Tolerances.ROUNDING_HEADROOM;
    for (int i = 0; i < limits.hardCount(); i++) {

      charge[i] *= Tolerances.ROUNDING_CHARGE;
      anyAtZero |= bounds.atZero()[i];
      if (!bounds.atZero()[i] && 2 * charge[i] > load * bounds.tolerance()[i]) {
        load = 2 * charge[i] / bounds.tolerance()[i];
      }
    }
    double size =
        anyAtZero
            ? Math.sqrt(
                model.lqr().costFrom(plan.deviation())
                    + Vectors.dot(plan.moves(), plan.moves(), plan.length()))
            : 0;
    boolean huge = anyAtZero && !(size <= Tolerances.HUGE_PLAN * problem.scale());
    headroom = huge ? 1 : Math.max(1, 1 / load);
    for (int i = 0; i < limits.hardCount(); i++) {
      // A limit at zero can only hold to the rounding of the terms along it, so there that is
      // allowed.
      // The estimate is far too high for a loop that magnifies errors, so the allowance has a cap.
      charge[i] =
          bounds.atZero()[i] && !huge
              ? -Math.min(
                  charge[i],
                  Tolerances.SOLVED * (size + Vectors.norm(plan.steady())) * limits.costReach(i))
              : headroom * charge[i];
    }
    return load <= 1 && !huge;
  }

  /** Writes the half-widths of a box by which rounding may take the error out of the tube. */
  void enclose(Design design, double[] box) {
    double[] center = design.tightening().center();
    Arrays.fill(box, 0);
    for (int j = 0; j < magnitudes.length; j++) {
      int input = j - box.length;
      // The origin, the tube's centre and the feed-forward are rounded too, whatever the plan.
      double others =
          input < 0
              ? Math.abs(model.originState()[j]) + Math.abs(center[j])
              : Math.abs(model.originInput()[input])
                  + Math.abs(center[model.states() + input])
                  + gains.feedforward()[input];
      for (int i = 0; i < box.length; i++) {
        box[i] += gains.spread()[i][j] * (headroom * magnitudes[j] + others);
      }
    }
  }

  /**
   * Returns the most that rounding is taken to do to a limit, whether that is charged or allowed.
   */
  double mostEffect(int limit) {
    double effect = 0;
    for (int j = 0; j < magnitudes.length; j++) {
      effect += gains.onLimits()[j][limit] * magnitudes[j];
    }
    return Tolerances.ROUNDING_CHARGE * headroom * effect;
  }
}
