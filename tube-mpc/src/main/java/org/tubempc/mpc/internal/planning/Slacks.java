package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * The variables by which limits give way in a {@link Recovery}. The outputs that do so share them,
 * which keeps the QP small enough for a microcontroller. Each gets one for each block of stages,
 * and the blocks grow longer further ahead.
 */
final class Slacks {
  private static final int LEAST_BLOCKS = 3;
  private static final int MOST_BLOCKS = 40;
  private static final int MOST_VARIABLES = 600;

  /** A violation costs a million times what it would take to remove it by the input. */
  private static final double EASE = 1e-3;

  final int count;

  /** For each output what a variable of 1 gives it in a block of one stage. */
  final double[] gain;

  private final Outputs outputs;

  /** For each output its first variable, and for each stage its block and that block's weight. */
  private final int[] first;

  private final int[] blockOf;
  private final double[] weightOf;

  /** Has as many variables as suit some stages, and serves up to a larger number of them. */
  Slacks(Prediction prediction, int stages, int mostStages) {
    outputs = prediction.outputs;
    LimitTable limits = prediction.geometry.limits();
    int[] able =
        IntStream.range(0, outputs.hardCount)
            .filter(
                output ->
                    IntStream.of(outputs.upperLimit[output], outputs.lowerLimit[output])
                        .anyMatch(
                            limit -> limit != Opposites.NONE && !limits.get(limit).isInputsOwn()))
            .toArray();
    count =
        Math.min(
            able.length * Math.min(stages, MOST_BLOCKS),
            Math.max(able.length * LEAST_BLOCKS, Math.min(2 * stages / 3, MOST_VARIABLES)));
    first = new int[outputs.count()];
    blockOf = new int[mostStages];
    weightOf = new double[mostStages];
    gain = new double[first.length];
    for (int output : able) {
      double reach = prediction.moveLength(output, stages - 1);
      gain[output] = EASE * (reach > 0 ? reach : limits.costReach(outputs.upperLimit[output]));
    }
    shareAmong(new boolean[limits.count()], stages);
  }

  /** Gives the variables to the outputs of the limits that give way, over some stages. */
  void shareAmong(boolean[] yielding, int stages) {
    int sharing = 0;
    for (int output = 0; output < first.length; output++) {
      int lower = outputs.lowerLimit[output];
      first[output] = sharing;
      if (yielding[outputs.upperLimit[output]] || (lower != Opposites.NONE && yielding[lower])) {
        sharing++;
      }
    }
    int blocks = Math.min(Math.min(stages, MOST_BLOCKS), count / Math.max(1, sharing));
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
    return gain[output] * weightOf[stage];
  }
}
