package org.tubempc.mpc.internal.design.tube;

import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;

/**
 * How a growing tube answers a push: by K while it is young, and by K_f once it is as old as the
 * horizon. Its effect at age i is Phi_i, with Phi_(i+1) = (A + B K_i) Phi_i. Immutable.
 */
final class DualModeFeedback {
  /** Once K has shrunk a push this much, handing over to K_f changes nothing that can be seen. */
  private static final double DECAYED = 1e-12;

  final ErrorModel error;

  /** The age from which K_f acts. */
  final int switchStage;

  /** A + BK, on the planned state. */
  final double[][] tubeLoop;

  /** How pushes enter the planned state, and what has become of that at the hand-over. */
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
