package org.tubempc.mpc.internal.design.prediction;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * The quantities that the limits bound: a limit and its opposite share one output. The arrays are
 * shared, and never changed.
 *
 * @param upperLimit for each output the limit that bounds it above
 * @param lowerLimit the one that bounds it below, or {@link Opposites#NONE}
 * @param outputOf for each limit its output
 * @param signOf 1 or -1, as the limit bounds its output above or below
 * @param onStateAlone for each limit, whether no input has a part in it
 * @param onDeviation each output as a row on the deviation from the steady state
 * @param onMove each output as a row on the variables of its own stage
 * @param onSteady each output as a row on the coordinates of the steady state, without any scales
 * @param hardCount how many outputs come before those of soft limits
 * @param stride the variables of a stage: its move, and then a slack for each soft output
 * @param moveEffect what those do to the next deviation
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Outputs(
    int[] upperLimit,
    int[] lowerLimit,
    int[] outputOf,
    double[] signOf,
    boolean[] onStateAlone,
    double[][] onDeviation,
    double[][] onMove,
    double[][] onSteady,
    int hardCount,
    int stride,
    double[][] moveEffect) {

  static Outputs of(Model model, LimitTable limits) {
    int[] opposite = limits.opposites();
    int[] upper = Opposites.representatives(opposite);
    int[] lower = Arrays.stream(upper).map(i -> opposite[i]).toArray();
    int hard = (int) Arrays.stream(upper).filter(limit -> limit < limits.hardCount()).count();
    int stride = model.inputs() + upper.length - hard;
    int[] outputOf = new int[opposite.length];
    double[] signOf = Vectors.filled(opposite.length, 1);
    boolean[] onStateAlone = new boolean[opposite.length];
    IntStream.range(0, opposite.length)
        .forEach(i -> onStateAlone[i] = limits.get(i).isOnStateAlone());
    double[][] onMove = new double[upper.length][];
    for (int output = 0; output < upper.length; output++) {
      outputOf[upper[output]] = output;
      if (lower[output] != Opposites.NONE) {
        outputOf[lower[output]] = output;
        signOf[lower[output]] = -1;
      }
      onMove[output] =
          Arrays.copyOf(
              Matrices.times(limits.get(upper[output]).onInput(), model.lqr().moveMap()), stride);
      if (output >= hard) {
        double gain = 1 / Math.sqrt(limits.sets().softWeight());
        // A stiffer slack than this, beside what the cost moves, would be lost to rounding.
        double leastShare = model.precision().choose(1e-5, 1e-2);
        onMove[output][model.inputs() + output - hard] =
            -Math.max(gain, leastShare * limits.costReach(upper[output]));
      }
    }
    return new Outputs(
        upper,
        lower,
        outputOf,
        signOf,
        onStateAlone,
        rows(limits.onDeviation(), upper),
        onMove,
        rows(limits.onSteadyState(), upper),
        hard,
        stride,
        Matrices.block(model.lqr().moveEffect(), 0, 0, model.planned(), stride));
  }

  private static double[][] rows(double[][] matrix, int[] chosen) {
    return Arrays.stream(chosen).mapToObj(i -> matrix[i]).toArray(double[][]::new);
  }

  /** Returns the number of outputs. */
  public int count() {
    return upperLimit.length;
  }
}
