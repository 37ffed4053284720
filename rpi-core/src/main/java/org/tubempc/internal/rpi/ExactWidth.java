package org.tubempc.internal.rpi;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.ConvexSet;

/**
 * The exact minimal set along a direction c and its opposite: the sums of h_W(+-c A^k).
 *
 * @param forward the support along c
 * @param backward the support along -c
 * @param halfWidth half their sum, or a millionth of the size of c's states where the set is flat
 */
public record ExactWidth(double forward, double backward, double halfWidth) {
  private static final double NEGLIGIBLE_TERM = 1e-10;
  private static final double FLAT = 1e-6;
  private static final int MOST_TERMS = 2_000_000;

  /** Sums the two series until c A^k has died away. */
  public static ExactWidth along(Loop loop, double[] scale, double[] direction) {
    double size = Vectors.absDot(direction, scale);
    ConvexSet initial = loop.initial();
    double[] sum = new double[2];
    double[] farthest = Vectors.filled(2, Double.NEGATIVE_INFINITY);
    double[] row = direction.clone();
    double[] other = new double[row.length];
    for (int k = 0; k < MOST_TERMS && Vectors.absDot(row, scale) > NEGLIGIBLE_TERM * size; k++) {
      for (int side = 0; side < 2; side++) {
        Vectors.scale(side == 0 ? 1 : -1, row, other);
        if (initial != null) {
          farthest[side] = Math.max(farthest[side], sum[side] + initial.support(other));
        }
        sum[side] += loop.disturbance().support(other);
      }
      Matrices.multiply(row, loop.a(), other);
      Vectors.copy(other, row);
    }
    double forward = Math.max(sum[0], farthest[0]);
    double backward = Math.max(sum[1], farthest[1]);
    return new ExactWidth(forward, backward, Math.max((forward + backward) / 2, FLAT * size));
  }

  /** Returns the gap of a set with the given supports along c and -c. */
  public double gap(double setForward, double setBackward) {
    return Math.max(0, Math.max(setForward - forward, setBackward - backward)) / halfWidth;
  }

  /** Returns the worst gap of a set over the given directions and the axes. */
  public static double worstGap(Loop loop, double[][] watched, ConvexSet set) {
    double[] scale = loop.stateScale();
    double worst = 0;
    for (double[] direction : Matrices.above(watched, Matrices.identity(loop.dimension()))) {
      if (Vectors.maxAbs(direction) > 0) {
        double gap =
            along(loop, scale, direction)
                .gap(set.support(direction), set.support(Vectors.scaled(-1, direction)));
        worst = Math.max(worst, gap);
      }
    }
    return worst;
  }
}
