package org.tubempc.mpc.internal.solve;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.design.prediction.TerminalNorm;

/**
 * What the {@link TerminalNorm} says of the stages after a plan's last move. The terminal set is
 * the set of deviations from which those stages keep every limit.
 */
final class TerminalCheck {
  private final Prediction prediction;
  private final OutputRanges ranges;
  private final double[] scratch;

  TerminalCheck(Structure structure, OutputRanges ranges) {
    this.ranges = ranges;
    prediction = structure.prediction();
    scratch = new double[structure.model().planned()];
  }

  double norm(double[] deviation) {
    double sum = 0;
    for (double[] row : prediction.terminal().root()) {
      double entry = Vectors.dot(row, deviation);
      sum += entry * entry;
    }
    return Math.sqrt(sum);
  }

  /** Returns the norm of the change in one stage, which also never grows. */
  double speed(double[] deviation) {
    Matrices.multiply(prediction.powers().get(0), deviation, scratch);
    Vectors.addScaled(-1, deviation, scratch);
    return norm(scratch);
  }

  /** Returns whether outputs of at most reach times a norm are in their ranges from a stage on. */
  boolean staysInside(int stage, double[] reach, double norm) {
    for (int output = outputsFrom(stage) - 1; output >= 0; output--) {
      double most = reach[output] * norm;
      if (!(most <= ranges.most[output] && -most >= ranges.least[output])) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns for how many stages no output can leave its range, if it moves by at most reach times a
   * speed in each.
   *
   * @param values the outputs' present values, the first at a position and the others before it
   */
  double safeStages(int stage, double[] values, int position, double[] reach, double speed) {
    double safe = Double.POSITIVE_INFINITY;
    for (int output = outputsFrom(stage) - 1; output >= 0; output--) {
      double value = values[position - output];
      double room = Math.min(ranges.most[output] - value, value - ranges.least[output]);
      safe = Math.min(safe, room > 0 ? room / (reach[output] * speed) : 0);
    }
    return safe;
  }

  private int outputsFrom(int stage) {
    return stage < prediction.horizon().softStages()
        ? ranges.most.length
        : prediction.outputs().hardCount();
  }
}
