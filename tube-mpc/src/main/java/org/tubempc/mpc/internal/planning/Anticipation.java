package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;

/**
 * The moves of the unconstrained best response to a sequence of steady states, by one backward
 * pass. With the steady state (a, b) of a stage, measured from that of the plan:
 *
 * <pre>
 * c_k      = (R + B'SB)^-1 (B' lambda_(k+1) + R b)
 * lambda_k = (A + B K_f)' lambda_(k+1) + Q a + K_f' R b
 * </pre>
 */
final class Anticipation {
  /** A reference counts until the loop has shrunk its effect to this share. */
  private static final double SEEN = 1e-6;

  private static final double FADED = 1e-10;
  private static final int FARTHEST = 2_000;

  /** How many references count, and how many stages can answer them. */
  final int lookahead;

  final int stages;

  /** The steps in which a response dies out. */
  final int fading;

  private final Model model;
  private final int stride;

  /**
   * By steady coordinate: what it adds to lambda at the end, at a stage, and to that stage's move.
   */
  final double[][] onEnd;

  final double[][] onCostate;
  final double[][] onMove;
  private final double[] costate;
  private final double[] scratch;
  private final double[] move;

  Anticipation(Prediction prediction) {
    model = prediction.model;
    stride = prediction.stride;
    SteadyStates steady = prediction.geometry.steady();
    lookahead = steady.isTracking() ? Math.min(FARTHEST, stepsUntil(SEEN)) : 0;
    stages = Math.min(lookahead, prediction.horizon.stages());
    fading = stepsUntil(FADED);
    int planned = model.planned();
    double[][] states = Matrices.transpose(steady.stateMap());
    double[][] weighted = Matrices.times(Matrices.transpose(steady.inputMap()), model.r());
    onEnd = Matrices.times(states, Matrices.block(model.costToGo(), 0, 0, planned, planned));
    onCostate =
        Matrices.plus(
            Matrices.times(states, Matrices.block(model.q(), 0, 0, planned, planned)),
            Matrices.times(weighted, model.planGain()));
    onMove = Matrices.times(weighted, model.moveMap());
    costate = new double[planned];
    scratch = new double[planned];
    move = new double[model.inputs()];
  }

  private int stepsUntil(double share) {
    return (int)
        Math.min(
            1e9,
            model.planned()
                + StrictMath.log(share) / StrictMath.log(Math.max(0.5, model.planRadius())));
  }

  /** Starts from the steady state that holds after the last stage. */
  void endAt(double[] last, double[] base) {
    Arrays.fill(costate, 0);
    add(last, base, onEnd, costate);
  }

  /** Goes back over one stage, and writes its move unless the stage is -1. */
  void stepBack(double[] wanted, double[] base, int stage, double[] moves) {
    if (stage >= 0) {
      Scans.combine(costate, model.moveEffect(), move.length, move);
      add(wanted, base, onMove, move);
      System.arraycopy(move, 0, moves, stage * stride, move.length);
    }
    Scans.combine(costate, model.planLoop(), scratch.length, scratch);
    Vectors.copy(scratch, costate);
    add(wanted, base, onCostate, costate);
  }

  private static void add(double[] wanted, double[] base, double[][] effects, double[] out) {
    for (int j = 0; j < effects.length; j++) {
      Vectors.addScaled(wanted[j] - base[j], effects[j], out);
    }
  }
}
