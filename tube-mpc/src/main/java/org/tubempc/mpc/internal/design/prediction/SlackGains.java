package org.tubempc.mpc.internal.design.prediction;

import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.tubempc.mpc.internal.Precision;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;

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

  static SlackGains of(
      LimitTable limits,
      Outputs outputs,
      ResponseTable responses,
      int stages,
      Precision precision) {
    // A violation costs a million times what it would take to remove it by the input, or 10,000
    // times.
    double share = precision.choose(1e-3, 1e-2);

    int[] able = outputsOf(limits, outputs, limit -> !limit.isOnInputAlone());
    // The bounds of an input give way only to what a schedule makes of them.
    int[] inputs =
        outputsOf(
            limits,
            outputs,
            limit -> limit.quantity() == Quantity.INPUT && !limit.onLockedInputs());

    double[] gain = new double[outputs.count()];
    for (int output : IntStream.concat(IntStream.of(able), IntStream.of(inputs)).toArray()) {
      double reach = responses.moveLength(output, stages - 1);
      gain[output] = share * (reach > 0 ? reach : limits.costReach(outputs.upperLimit()[output]));
    }
    int wanted = Math.max(able.length * LEAST_BLOCKS, Math.min(2 * stages / 3, MOST_VARIABLES));
    int count = Math.min(able.length * Math.min(stages, MOST_BLOCKS), wanted);
    return new SlackGains(Math.max(count, able.length + inputs.length), gain);
  }

  private static int[] outputsOf(LimitTable limits, Outputs outputs, Predicate<Limit> chosen) {
    return IntStream.range(0, limits.firstOnModel())
        .filter(limit -> chosen.test(limits.get(limit)))
        .map(limit -> outputs.outputOf()[limit])
        .distinct()
        .toArray();
  }
}
