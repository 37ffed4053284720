package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/**
 * The estimation error d = x - xhat as a function of the last K innovations e = y - C xhat,
 * whatever it was before them. With F = A - LC, the error follows d+ = F d + w - Lv, and e = Cd +
 * v. If the plant is observable, some gains G_j have sum_j G_j C F^j = F^K, and then
 *
 * <pre>
 * d_K = sum over j &lt; K of  G_j e_j + M_j (w_j, v_j).
 * </pre>
 *
 * The arrays are shared, and never changed.
 *
 * @param gains G_j, for each step of the window
 * @param sum the sum of the M_j
 * @param absoluteSum the sum of the |M_j|
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record ErrorReconstruction(double[][][] gains, double[][] sum, double[][] absoluteSum) {
  /** The share of the first error that the gains may leave, as rounding. */
  private static final double RESIDUAL = 1e-10;

  /**
   * Returns the reconstruction for an observer with the loop F, or null if its plant is not
   * observable.
   */
  static @Nullable ErrorReconstruction of(
      double[][] loop, double[][] c, double[][] observerGain, double[] variances) {
    int n = loop.length;
    // Twice as many numbers as unknowns average some noise out. 2n steps show all that ever shows.
    for (int steps = 2 * ((n - 1) / c.length + 1); ; steps *= 2) {
      double[][][] gains = gains(loop, c, variances, steps);
      if (gains != null) {
        return withGains(loop, c, observerGain, gains);
      }
      if (steps >= 2 * n) {
        return null;
      }
    }
  }

  /** Solves G O = F^K for the least G, where O stacks the C F^j. Returns null if none does. */
  private static double @Nullable [][][] gains(
      double[][] loop, double[][] c, double[] variances, int steps) {
    int n = loop.length;
    int outputs = c.length;
    double[] stateSize = Arrays.stream(variances).map(Math::sqrt).toArray();
    double[] back = Vectors.reciprocal(stateSize);
    double[][] scaledLoop = Matrices.scale(back, loop, stateSize);
    double[][] scaledC = Matrices.scale(Vectors.filled(outputs, 1), c, stateSize);
    double[] outputWeight =
        Arrays.stream(scaledC).mapToDouble(Vectors::norm).map(x -> x > 0 ? 1 / x : 1).toArray();
    double[][] rows = Matrices.scale(outputWeight, scaledC, Vectors.filled(n, 1));
    double[][] observability = new double[steps * outputs][n];
    for (int j = 0; j < steps; j++) {
      Matrices.place(rows, j * outputs, 0, observability);
      rows = Matrices.times(rows, scaledLoop);
    }
    double[][] power = Matrices.power(scaledLoop, steps);
    var inverse = new DMatrixRMaj(n, observability.length);
    CommonOps_DDRM.pinv(new DMatrixRMaj(observability), inverse);
    double[][] all = Matrices.times(power, Matrices.rows(inverse));
    double residual = Matrices.maxAbs(Matrices.minus(Matrices.times(all, observability), power));
    if (!(residual <= RESIDUAL * Math.max(1, Matrices.maxAbs(power)))) {
      return null;
    }
    return IntStream.range(0, steps)
        .mapToObj(j -> Matrices.block(all, 0, j * outputs, n, outputs))
        .map(gain -> Matrices.scale(stateSize, gain, outputWeight))
        .toArray(double[][][]::new);
  }

  // M_j = (N_j, -N_j L - G_j), with N_(K-1) = I and N_(j-1) = N_j F - G_j C.
  private static ErrorReconstruction withGains(
      double[][] loop, double[][] c, double[][] observerGain, double[][][] gains) {
    double[][] onError = Matrices.identity(loop.length);
    double[][] sum = new double[loop.length][loop.length + c.length];
    double[][] absoluteSum = sum;
    for (int j = gains.length - 1; j >= 0; j--) {
      double[][] onNoise = Matrices.plus(Matrices.times(onError, observerGain), gains[j]);
      double[][] term = Matrices.beside(onError, Matrices.scale(-1, onNoise));
      sum = Matrices.plus(sum, term);
      absoluteSum = Matrices.plus(absoluteSum, Matrices.abs(term));
      onError = Matrices.minus(Matrices.times(onError, loop), Matrices.times(gains[j], c));
    }
    return new ErrorReconstruction(gains, sum, absoluteSum);
  }
}
