package org.tubempc.internal.sets;

import java.util.Arrays;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Scratch;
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
}
