package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * The variables by which limits give way in a {@link Recovery}. Each output has one for each block
 * of stages, and the blocks grow longer further ahead. Immutable.
 */
final class Slacks {
  private static final int MOST_BLOCKS = 40;
  private static final int MOST_VARIABLES = 600;

  /** A violation costs a million times what it would take to remove it by the input. */
  private static final double EASE = 1e-3;

  final int count;

  private final int[] blockOf;
  private final double[] blockWeight;

  /**
   * For each output its first variable, and what a variable of 1 gives it in a block of one stage.
   */
  private final int[] first;

  private final double[] gain;

  Slacks(Prediction prediction, int stages) {
    Outputs outputs = prediction.outputs;
    LimitTable limits = prediction.geometry.limits();
    int[] yielding =
        IntStream.range(0, outputs.hardCount)
            .filter(
                output ->
                    IntStream.of(outputs.upperLimit[output], outputs.lowerLimit[output])
                        .anyMatch(
                            limit -> limit != Opposites.NONE && !limits.get(limit).isInputsOwn()))
            .toArray();
    int affordable = Math.max(2, MOST_VARIABLES / Math.max(1, yielding.length));
    int blocks = Math.min(stages, Math.min(MOST_BLOCKS, affordable));
    count = blocks * yielding.length;

    blockOf = new int[stages];
    Arrays.setAll(blockOf, k -> Math.min(k, (int) (blocks * Math.sqrt((double) k / stages))));
    blockWeight = new double[blocks];
    Arrays.stream(blockOf).forEach(block -> blockWeight[block]++);
    Arrays.setAll(blockWeight, block -> 1 / Math.sqrt(Math.max(1, blockWeight[block])));

    first = new int[outputs.count()];
    gain = new double[first.length];
    for (int k = 0; k < yielding.length; k++) {
      int output = yielding[k];
      double reach = prediction.moveLength(output, stages - 1);
      first[output] = k * blocks;
      gain[output] = EASE * (reach > 0 ? reach : limits.costReach(outputs.upperLimit[output]));
    }
  }

  /** Returns the variable of an output at a stage. */
  int variable(int output, int stage) {
    return first[output] + blockOf[stage];
  }

  /** Returns the room that a value of 1 gives. */
  double gain(int output, int stage) {
    return gain[output] * blockWeight[blockOf[stage]];
  }
}
