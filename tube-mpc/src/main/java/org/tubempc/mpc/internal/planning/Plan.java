package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.tightening.TubeShape;

/** A nominal trajectory: a steady state, the first deviation from it, and a move for each stage. */
public final class Plan {
  private final Model model;
  private final SteadyStates steady;
  private final double[] deviation;
  private final double[] moves;
  private final double[] coordinates;
  private final double[] scratch;
  private final double[] rolled;

  /** Creates the plan that rests at the origin. */
  public Plan(TubeShape shape) {
    model = shape.model;
    steady = shape.steady;
    deviation = new double[model.planned];
    moves = new double[model.horizon * model.inputs];
    coordinates = new double[steady.count];
    scratch = new double[model.planned];
    rolled = new double[model.planned];
  }

  /** Reads the variables of the QP. */
  void set(double[] y, double[] target) {
    Matrices.multiply(model.startMap, y, deviation);
    System.arraycopy(y, model.planned, moves, 0, moves.length);
    for (int j = 0; j < coordinates.length; j++) {
      coordinates[j] = target[j] + y[model.planned + moves.length + j];
    }
  }

  /**
   * Drops the first stage, and continues under v = K_f z, which the terminal set makes feasible.
   */
  public void shift() {
    advance(deviation, 0);
    System.arraycopy(moves, model.inputs, moves, 0, moves.length - model.inputs);
    Arrays.fill(moves, moves.length - model.inputs, moves.length, 0);
  }

  private void advance(double[] state, int stage) {
    for (int i = 0; i < scratch.length; i++) {
      scratch[i] = Vectors.dot(model.planLoop[i], state) + onMove(model.moveEffect[i], stage);
    }
    Vectors.copy(scratch, state);
  }

  private double onMove(double[] row, int stage) {
    double sum = 0;
    for (int j = 0; j < row.length; j++) {
      sum += row[j] * moves[stage * row.length + j];
    }
    return sum;
  }

  private double[] deviationAt(int stage) {
    if (stage == 0) {
      return deviation;
    }
    Vectors.copy(deviation, rolled);
    for (int k = 0; k < stage; k++) {
      advance(rolled, k);
    }
    return rolled;
  }

  /** Writes z at a stage, for as many entries as out has. */
  public void state(int stage, double[] out) {
    double[] at = deviationAt(stage);
    for (int i = 0; i < out.length; i++) {
      out[i] = at[i] + Vectors.dot(steady.stateMap[i], coordinates);
    }
  }

  /** Writes v at a stage. */
  public void input(int stage, double[] out) {
    double[] at = deviationAt(stage);
    for (int i = 0; i < out.length; i++) {
      out[i] =
          Vectors.dot(model.planGain[i], at)
              + onMove(model.moveMap[i], stage)
              + Vectors.dot(steady.inputMap[i], coordinates);
    }
  }

  /** Writes x - z at a stage. */
  public void error(double[] state, int stage, double[] out) {
    state(stage, out);
    for (int i = 0; i < out.length; i++) {
      out[i] = state[i] - out[i];
    }
  }

  /** Returns the objective of the QP. */
  public double cost(double[] target) {
    Matrices.multiply(model.startRoot, deviation, scratch);
    double cost = Vectors.dot(scratch, scratch) + Vectors.dot(moves, moves);
    for (int j = 0; j < coordinates.length; j++) {
      cost += (coordinates[j] - target[j]) * (coordinates[j] - target[j]);
    }
    return cost;
  }
}
