package org.tubempc.mpc.internal.design.prediction;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Sizes;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Riccati;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * A norm |root z| that the loop under v = K_f z never lets grow. It bounds every later output of a
 * plan that has made its last move. The arrays are shared, and never changed.
 *
 * @param reachNow the most that each output can ever be, from a deviation of norm 1
 * @param reachAfter for each p, the same from 2^p stages on
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record TerminalNorm(double[][] root, double[] reachNow, double[][] reachAfter) {

  /** Makes the norm definite, as a share of each state's own weight. */
  private static final double REGULARIZATION = 1e-8;

  static TerminalNorm of(Model model, LimitTable limits, Outputs outputs, Powers powers) {
    double[][] factor = Decompositions.cholesky(weight(model, limits, outputs));
    // The factor covers the rounding in the norm.
    double[][] inverse =
        Matrices.scale(model.precision().choose(1.001, 1.02), Decompositions.invertUpper(factor));
    double[][] reachAfter = new double[powers.count()][];
    Arrays.setAll(
        reachAfter, p -> lengths(Matrices.times(outputs.onDeviation(), powers.get(p)), inverse));
    return new TerminalNorm(
        Matrices.scale(Vectors.filled(factor.length, 1), factor, seen(model, outputs)),
        lengths(outputs.onDeviation(), inverse),
        reachAfter);
  }

  /** Returns 1 for each state that ever shows in an output, and 0 for the others. */
  private static double[] seen(Model model, Outputs outputs) {
    double[] seen = new double[model.planned()];
    Deque<double[]> rows = new ArrayDeque<>(List.of(outputs.onDeviation()));
    while (!rows.isEmpty()) {
      double[] row = rows.pop();
      for (int j = 0; j < seen.length; j++) {
        if (row[j] != 0 && seen[j] == 0) {
          seen[j] = 1;
          rows.push(model.lqr().loop()[j]);
        }
      }
    }
    return seen;
  }

  // The sum of all future outputs' squares, each against its limit, has level sets that fit the
  // limits well.
  private static double[][] weight(Model model, LimitTable limits, Outputs outputs) {
    int n = model.planned();
    double[] seen = seen(model, outputs);
    double[][] loop = Matrices.scale(seen, model.lqr().loop(), seen);
    double[][] stage = new double[n][n];
    for (int output = 0; output < outputs.count(); output++) {
      double[] row =
          Vectors.scaled(
              1 / size(limits, outputs, output, model.precision().choose(1e50, 1e10)),
              outputs.onDeviation()[output]);
      for (int i = 0; i < n; i++) {
        Vectors.addScaled(row[i], row, stage[i]);
      }
    }
    double[][] sum = Riccati.lyapunov(loop, stage);
    double[] size = new double[n];
    Arrays.setAll(size, j -> sum[j][j] > 0 ? 1 / Math.sqrt(sum[j][j]) : 0);
    size = Sizes.completed(loop, size, Vectors.filled(n, 1));
    for (int j = 0; j < n; j++) {
      stage[j][j] += REGULARIZATION / (size[j] * size[j]);
    }
    return Riccati.lyapunov(loop, stage);
  }

  private static double size(LimitTable limits, Outputs outputs, int output, double far) {
    int upper = outputs.upperLimit()[output];
    double reach = limits.costReach(upper);
    if (limits.get(upper).isOnModel()) {
      return limits.get(upper).size();
    }
    // Far beyond any real bound, weights would underflow.
    return IntStream.of(upper, outputs.lowerLimit()[output])
        .filter(limit -> limit != Opposites.NONE)
        .mapToDouble(limit -> Math.abs(limits.get(limit).bound()))
        .map(bound -> bound > 0 ? Math.max(reach / far, Math.min(far * reach, bound)) : reach)
        .min()
        .orElseThrow();
  }

  private static double[] lengths(double[][] rows, double[][] inverse) {
    return Arrays.stream(rows)
        .mapToDouble(row -> Vectors.norm(Matrices.times(row, inverse)))
        .toArray();
  }
}
