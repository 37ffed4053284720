package org.tubempc.mpc.internal.design.model;

import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/** exp(A) by scaling and squaring of a Taylor series. EJML and Commons Math have none. */
public final class MatrixExponential {
  /** At a norm of 1/2, the next term is under 1e-20. */
  private static final int TERMS = 17;

  private MatrixExponential() {}

  /** Returns exp(A). */
  public static double[][] of(double[][] a) {
    double[] scale = Decompositions.balance(a);
    double[][] balanced = Matrices.scale(Vectors.reciprocal(scale), a, scale);
    int squarings = Math.max(0, Math.getExponent(Matrices.maxAbs(balanced) * a.length) + 2);
    double[][] small = Matrices.scale(Math.scalb(1.0, -squarings), balanced);
    // Working on exp - I keeps the small entries that adding I would round away.
    double[][] term = small;
    double[][] sum = small;
    for (int k = 2; k <= TERMS; k++) {
      term = Matrices.scale(1.0 / k, Matrices.times(term, small));
      sum = Matrices.plus(sum, term);
    }
    for (int k = 0; k < squarings; k++) {
      sum = Matrices.plusScaled(Matrices.times(sum, sum), 2, sum);
    }
    return Matrices.scale(
        scale, Matrices.plus(Matrices.identity(a.length), sum), Vectors.reciprocal(scale));
  }
}
