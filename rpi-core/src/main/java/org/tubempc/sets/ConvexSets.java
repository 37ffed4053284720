package org.tubempc.sets;

import java.util.Arrays;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Scratch;
import org.tubempc.internal.Text;

/** Questions about any {@link ConvexSet} that allocate nothing for the built-in ones. */
public final class ConvexSets {
  private ConvexSets() {}

  /** Returns the largest value of a coordinate, counted from 0. */
  public static double upper(ConvexSet set, int coordinate) {
    return set instanceof Box box ? box.upper(coordinate) : alongAxis(set, coordinate, 1);
  }

  /** Returns the smallest value of a coordinate, counted from 0. */
  public static double lower(ConvexSet set, int coordinate) {
    return set instanceof Box box ? box.lower(coordinate) : 0 - alongAxis(set, coordinate, -1);
  }

  private static double alongAxis(ConvexSet set, int axis, double sign) {
    Checks.inRange("coordinate", axis, 0, set.dimension() - 1);
    double[] direction = Scratch.borrow(set.dimension());
    Arrays.fill(direction, 0);
    direction[axis] = sign;
    double support = set.support(direction);
    Scratch.release(direction);
    return support;
  }

  /**
   * Requires a set of the given dimension that is neither empty nor unbounded.
   *
   * @param subject what the error calls the set
   * @throws InvalidInputException otherwise
   */
  public static void requireCompact(String subject, ConvexSet set, int dimension) {
    Checks.count(subject, "dimensions", set.dimension(), dimension);
    for (int i = 0; i < 2 * dimension; i++) {
      double support = i % 2 == 0 ? upper(set, i / 2) : -lower(set, i / 2);
      if (support == Double.NEGATIVE_INFINITY) {
        throw new InvalidInputException(
            subject, "the set is empty: its rows contradict each other");
      }
      if (support == Double.POSITIVE_INFINITY) {
        String side = i % 2 == 0 ? "upper" : "lower";
        throw new InvalidInputException(
            subject,
            "the set is unbounded: coordinate " + (i / 2 + 1) + " has no " + side + " bound");
      }
      if (Double.isNaN(support)) {
        throw new InvalidInputException(subject, "the support function of the set returned NaN");
      }
    }
  }

  static boolean isEmpty(ConvexSet set) {
    return upper(set, 0) == Double.NEGATIVE_INFINITY;
  }

  static Box boundingBox(ConvexSet set) {
    if (isEmpty(set)) {
      throw new NoSolutionException("the set is empty, so it has no bounding box");
    }
    double[] lower = new double[set.dimension()];
    double[] upper = new double[lower.length];
    for (int j = 0; j < lower.length; j++) {
      upper[j] = upper(set, j);
      // Rounding can cross the bounds of a flat set.
      lower[j] = Math.min(upper[j], lower(set, j));
    }
    return Box.of(lower, upper);
  }

  /** Requires that a support point exists. */
  static void requireFinite(double support, double[] direction) {
    if (!Double.isFinite(support)) {
      throw new NoSolutionException(
          support < 0
              ? "the set is empty"
              : "the set is unbounded along " + Text.vector(direction));
    }
  }
}
