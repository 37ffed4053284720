package org.tubempc.sets;

import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;

/**
 * A closed convex set, known by its support function h(c) = max {c.x : x in the set}.
 *
 * <p>Implement the three abstract methods to use a set of your own anywhere in the library. A set
 * must be immutable and safe to share between threads, and must not keep the arrays it is passed.
 */
public interface ConvexSet {
  /** Returns the number of coordinates. */
  int dimension();

  /** Returns h(direction): infinity if the set is unbounded that way, minus infinity if empty. */
  double support(double[] direction);

  /**
   * Writes a point of the set at which the support is reached.
   *
   * @throws NoSolutionException if the support is not finite
   */
  void supportPoint(double[] direction, double[] point);

  /** Returns whether a point is in the set, within a relative tolerance of 1e-10. */
  default boolean contains(double[] point) {
    return contains(point, Membership.DEFAULT_TOLERANCE);
  }

  /**
   * Returns whether a point is in the set. Unless overridden, this searches for a separating plane
   * by Wolfe's nearest-point method, and needs a set that is bounded or empty.
   *
   * @param tolerance the distance outside that still counts, relative to the size of coordinates
   */
  default boolean contains(double[] point, double tolerance) {
    return Membership.contains(this, point, tolerance);
  }

  /**
   * Returns the smallest box around the set, from 2n supports.
   *
   * @throws NoSolutionException if the set is empty
   */
  default Box boundingBox() {
    return ConvexSets.boundingBox(this);
  }

  /**
   * Returns the shadow of the set on two coordinates, counted from 0. It is exact for a polytope of
   * up to 4,096 vertices in that plane, and an inscribed polygon for a curved set.
   *
   * @throws NoSolutionException if the shadow is unbounded
   */
  default Polygon project(int horizontal, int vertical) {
    return new Polygon(Outline.of(this, horizontal, vertical));
  }

  /**
   * Returns a polygon inside that shadow, with fewer vertices.
   *
   * @param tolerance how far inside it may be, relative to the size of the coordinates
   * @throws NoSolutionException if the shadow is unbounded
   */
  default Polygon project(int horizontal, int vertical, double tolerance) {
    return new Polygon(
        Outline.of(this, horizontal, vertical, Checks.positive("tolerance", tolerance)));
  }
}
