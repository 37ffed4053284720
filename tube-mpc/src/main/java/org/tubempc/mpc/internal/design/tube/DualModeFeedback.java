package org.tubempc.mpc.internal.design.tube;

import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;

/**
 * The feedback that a growing tube assumes: K for the first N steps after a disturbance, then K_f.
 * After i steps the disturbance has the effect Phi_i, with Phi_(i+1) = (A + B K_i) Phi_i.
 */
final class DualModeFeedback {
  /** Once K has shrunk a disturbance to this share, the switch to K_f has no visible effect. */
  private static final double DECAYED = 1e-12;

  final ErrorModel error;

  /** The number of steps after a disturbance from which K_f acts. */
  final int switchStage;

  /** A + BK, on the planned state. */
  final double[][] tubeLoop;

  /** E, by which disturbances enter the planned state, and (A + BK)^switchStage E. */
  final double[][] entry;

  final double[][] lateEntry;

  /** A - LC under output feedback, and else empty. */
  final double[][] observerLoop;

  DualModeFeedback(ErrorModel error, int horizon) {
    this.error = error;
    Model model = error.model();
    tubeLoop = model.loopUnder(error.gain());
    switchStage =
        !error.hasOwnGain()
            ? 0
            : Math.min(horizon, new Decay(tubeLoop, model.lqr().costSizes()).stagesUntil(DECAYED));
    entry = error.entry();
    lateEntry =
        switchStage == 0 ? entry : Matrices.times(Matrices.power(tubeLoop, switchStage), entry);
    Observer observer = error.observer();
    observerLoop = observer == null ? new double[0][] : observer.errorLoop(model.plant());
  }
}
