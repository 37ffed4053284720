package org.tubempc.rpi;

import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

/**
 * A robust positively invariant set {z : Pz &lt;= q}. Immutable. Only this library implements it,
 * and later releases may add methods.
 */
public interface RpiSet extends ConvexSet {
  /** Returns P. Normals that you gave keep their order and scale. */
  double[][] normals();

  /** Returns q. */
  double[] offsets();

  /** Returns the number of rows. */
  int rowCount();

  /** Returns the set as a polytope. */
  Polytope toPolytope();

  /**
   * Returns how much larger than the exact minimal set this one is: the worst, over both signs of
   * the axes and the watched directions c, of (h(c) - h_exact(c)) / (half the exact width along c).
   * Along a direction in which the exact set is flat, the widest direction stands in for that
   * width. The first call sums a series and solves two LPs for each direction.
   */
  double gap();

  /**
   * Returns whether a smaller invariant set may have these normals, as the LPs were stopped once
   * the gap was met. That is so for automatic normals in more than 32 dimensions. The set is proved
   * invariant all the same.
   */
  default boolean isApproximate() {
    return false;
  }

  /** Returns the iterations that {@link RpiMethod#ITERATIVE} took, and 0 for the other methods. */
  int iterations();

  /** Returns the proof of invariance. */
  Certificate certificate();
}
