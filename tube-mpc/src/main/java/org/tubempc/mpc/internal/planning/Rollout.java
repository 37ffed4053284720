package org.tubempc.mpc.internal.planning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;

/** Rolls a plan forward to find its worst violation, in time that is linear in the horizon. */
final class Rollout {
  private final Prediction prediction;
  private final Model model;

  /** [A + B K_f, B] on (deviation, move), and below it each output that is not just one state. */
  private final double[][] rows;

  /** The row of each output, or the complement of the state that it is. */
  private final int[] position;

  /** The deviation and the move of the current stage, and their product with the rows. */
  private final double[] current;

  private final double[] values;

  /** For each output the range that its deviation from the steady state must stay in. */
  final double[] most;

  final double[] least;

  /** The worst violation of the last scan, as a distance in the space of the variables. */
  double worst;

  Rollout(Prediction prediction) {
    this.prediction = prediction;
    model = prediction.model;
    current = new double[model.planned + model.inputs];
    most = new double[prediction.outputCount()];
    least = new double[most.length];
    position = new int[most.length];
    List<double[]> all =
        new ArrayList<>(List.of(Matrices.beside(model.planLoop, model.moveEffect)));
    List<double[]> axes = List.of(Matrices.identity(current.length));
    for (int output = 0; output < position.length; output++) {
      double[] row = prediction.onStage[output];
      int axis = Vectors.largestAbove(0, row, model.planned);
      if (axis >= 0 && Vectors.agree(row, 1, axes.get(axis), 0)) {
        position[output] = ~axis;
      } else {
        position[output] = all.size();
        all.add(row);
      }
    }
    rows = all.toArray(double[][]::new);
    values = new double[rows.length];
  }

  /** Sets the deviation at stage 0. */
  void start(double[] deviation) {
    Vectors.copy(deviation, current);
  }

  /** Sets the move of the current stage. */
  void move(double[] y, int first) {
    for (int j = 0; j < model.inputs; j++) {
      current[model.planned + j] = y[first + j];
    }
    Scans.dots(rows, rows.length, current, current.length, values);
  }

  /** Makes no move at the current stage. */
  void rest() {
    Arrays.fill(current, model.planned, current.length, 0);
    Scans.dots(rows, rows.length, current, current.length, values);
  }

  /** Returns an output at the current stage. */
  double output(int output) {
    int at = position[output];
    return at < 0 ? current[~at] : values[at];
  }

  /** Goes to the next stage. */
  void advance() {
    for (int i = 0; i < model.planned; i++) {
      current[i] = values[i];
    }
  }

  /** Returns an array that starts with the deviation at the current stage. */
  double[] deviation() {
    return current;
  }

  /** Returns the first stage from which a plan makes no more moves. */
  int firstIdleStage(double[] y) {
    int end = prediction.firstSteady;
    while (end > model.planned && y[end - 1] == 0) {
      end--;
    }
    return (end - model.planned + model.inputs - 1) / model.inputs;
  }

  /**
   * Rolls on from one stage to another. Returns stage * limits + limit of the worst violation, or
   * -1.
   */
  int scan(int from, int to, double[] y, double distance) {
    worst = distance;
    int found = -1;
    int limits = prediction.outputOf.length;
    for (int stage = from; stage < to; stage++) {
      move(y, model.planned + stage * model.inputs);
      for (int output = 0; output < most.length; output++) {
        double value = output(output);
        if (value > most[output] || value < least[output]) {
          boolean above = value > most[output];
          double violation =
              (above ? value - most[output] : least[output] - value)
                  * prediction.inverseLength[output][stage];
          if (violation > worst) {
            worst = violation;
            found =
                stage * limits
                    + (above ? prediction.upperLimit[output] : prediction.lowerLimit[output]);
          }
        }
      }
      advance();
    }
    return found;
  }
}
