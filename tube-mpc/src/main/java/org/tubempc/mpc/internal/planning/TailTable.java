package org.tubempc.mpc.internal.planning;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Sizes;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Riccati;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tightening.Geometry;

/**
 * What a {@link Tail} needs of the loop under v = K_f z: a norm that the loop never lets grow.
 * Immutable.
 */
final class TailTable {

  /** Makes the norm definite, as a share of each state's own weight. */
  private static final double REGULARIZATION = 1e-8;

  /** Covers the rounding in that norm. */
  private static final double SAFETY = 1.001;

  /** The norm of z is the length of this times z. */
  final double[][] root;

  /** The most that each output can be, for a norm of 1: from now on, and from 2^p stages on. */
  final double[] reachNow;

  final double[][] reachAfter;

  TailTable(Geometry geometry, Outputs outputs, Powers powers) {
    Model model = geometry.model();

    double[][] factor = Decompositions.cholesky(weight(geometry, outputs));
    double[][] inverse = Decompositions.invertUpper(factor);
    root = Matrices.scale(Vectors.filled(factor.length, 1), factor, seen(model, outputs));
    reachNow = lengths(outputs.onDeviation, inverse);
    reachAfter = new double[powers.count()][];
    Arrays.setAll(
        reachAfter, p -> lengths(Matrices.times(outputs.onDeviation, powers.get(p)), inverse));
  }

  /** Returns 1 for each state that ever shows in an output, and 0 for the others. */
  private static double[] seen(Model model, Outputs outputs) {
    double[] seen = new double[model.planned()];
    Deque<double[]> rows = new ArrayDeque<>(List.of(outputs.onDeviation));
    while (!rows.isEmpty()) {
      double[] row = rows.pop();
      for (int j = 0; j < seen.length; j++) {
        if (row[j] != 0 && seen[j] == 0) {
          seen[j] = 1;
          rows.push(model.planLoop()[j]);
        }
      }
    }
    return seen;
  }

  // The sum of all future outputs' squares, each against its limit, has level sets that fit the
  // limits well.
  private static double[][] weight(Geometry geometry, Outputs outputs) {
    Model model = geometry.model();
    int n = model.planned();
    double[] seen = seen(model, outputs);
    double[][] loop = Matrices.scale(seen, model.planLoop(), seen);
    double[][] stage = new double[n][n];
    for (int output = 0; output < outputs.count(); output++) {
      double[] row =
          Vectors.scaled(1 / size(geometry.limits(), outputs, output), outputs.onDeviation[output]);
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

  private static double size(LimitTable limits, Outputs outputs, int output) {
    int upper = outputs.upperLimit[output];
    double reach = limits.costReach(upper);
    // Far beyond any real bound, weights would underflow.
    return IntStream.of(upper, outputs.lowerLimit[output])
        .filter(limit -> limit != Opposites.NONE)
        .mapToDouble(limit -> Math.abs(limits.get(limit).bound()))
        .map(bound -> bound > 0 ? Math.max(1e-50 * reach, Math.min(1e50 * reach, bound)) : reach)
        .min()
        .orElseThrow();
  }

  private static double[] lengths(double[][] rows, double[][] inverse) {
    return Arrays.stream(rows)
        .mapToDouble(row -> SAFETY * Vectors.norm(Matrices.times(row, inverse)))
        .toArray();
  }
}
