package org.tubempc.internal.rpi;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.ScaledRows;

/** The normals c, cA, cA^2, ... of one watched direction, each of unit length. */
final class Chain {
  private static final double FLAT_TAIL = 1e-3;
  private static final double ROUNDING = 1e-9;

  final List<double[]> rows = new ArrayList<>();
  final ExactWidth exact;

  /** The chain that holds the next row already, possibly this one. Such a chain cannot grow. */
  @Nullable Chain continuation;

  /** A tail that was small enough. */
  double enough = 1;

  private final double[][] a;
  private final double[] scale;
  private final double[] balancedHead;

  /** The balanced length of c A^k for the next row, with c of length 1. */
  private double tail = 1;

  private double[] next;

  Chain(Loop loop, double[] scale, double[] center, double[] direction) {
    this.a = loop.a();
    this.scale = scale;
    next = Vectors.scaled(1 / Vectors.norm(direction), direction);
    balancedHead = balancedUnit(next, scale);
    exact = ExactWidth.along(loop, scale, center, next);
  }

  static double[] balancedUnit(double[] row, double[] scale) {
    double[] balanced = Vectors.times(row, scale);
    return Vectors.scaled(1 / Vectors.norm(balanced), balanced);
  }

  /** Returns whether the first row lies along a balanced unit vector or against it. */
  boolean startsAlong(double[] balancedUnit) {
    return isParallel(balancedHead, balancedUnit);
  }

  private static boolean isParallel(double[] a, double[] b) {
    double tolerance = ScaledRows.PARALLEL_TOLERANCE / 2;
    return Vectors.agree(a, 1, b, tolerance) || Vectors.agree(a, -1, b, tolerance);
  }

  /**
   * Returns the gap that this chain is to close. A flat direction gets no width at all as soon as A
   * contracts the flat ones by themselves. A chain that is long enough for that, and still has
   * some, is measured against the widest direction instead, which ends it.
   */
  double gap(double setForward, double setBackward, double widestShare) {
    return exact.isFlat() && tail > FLAT_TAIL
        ? exact.strictGap(setForward, setBackward)
        : exact.gap(setForward, setBackward, widestShare);
  }

  /**
   * Adds rows until the tail has shrunk by a factor or the length has doubled. Returns how many.
   */
  int grow(double shrink, int mostAdded, List<Chain> all) {
    double wanted = tail * shrink;
    int limit = Math.min(mostAdded, Math.max(1, rows.size()));
    int added = 0;
    for (; added < limit && continuation == null && tail > wanted; added++) {
      append(all);
      enough = tail * (1 + ROUNDING);
    }
    return added;
  }

  /** Drops all rows. */
  void clear() {
    next = rows.isEmpty() ? next : rows.get(0);
    rows.clear();
    tail = 1;
    continuation = null;
  }

  /** Starts with rows until the tail is no more than a share. */
  void shrinkTo(double share, int mostRows, List<Chain> all) {
    do {
      append(all);
    } while (tail > share && rows.size() < mostRows && continuation == null);
    enough = share;
  }

  /** Adds the next row. */
  void append(List<Chain> all) {
    double[] row = next;
    rows.add(row);
    double[] image = Matrices.times(row, a);
    double ratio =
        Vectors.norm(Vectors.times(image, scale)) / Vectors.norm(Vectors.times(row, scale));
    tail *= ratio;
    if (ratio <= 1e-15) {
      continuation = this;
      return;
    }
    next = Vectors.scaled(1 / Vectors.norm(image), image);
    double[] unit = balancedUnit(next, scale);
    continuation =
        isParallel(unit, balancedUnit(row, scale))
            ? this
            : all.stream().filter(chain -> chain.startsAlong(unit)).findFirst().orElse(null);
  }
}
