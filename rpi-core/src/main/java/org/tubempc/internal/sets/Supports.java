package org.tubempc.internal.sets;

import java.util.Arrays;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Scratch;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** Supports of one set along many directions. */
public final class Supports {
  private Supports() {}

  /** Returns the support along each direction. */
  public static double[] along(ConvexSet set, Directions directions) {
    double[] supports = new double[directions.count()];
    along(set, directions, supports);
    return supports;
  }

  /** Writes the support along each direction. Allocates nothing for the built-in sets. */
  public static void along(ConvexSet set, Directions directions, double[] out) {
    if (set instanceof Box box && isFinite(box)) {
      Arrays.fill(out, 0, directions.count(), 0);
      for (int j = 0; j < box.dimension(); j++) {
        addInterval(box.lower(j), box.upper(j), directions.columns()[j], out);
      }
      return;
    }
    // A set written by a user gets a copy, so that it cannot damage the directions.
    double[] direction = Scratch.borrow(directions.dimension());
    for (int i = 0; i < directions.count(); i++) {
      Vectors.copy(directions.rows()[i], direction);
      out[i] = set.support(direction);
    }
    Scratch.release(direction);
  }

  private static boolean isFinite(Box box) {
    for (int j = 0; j < box.dimension(); j++) {
      if (!Double.isFinite(box.upper(j) - box.lower(j))) {
        return false;
      }
    }
    return true;
  }

  private static void addInterval(double lower, double upper, double[] column, double[] out) {
    double middle = (upper + lower) / 2;
    double halfWidth = (upper - lower) / 2;
    for (int i = 0; i < column.length; i++) {
      out[i] += middle * column[i] + halfWidth * Math.abs(column[i]);
    }
  }

  /** Returns the support along sign * e_axis. */
  public static double alongAxis(ConvexSet set, int axis, double sign) {
    if (set instanceof Box box) {
      return sign > 0 ? box.upper(axis) : -box.lower(axis);
    }
    double[] direction = Scratch.borrow(set.dimension());
    Arrays.fill(direction, 0);
    direction[axis] = sign;
    double support = set.support(direction);
    Scratch.release(direction);
    return support;
  }

  /** Returns the smallest box around a set that is not empty. */
  public static Box boundingBox(ConvexSet set) {
    double[] lower = new double[set.dimension()];
    double[] upper = new double[lower.length];
    for (int j = 0; j < lower.length; j++) {
      upper[j] = alongAxis(set, j, 1);
      if (upper[j] == Double.NEGATIVE_INFINITY) {
        throw new NoSolutionException("the set is empty, so it has no bounding box");
      }
      // Rounding can cross the bounds of a flat set.
      lower[j] = Math.min(upper[j], 0 - alongAxis(set, j, -1));
    }
    return Box.of(lower, upper);
  }

  /** Requires a set of the given dimension that is neither empty nor unbounded. */
  public static void requireCompact(String subject, ConvexSet set, int dimension) {
    Checks.count(subject, "dimensions", set.dimension(), dimension);
    for (int i = 0; i < 2 * dimension; i++) {
      double support = alongAxis(set, i / 2, i % 2 == 0 ? 1 : -1);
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

  /** Requires that a support point exists. */
  public static void requireFinite(double support, double[] direction) {
    if (!Double.isFinite(support)) {
      throw new NoSolutionException(
          support < 0
              ? "the set is empty"
              : "the set is unbounded along " + Text.vector(direction));
    }
  }
}
