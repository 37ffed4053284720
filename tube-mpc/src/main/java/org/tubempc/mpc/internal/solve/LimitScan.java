package org.tubempc.mpc.internal.solve;

import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * The places to look for a limit that an iterate violates. Each returns a row of the QP, or none.
 */
final class LimitScan {
  private static final int NONE = Inequalities.NONE;

  private final CondensedQp qp;
  private final Plan iterate;
  private final LimitTable limits;
  private final Prediction prediction;
  private final Outputs outputs;
  private final Shortlist shortlist = new Shortlist();
  private final ViolationScan scan;

  /** The outputs of hard limits that their own stage's move acts on. */
  private final int[] ofInputs;

  /** Prepares for iterates whose d_0 and t are in a plan. */
  LimitScan(CondensedQp qp, Plan iterate) {
    Structure structure = qp.problem.design().structure();
    this.qp = qp;
    this.iterate = iterate;
    limits = structure.limits();
    prediction = structure.prediction();
    outputs = prediction.outputs();
    scan = new ViolationScan(structure, qp.bounds, qp.bounds.affine, shortlist);
    ofInputs =
        IntStream.range(0, outputs.hardCount())
            .filter(output -> outputs.upperLimit()[output] < limits.firstOnModel())
            .filter(output -> !limits.get(outputs.upperLimit()[output]).isOnStateAlone())
            .toArray();
  }

  /** Takes the bounds of a new solve. */
  void begin(boolean boundsChanged) {
    shortlist.clear();
    if (boundsChanged) {
      scan.ranges.set(qp.bounds.allowed, iterate.steady());
    }
  }

  private void followSteadyState() {
    if (iterate.steady().length > 0) {
      scan.ranges.set(qp.bounds.allowed, iterate.steady());
    }
  }

  /**
   * Returns the worst limit on the steady state, or else makes a rollout and writes what it finds.
   */
  int worst(double[] y, int length, double threshold, Violation out) {
    int found = NONE;
    double worst = threshold;
    for (int i = 0; i < qp.steadyScale.length; i++) {
      // These rows only keep room for the terminal set, so half that room is tolerance enough.
      double slack =
          Math.min(qp.bounds.allowance(i), (qp.bounds.aim[i] - qp.bounds.steadyAim[i]) / 2);
      double excess =
          Vectors.dot(limits.onSteady()[i], iterate.steady()) - qp.bounds.steadyAim[i] - slack;
      if (excess * qp.steadyScale[i] > worst) {
        worst = excess * qp.steadyScale[i];
        found = qp.firstSteadyRow + i;
      }
    }
    return found == NONE ? worstFrom(0, y, length, threshold, out) : found;
  }

  /** Makes a rollout, and looks at the stages from one on. */
  int worstFrom(int stage, double[] y, int length, double threshold, Violation out) {
    followSteadyState();
    out.clear(threshold);
    scan.worst(
        iterate.deviation(), y, prediction.firstMove(), length, stage, Integer.MAX_VALUE, out);
    return out.row == NONE ? NONE : qp.firstStageRow + out.row;
  }

  /**
   * Takes a row off the last rollout's shortlist that is still violated by more than a threshold.
   */
  int listed(double[] y, int length, double threshold) {
    if (shortlist.isEmpty()) {
      return NONE;
    }
    followSteadyState();
    for (int k = shortlist.worstAbove(threshold); k >= 0; k = shortlist.worstAbove(threshold)) {
      int row = shortlist.row(k);
      int stage = row / limits.count();
      int limit = row % limits.count();
      double violation =
          stage < prediction.responses().depth()
              ? scan.ranges.violation(
                  stage, limit, value(outputs.outputOf()[limit], stage, y, length))
              : 0;
      if (shortlist.settle(k, violation) && violation > threshold) {
        return qp.firstStageRow + row;
      }
    }
    return NONE;
  }

  /** Returns the worst of the hard limits on one stage's input. */
  int worstOnInput(int stage, double[] y, int length, double threshold) {
    int found = NONE;
    double worst = threshold;
    int irregular = qp.bounds.irregularStages();
    followSteadyState();
    for (int k = 0; stage < prediction.responses().depth() && k < ofInputs.length; k++) {
      int output = ofInputs[k];
      double value = value(output, stage, y, length);
      int lower = outputs.lowerLimit()[output];
      boolean below =
          lower != Opposites.NONE
              && value
                  < scan.ranges.least[output]
                      - (stage < irregular ? qp.bounds.offset(stage, lower) : 0);
      int limit = (below ? outputs.lowerLimit() : outputs.upperLimit())[output];
      double violation = scan.ranges.violation(stage, limit, value);
      if (violation > worst) {
        worst = violation;
        found = qp.firstStageRow + stage * limits.count() + limit;
      }
    }
    return found;
  }

  /** Returns the stage whose input a row limits, or none. */
  int inputStageOf(int row) {
    return row >= qp.firstStageRow && !outputs.onStateAlone()[qp.limitOf(row)]
        ? qp.stageOf(row)
        : NONE;
  }

  private double value(int output, int stage, double[] y, int length) {
    return qp.responses.value(output, stage, iterate.deviation(), y, prediction.firstMove(), length)
        + qp.bounds.affine.added(output, stage);
  }
}
