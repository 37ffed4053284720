package org.tubempc.internal.rpi;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * The exact minimal set along a direction c and its opposite: the sums of h_W(+-c A^k).
 *
 * @param forward the support along c
 * @param backward the support along -c
 * @param size that of the states in c, which tells whether the set is flat along it
 * @param rounding how much of a support is rounding error, as the set is far from the origin
 */
public record ExactWidth(double forward, double backward, double size, double rounding) {
  private static final double NEGLIGIBLE_TERM = 1e-10;
  private static final double FLAT = 1e-6;
  private static final double ROUNDING = 1e-11;
  private static final int MOST_TERMS = 2_000_000;

  /** After each so many terms, a series is tested for whether only one mode is left in it. */
  private static final int STRIDE = 1_024;

  /**
   * Sums the two series until c A^k has died away. They are summed about the middle of W, whose own
   * series has a closed form.
   *
   * @param center the state that rests under that middle
   */
  static ExactWidth along(Loop loop, double[] scale, double[] center, double[] direction) {
    double size = Vectors.absDot(direction, scale);
    double[] middle = new double[direction.length];
    Loop.middleOf(loop.disturbance(), middle);
    double[] halfWidths =
        loop.disturbance() instanceof Box box ? Vectors.minus(box.upper(), middle) : null;
    ConvexSet initial = loop.initial();
    double[] sum = new double[2];
    double[] farthest = Vectors.filled(2, Double.NEGATIVE_INFINITY);
    double[] row = direction.clone();
    double[] other = new double[row.length];
    double[] next = new double[row.length];
    for (int k = 0; k < MOST_TERMS && Vectors.absDot(row, scale) > NEGLIGIBLE_TERM * size; k++) {
      for (int side = 0; initial != null && side < 2; side++) {
        Vectors.scale(side == 0 ? 1 : -1, row, other);
        double start = -Vectors.dot(other, center) + initial.support(other);
        farthest[side] = Math.max(farthest[side], sum[side] + start);
      }
      Matrices.multiply(row, loop.a(), next);
      double ratio = k % STRIDE == STRIDE - 1 ? ratioOfOneMode(row, next, scale) : 0;
      for (int side = 0; side < 2; side++) {
        double term;
        if (halfWidths != null) {
          term = Vectors.absDot(row, halfWidths);
        } else {
          Vectors.scale(side == 0 ? 1 : -1, row, other);
          term = -Vectors.dot(other, middle) + loop.disturbance().support(other);
        }
        sum[side] += term / (1 - ratio);
      }
      if (ratio > 0) {
        break;
      }
      Vectors.copy(next, row);
      Vectors.flushToZero(row);
    }
    double shift = Vectors.dot(direction, center);
    return new ExactWidth(
        Math.max(sum[0], farthest[0]) + shift,
        Math.max(sum[1], farthest[1]) - shift,
        size,
        ROUNDING * Vectors.absDot(direction, center));
  }

  /**
   * Returns r if the next row is r times this one, with 0 &lt; r &lt; 1, and else 0. The rest of
   * the series is then geometric.
   */
  private static double ratioOfOneMode(double[] row, double[] next, double[] scale) {
    double size = Vectors.absDot(row, scale);
    double ratio = Vectors.absDot(next, scale) / size;
    double miss = Vectors.absDot(Vectors.minus(next, Vectors.scaled(ratio, row)), scale);
    return miss < NEGLIGIBLE_TERM * (1 - ratio) * size ? ratio : 0;
  }

  double halfWidth() {
    return (forward + backward) / 2;
  }

  boolean isFlat() {
    return halfWidth() < FLAT * size;
  }

  /** Returns the largest half-width, as a share of its size. A point counts as nearly flat. */
  static double widestShare(List<ExactWidth> all) {
    return all.stream().mapToDouble(each -> each.halfWidth() / each.size).reduce(FLAT, Math::max);
  }

  /**
   * Returns the gap of a set with the given supports along c and -c.
   *
   * @param widestShare what stands in for the width if there is none
   */
  double gap(double setForward, double setBackward, double widestShare) {
    double excess = Math.max(setForward - forward, setBackward - backward);
    return excess <= rounding ? 0 : excess / (isFlat() ? widestShare * size : halfWidth());
  }

  /** Returns that gap, but holds a flat direction to next to no width. */
  double strictGap(double setForward, double setBackward) {
    return gap(setForward, setBackward, FLAT);
  }

  /**
   * Returns the worst gap of a set, given by its supports, over the given directions and the axes.
   */
  public static double worstGap(Loop loop, double[][] watched, ToDoubleFunction<double[]> support) {
    double[] scale = loop.stateScale();
    double[] center = loop.center();
    List<double[]> directions = new ArrayList<>();
    List<ExactWidth> exact = new ArrayList<>();
    for (double[] direction : Matrices.above(watched, Matrices.identity(loop.dimension()))) {
      if (Vectors.maxAbs(direction) > 0 && !isListed(direction, directions)) {
        directions.add(direction);
        exact.add(along(loop, scale, center, direction));
      }
    }
    double widest = widestShare(exact);
    double worst = 0;
    for (int k = 0; k < exact.size(); k++) {
      double[] c = directions.get(k);
      worst =
          Math.max(
              worst,
              exact
                  .get(k)
                  .gap(
                      support.applyAsDouble(c), support.applyAsDouble(Vectors.negated(c)), widest));
    }
    return worst;
  }

  // A gap is taken on both sides, so a direction stands for its opposite too.
  private static boolean isListed(double[] direction, List<double[]> listed) {
    for (double[] other : listed) {
      if (Vectors.agree(direction, 1, other, 0) || Vectors.agree(direction, -1, other, 0)) {
        return true;
      }
    }
    return false;
  }
}
