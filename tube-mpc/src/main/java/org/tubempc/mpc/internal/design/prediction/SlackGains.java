package org.tubempc.mpc.internal.design.prediction;

import java.util.stream.IntStream;
import org.tubempc.mpc.internal.design.limits.LimitTable;

/**
 * The slacks by which limits give way in a recovery. The outputs that do so share them, which keeps
 * the QP small enough for a microcontroller.
 *
 * @param count the number of slack variables
 * @param gain for each output, the room that a slack of 1 gives it at one stage. Never changed.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SlackGains(int count, double[] gain) {
  /** An output has one slack for each block of stages, and at most so many blocks. */
  public static final int MOST_BLOCKS = 40;

  private static final int LEAST_BLOCKS = 3;
  private static final int MOST_VARIABLES = 600;

  /** A violation costs a million times what it would take to remove it by the input. */
  private static final double SHARE_OF_REACH = 1e-3;

  static SlackGains of(LimitTable limits, Outputs outputs, ResponseTable responses, int stages) {
    int[] able =
        IntStream.range(0, limits.firstOnModel())
            .filter(limit -> !limits.get(limit).isOnInputAlone())
            .map(limit -> outputs.outputOf()[limit])
            .distinct()
            .toArray();
    double[] gain = new double[outputs.count()];
    for (int output : able) {
      double reach = responses.moveLength(output, stages - 1);
      gain[output] =
          SHARE_OF_REACH * (reach > 0 ? reach : limits.costReach(outputs.upperLimit()[output]));
    }
    int wanted = Math.max(able.length * LEAST_BLOCKS, Math.min(2 * stages / 3, MOST_VARIABLES));
    return new SlackGains(Math.min(able.length * Math.min(stages, MOST_BLOCKS), wanted), gain);
  }
}
