package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;

/** Rolls a plan forward to find its worst violation, in time that is linear in the horizon. */
final class Rollout {
  private final Prediction prediction;
  private final Model model;

  /** [A + B K_f, B], on (deviation, move). */
  private final double[][] transition;

  private double[] current;
  private double[] next;

  /** For each output the range that its deviation from the steady state must stay in. */
  final double[] most;

  final double[] least;

  /** The worst violation of the last scan, as a distance in the space of the variables. */
  double worst;

  Rollout(Prediction prediction) {
    this.prediction = prediction;
    model = prediction.model;
    transition = Matrices.beside(model.planLoop, model.moveEffect);
    current = new double[model.planned + model.inputs];
    next = new double[current.length];
    most = new double[prediction.outputCount()];
    least = new double[most.length];
  }

  /** Sets the deviation at stage 0. */
  void start(double[] deviation) {
    Vectors.copy(deviation, current);
  }

  /** Sets the move of the current stage. */
  void move(double[] y, int position) {
    for (int j = 0; j < model.inputs; j++) {
      current[model.planned + j] = y[position + j];
    }
  }

  /** Makes no move at the current stage. */
  void rest() {
    Arrays.fill(current, model.planned, current.length, 0);
  }

  /** Returns an output at the current stage. */
  double output(int output) {
    return Vectors.dot(prediction.onStage[output], current);
  }

  /** Goes to the next stage. */
  void advance() {
    Matrices.multiply(transition, current, next);
    double[] last = current;
    current = next;
    next = last;
  }

  /** Returns an array that starts with the deviation at the current stage. */
  double[] deviation() {
    return current;
  }

  /** Rolls over the horizon. Returns stage * limits + limit of the worst violation, or -1. */
  int scan(double[] deviation, double[] y, double distance) {
    start(deviation);
    worst = distance;
    int found = -1;
    int limits = prediction.outputOf.length;
    for (int stage = 0; stage < model.horizon; stage++) {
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
