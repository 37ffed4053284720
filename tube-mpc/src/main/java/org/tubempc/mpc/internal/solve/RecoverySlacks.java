package org.tubempc.mpc.internal.solve;

import java.util.Arrays;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.design.prediction.SlackGains;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * Shares the slacks of a {@link Recovery} among the outputs that give way. Each gets one for each
 * block of stages, and the blocks grow longer further ahead.
 */
final class RecoverySlacks {
  private final Outputs outputs;
  private final SlackGains gains;

  /** For each output its first variable, and for each stage its block and that block's weight. */
  private final int[] first;

  private final int[] blockOf;
  private final double[] weightOf;

  RecoverySlacks(Prediction prediction) {
    outputs = prediction.outputs();
    gains = prediction.slacks();
    first = new int[outputs.count()];
    blockOf = new int[prediction.horizon().recoveryStages()];
    weightOf = new double[blockOf.length];
  }

  /** Gives the variables to the outputs of the limits that give way, over some stages. */
  void shareAmong(boolean[] yielding, int stages) {
    int sharing = 0;
    for (int output = 0; output < first.length; output++) {
      int lower = outputs.lowerLimit()[output];
      first[output] = sharing;
      if (yielding[outputs.upperLimit()[output]] || (lower != Opposites.NONE && yielding[lower])) {
        sharing++;
      }
    }
    int blocks =
        Math.min(Math.min(stages, SlackGains.MOST_BLOCKS), gains.count() / Math.max(1, sharing));
    for (int output = 0; output < first.length; output++) {
      first[output] *= blocks;
    }
    divideStages(blocks, stages);
  }

  private void divideStages(int blocks, int stages) {
    for (int k = 0; k < stages; k++) {
      blockOf[k] = Math.min(k, (int) (blocks * Math.sqrt((double) k / stages)));
    }
    for (int from = 0, to = 0; from < stages; from = to) {
      while (to < stages && blockOf[to] == blockOf[from]) {
        to++;
      }
      Arrays.fill(weightOf, from, to, 1 / Math.sqrt(to - from));
    }
  }

  /** Returns the variable of an output that gives way, at a stage. */
  int variable(int output, int stage) {
    return first[output] + blockOf[stage];
  }

  /** Returns the room that a value of 1 gives. */
  double gain(int output, int stage) {
    return gains.gain()[output] * weightOf[stage];
  }
}
