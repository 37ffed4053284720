package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.qp.Opposites;

/** The quantities that the limits bound: a limit and its opposite share one. Immutable. */
final class Outputs {
  /** A stiffer slack than this, beside what the cost moves, would be lost to rounding. */
  private static final double LEAST_EASE = 1e-5;

  /** For each output the limit that bounds it above, and the one below if any. */
  final int[] upperLimit;

  final int[] lowerLimit;

  /** For each limit its output, and 1 or -1 as it bounds that above or below. */
  final int[] outputOf;

  final double[] signOf;

  /** Each output as a row on the deviation, on the move of its stage, and on the steady state. */
  final double[][] onDeviation;

  final double[][] onMove;
  final double[][] onSteady;

  /** The outputs of hard limits that their own stage's move acts on. */
  final int[] ofInputs;

  /** How many outputs come before those of soft limits. */
  final int hardCount;

  /** The variables of a stage: its move, and then a slack for each soft output. */
  final int stride;

  /** What those do to the next deviation. */
  final double[][] moveEffect;

  Outputs(Model model, LimitTable limits) {
    int[] opposite = limits.opposites();
    upperLimit = Opposites.representatives(opposite);
    lowerLimit = Arrays.stream(upperLimit).map(i -> opposite[i]).toArray();
    outputOf = new int[opposite.length];
    signOf = Vectors.filled(opposite.length, 1);
    for (int output = 0; output < upperLimit.length; output++) {
      outputOf[upperLimit[output]] = output;
      if (lowerLimit[output] != Opposites.NONE) {
        outputOf[lowerLimit[output]] = output;
        signOf[lowerLimit[output]] = -1;
      }
    }
    onDeviation = each(limit -> limits.onDeviation()[limit]);
    hardCount = (int) Arrays.stream(upperLimit).filter(limit -> limit < limits.hardCount()).count();
    stride = model.inputs() + count() - hardCount;
    moveEffect = Matrices.block(model.moveEffect(), 0, 0, model.planned(), stride);
    onMove =
        each(
            limit ->
                Arrays.copyOf(
                    Matrices.times(limits.get(limit).onInput(), model.moveMap()), stride));
    for (int output = hardCount; output < count(); output++) {
      double ease = 1 / Math.sqrt(limits.sets().softWeight());
      onMove[output][stride - count() + output] =
          -Math.max(ease, LEAST_EASE * limits.costReach(upperLimit[output]));
    }
    onSteady = each(limit -> limits.onSteady()[limit]);
    ofInputs =
        IntStream.range(0, hardCount)
            .filter(output -> !limits.get(upperLimit[output]).isOnStateAlone())
            .toArray();
  }

  private double[][] each(IntFunction<double[]> rowOfLimit) {
    return Arrays.stream(upperLimit).mapToObj(rowOfLimit).toArray(double[][]::new);
  }

  int count() {
    return upperLimit.length;
  }

  int limitCount() {
    return outputOf.length;
  }
}
