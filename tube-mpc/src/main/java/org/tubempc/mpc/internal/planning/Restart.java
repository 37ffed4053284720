package org.tubempc.mpc.internal.planning;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;

/**
 * The fallback for a tube whose plans start at the state itself: the last plan, shifted, with the
 * feedback's answer to the last push added. It is used only if a rollout shows it to be safe.
 */
final class Restart {
  /** The plan that was last prepared. */
  final Plan plan;

  private final PlanCheck check;
  private final int stages;
  private final double[][] loop;

  /** The move that turns K_f into K, on the error. */
  private final double[][] correction;

  private final double[] error;
  private final double[] scratch;

  Restart(Prediction prediction, PlanCheck check) {
    this.check = check;
    Model model = prediction.model;
    plan = new Plan(prediction);
    stages =
        Math.min(prediction.geometry.shape().stagesUnderOwnGain(), prediction.horizon.stages());
    double[][] gain = prediction.geometry.error().gain();
    loop = model.loopUnder(gain);
    correction = Matrices.times(model.moveRoot(), Matrices.minus(gain, model.planGain()));
    error = new double[model.planned()];
    scratch = new double[error.length];
  }

  /** Moves the last plan on to a new z_0. Returns whether it then keeps every limit. */
  boolean prepare(Plan last, double[] start) {
    plan.copyFrom(last);
    plan.shift();
    plan.moveStartTo(start, error);
    for (int stage = 0; stage < stages; stage++) {
      plan.addMove(stage, correction, error);
      Matrices.multiply(loop, error, scratch);
      Vectors.copy(scratch, error);
    }
    return check.passesAgain(plan);
  }
}
