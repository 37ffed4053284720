package org.tubempc.mpc.internal.problem;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.model.SteadyStates;

/**
 * A nominal trajectory (z_k, v_k), measured from the origin. With the steady state (zs, vs) and the
 * deviation d_k = z_k - zs, it is
 *
 * <pre>
 * v_k = vs + K_f d_k + c_k,    d_(k+1) = A d_k + B (v_k - vs) + e_k,
 * </pre>
 *
 * where c_k is the {@linkplain LqrLaw scaled} move of stage k, and zero after the last move. The
 * arrays that it returns are its own, for its owner to fill.
 */
public final class Plan {
  private final LqrLaw lqr;
  private final SteadyStates steadyStates;
  private final int stride;
  private final double[] deviation;
  private final double[] steady;
  private final double[] moves;
  private final double[] scratch;
  private int length;

  /** Creates the plan of resting at the origin, with room for moves at so many stages. */
  public Plan(Structure structure, int stages) {
    lqr = structure.model().lqr();
    steadyStates = structure.steady();
    stride = structure.prediction().outputs().stride();
    deviation = new double[structure.model().planned()];
    steady = new double[steadyStates.count()];
    moves = new double[stages * stride];
    scratch = new double[deviation.length];
  }

  /** Returns d_0. */
  public double[] deviation() {
    return deviation;
  }

  /**
   * Returns t: the coordinates of the steady state, of which a regulator has none, and any scales.
   */
  public double[] steady() {
    return steady;
  }

  /** Returns for each stage its move, followed by the slacks of its soft limits. */
  public double[] moves() {
    return moves;
  }

  /** Returns the position from which the moves are zero, whatever the array holds. */
  public int length() {
    return length;
  }

  /** Sets that position, which is a whole number of stages. */
  public void setLength(int entries) {
    length = entries;
  }

  /** Lengthens the moves by zeros, if they end before a position. */
  public void extendTo(int entries) {
    Arrays.fill(moves, length, Math.max(length, entries), 0);
    length = Math.max(length, entries);
  }

  /** Becomes the plan of resting at the origin. */
  public void clear() {
    Arrays.fill(deviation, 0);
    Arrays.fill(steady, 0);
    length = 0;
  }

  /** Becomes a copy of a plan for the same structure. */
  public void copyFrom(Plan other) {
    Vectors.copy(other.deviation, deviation);
    Vectors.copy(other.steady, steady);
    Vectors.copy(other.moves, other.length, moves);
    length = other.length;
  }

  /** Drops the first stage. */
  public void shift() {
    advance(deviation, 0);
    length = Math.max(0, length - stride);
    System.arraycopy(moves, stride, moves, 0, length);
  }

  /** Replaces the deviation at a stage by that at the next, less the e_k of a forecast. */
  public void advance(double[] atStage, int stage) {
    for (int i = 0; i < scratch.length; i++) {
      scratch[i] = Vectors.dot(lqr.loop()[i], atStage) + onMove(lqr.moveEffect()[i], stage);
    }
    Vectors.copy(scratch, atStage);
  }

  /** Returns an entry of z, from the deviation at its stage. */
  public double state(int entry, double[] atStage) {
    return atStage[entry] + Vectors.dot(steadyStates.stateMap()[entry], steady);
  }

  /** Returns an entry of v at a stage, from the deviation there. */
  public double input(int entry, double[] atStage, int stage) {
    return Vectors.dot(lqr.gain()[entry], atStage)
        + onMove(lqr.moveMap()[entry], stage)
        + Vectors.dot(steadyStates.inputMap()[entry], steady);
  }

  private double onMove(double[] row, int stage) {
    return stage * stride < length ? Vectors.dot(row, 0, moves, stage * stride, row.length) : 0;
  }

  /** Writes the error x - z_0. */
  public void error(double[] state, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = state[i] - state(i, deviation);
    }
  }

  /**
   * Returns the cost of this plan, which is its squared distance from the unconstrained optimum.
   */
  public double costFrom(Plan optimum) {
    double cost = 0;
    for (int k = 0; k < length; k++) {
      double change = moves[k] - (k < optimum.length ? optimum.moves[k] : 0);
      cost += change * change;
    }
    for (int j = 0; j < steady.length; j++) {
      cost += (steady[j] - optimum.steady[j]) * (steady[j] - optimum.steady[j]);
    }
    for (int i = 0; i < scratch.length; i++) {
      scratch[i] = deviation[i] - optimum.deviation[i];
    }
    return cost + lqr.costFrom(scratch);
  }
}
