package org.tubempc.mpc.internal.design.gain;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Model;

/**
 * Keeps the spectral radius of A + BK under r, the square root of the LQR loop's, or the tube could
 * be thin but endless. With F = (A + BK) / r, the logarithm of the sum of all |F^k|^2 is smooth in
 * K, and grows without bound as the radius nears r.
 */
final class SpeedBarrier {
  /** A deadbeat LQR loop still leaves this spectral radius to search in. */
  private static final double LEAST_RADIUS = 0.1;

  private static final int DOUBLINGS = 24;
  private static final double NEGLIGIBLE = 1e-6;

  private final double radius;

  /** A and B, with each state in units of its size. */
  private final double[][] a;

  private final double[][] b;
  private final double[] sizes;
  private long work;

  SpeedBarrier(Model model) {
    radius = Math.max(LEAST_RADIUS, Math.sqrt(Decompositions.spectralRadius(model.lqr().loop())));
    sizes = Arrays.copyOf(model.lqr().costSizes(), model.lqr().gainWidth());
    double[] back = Vectors.reciprocal(sizes);
    a = Matrices.scale(back, Matrices.block(model.a(), 0, 0, sizes.length, sizes.length), sizes);
    b =
        Matrices.scale(
            back, Arrays.copyOf(model.b(), sizes.length), Vectors.filled(model.inputs(), 1));
  }

  /** Returns the barrier and writes its derivative by K, row after row, or returns infinity. */
  double evaluate(double[][] gain, double[] gradient) {
    int n = sizes.length;
    double[][] scaledGain = Matrices.scale(Vectors.filled(gain.length, 1), gain, sizes);
    double[][] loop = Matrices.scale(1 / radius, Matrices.plus(a, Matrices.times(b, scaledGain)));
    double[][] observed = Matrices.identity(n);
    double[][] reached = observed;
    double[][] power = loop;
    for (int k = 0; !(Matrices.maxAbs(power) <= NEGLIGIBLE); k++) {
      if (k == DOUBLINGS || !Double.isFinite(Matrices.maxAbs(power))) {
        return Double.POSITIVE_INFINITY;
      }
      double[][] transposed = Matrices.transpose(power);
      observed =
          Matrices.plus(observed, Matrices.times(transposed, Matrices.times(observed, power)));
      reached = Matrices.plus(reached, Matrices.times(power, Matrices.times(reached, transposed)));
      power = Matrices.times(power, power);
      work += 5L * n * n * n;
    }
    double sum = 0;
    for (int j = 0; j < n; j++) {
      sum += observed[j][j];
    }
    double[][] slope =
        Matrices.times(
            Matrices.times(Matrices.transpose(b), observed), Matrices.times(loop, reached));
    for (int k = 0; k < gain.length * n; k++) {
      gradient[k] = 2 * slope[k / n][k % n] * sizes[k % n] / (radius * sum);
    }
    return StrictMath.log(sum);
  }

  /** Returns about how many multiplications it has taken. */
  long work() {
    return work;
  }
}
