package org.tubempc.mpc.internal.terms;

import java.util.Arrays;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.prediction.TrackingGains;

/**
 * The moves of the best response to a sequence of steady states, limits aside, by the backward pass
 * of {@link TrackingGains}. Each steady state is measured from a base, which is that of the plan.
 */
final class PreviewFeedforward {
  private final LqrLaw lqr;
  private final TrackingGains gains;
  private final double[] costate;
  private final double[] scratch;
  private final double[] move;

  PreviewFeedforward(Structure structure) {
    lqr = structure.model().lqr();
    gains = structure.prediction().tracking();
    costate = new double[structure.model().planned()];
    scratch = new double[costate.length];
    move = new double[structure.model().inputs()];
  }

  /** Starts from the steady state that holds after the last stage. */
  void endAt(double[] last, double[] base) {
    Arrays.fill(costate, 0);
    add(last, base, gains.onEnd(), costate);
  }

  /** Goes back over one stage, and returns its move. The next call overwrites that. */
  double[] stepBack(double[] wanted, double[] base) {
    Scans.combine(costate, lqr.moveEffect(), move.length, move);
    add(wanted, base, gains.onMove(), move);
    Scans.combine(costate, lqr.loop(), scratch.length, scratch);
    Vectors.copy(scratch, costate);
    add(wanted, base, gains.onCostate(), costate);
    return move;
  }

  private static void add(double[] wanted, double[] base, double[][] effects, double[] out) {
    for (int j = 0; j < effects.length; j++) {
      Vectors.addScaled(wanted[j] - base[j], effects[j], out);
    }
  }
}
