package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;

/**
 * A nominal trajectory: a steady state, the first deviation from it, and the moves that it makes.
 * All of it is measured from the origin.
 */
public final class Plan {
  /** How far rounding may take the error outside the tube around this plan, along each axis. */
  final double[] box;

  final double[] deviation;
  final double[] coordinates;
  final double[] moves;

  /**
   * Where the start is shown, less z_0. It fades under K, so that the plan shown is nominal too.
   */
  final double[] lead;

  private final Model model;
  private final int stride;
  private final ErrorModel error;
  private final SteadyStates steady;

  private final double[] target;

  private final double[] scratch;
  private final double[] rolled;

  /** The moves are zero from here on, whatever the array holds. */
  int used;

  /** The cost, if it was measured from more than a steady state, and else NaN. */
  private double aimedCost = Double.NaN;

  Plan(Prediction prediction) {
    model = prediction.model;
    stride = prediction.stride;
    steady = prediction.geometry.steady();
    deviation = new double[model.planned()];
    box = new double[deviation.length];
    coordinates = new double[steady.count()];
    target = new double[coordinates.length];
    moves = new double[prediction.variables() - prediction.firstMove];
    scratch = new double[deviation.length];
    rolled = new double[deviation.length];
    lead = new double[deviation.length];
    error = prediction.geometry.error();
  }

  /** Takes the variables that a problem has last read, and that have passed the check. */
  void set(PlanProblem problem, double[] y, int length, double[] roundingBox) {
    for (int i = 0; i < deviation.length; i++) {
      deviation[i] = problem.start.deviation[i];
      box[i] = roundingBox[i];
    }
    for (int j = 0; j < coordinates.length; j++) {
      coordinates[j] = problem.start.coordinates[j];
      target[j] = problem.target[j];
    }
    int firstMove = deviation.length + coordinates.length;
    used = Math.max(0, length - firstMove);
    System.arraycopy(y, firstMove, moves, 0, used);
    aimedCost = Double.NaN;
  }

  /** Measures the cost from an aim that has a deviation or moves of its own. */
  void price(Aim aim) {
    double cost = 0;
    for (int k = 0; k < used; k++) {
      double change = moves[k] - (k < aim.moveCount ? aim.moves[k] : 0);
      cost += change * change;
    }
    for (int i = 0; i < scratch.length; i++) {
      scratch[i] = deviation[i] - aim.deviation[i];
    }
    aimedCost = cost + squaredNorm(model, scratch) + offsetCost();
  }

  /** Becomes a regulator's plan of staying at the origin. */
  void rest(double[] roundingBox) {
    for (int i = 0; i < deviation.length; i++) {
      deviation[i] = 0;
      box[i] = roundingBox[i];
    }
    used = 0;
  }

  void copyFrom(Plan other) {
    Vectors.copy(other.deviation, deviation);
    Vectors.copy(other.box, box);
    Vectors.copy(other.coordinates, coordinates);
    Vectors.copy(other.target, target);
    Vectors.copy(other.lead, lead);
    used = other.used;
    aimedCost = other.aimedCost;
    Vectors.copy(other.moves, used, moves);
  }

  /** Puts z_0 elsewhere, and writes how far that is. */
  void moveStartTo(double[] start, double[] change) {
    for (int i = 0; i < deviation.length; i++) {
      double moved = start[i] - Vectors.dot(steady.stateMap()[i], coordinates);
      change[i] = moved - deviation[i];
      deviation[i] = moved;
    }
  }

  /** Adds a matrix times a vector to the move of a stage. Earlier stages must have one. */
  void addMove(int stage, double[][] matrix, double[] vector) {
    int first = stage * stride;
    if (used <= first) {
      used = first + stride;
      Arrays.fill(moves, first, used, 0);
    }
    for (int j = 0; j < matrix.length; j++) {
      moves[first + j] += Vectors.dot(matrix[j], vector);
    }
  }

  /** Drops the first stage. After its last move the plan goes on under v = K_f z. */
  void shift() {
    aimedCost = Double.NaN;
    advance(deviation, 0);
    used = Math.max(0, used - stride);
    System.arraycopy(moves, stride, moves, 0, used);
  }

  private void advance(double[] state, int stage) {
    for (int i = 0; i < scratch.length; i++) {
      scratch[i] = Vectors.dot(model.planLoop()[i], state) + onMove(model.moveEffect()[i], stage);
    }
    Vectors.copy(scratch, state);
  }

  private double onMove(double[] row, int stage) {
    double sum = 0;
    for (int j = 0; stage * stride < used && j < row.length; j++) {
      sum += row[j] * moves[stage * stride + j];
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

  /** Writes z at a stage as users see it, for as many entries as out has. */
  public void shownState(int stage, double[] out) {
    state(stage, out);
    if (Vectors.maxAbs(lead) > 0) {
      Vectors.addScaled(1, leadAt(stage), out.length, out);
    }
  }

  /** Writes v at a stage as users see it. */
  public void shownInput(int stage, double[] out) {
    input(stage, out);
    if (Vectors.maxAbs(lead) > 0) {
      Matrices.multiplyAdd(error.gain(), leadAt(stage), out);
    }
  }

  private double[] leadAt(int stage) {
    Vectors.copy(lead, rolled);
    for (int k = 0; k < stage; k++) {
      for (int i = 0; i < scratch.length; i++) {
        scratch[i] = Vectors.dot(rolled, error.a()[i]);
      }
      Vectors.copy(scratch, rolled);
    }
    return rolled;
  }

  /** Writes z at a stage, for as many entries as out has. */
  void state(int stage, double[] out) {
    double[] at = deviationAt(stage);
    for (int i = 0; i < out.length; i++) {
      out[i] = at[i] + Vectors.dot(steady.stateMap()[i], coordinates);
    }
  }

  /** Writes v at a stage. */
  void input(int stage, double[] out) {
    double[] at = deviationAt(stage);
    for (int i = 0; i < out.length; i++) {
      out[i] = inputEntry(i, at, stage);
    }
  }

  private double inputEntry(int i, double[] at, int stage) {
    return Vectors.dot(model.planGain()[i], at)
        + onMove(model.moveMap()[i], stage)
        + Vectors.dot(steady.inputMap()[i], coordinates);
  }

  /** Writes u = v_0 + K (x - z_0). */
  void control(double[] state, double[] out) {
    for (int i = 0; i < scratch.length; i++) {
      scratch[i] = state[i] - (deviation[i] + Vectors.dot(steady.stateMap()[i], coordinates));
    }
    for (int i = 0; i < out.length; i++) {
      out[i] = inputEntry(i, deviation, 0) + Vectors.dot(error.gain()[i], scratch);
    }
  }

  /** Returns the objective of the QP. */
  public double cost() {
    return Double.isNaN(aimedCost)
        ? squaredNorm(model, deviation) + Vectors.dot(moves, moves, used) + offsetCost()
        : aimedCost;
  }

  private double offsetCost() {
    double cost = 0;
    for (int j = 0; j < coordinates.length; j++) {
      cost += (coordinates[j] - target[j]) * (coordinates[j] - target[j]);
    }
    return cost;
  }

  /** Returns z'Sz. */
  static double squaredNorm(Model model, double[] z) {
    double sum = 0;
    for (double[] row : model.startRoot()) {
      double entry = Vectors.dot(row, z);
      sum += entry * entry;
    }
    return sum;
  }
}
