package org.tubempc.rpi;

import org.tubempc.internal.Checks;
import org.tubempc.internal.Directions;
import org.tubempc.internal.sets.Supports;
import org.tubempc.sets.ConvexSet;

/** Fixed directions along which many sets are measured: d = h_W(P) in the paper. Immutable. */
public final class SupportTable {
  private final Directions directions;

  SupportTable(Directions directions) {
    this.directions = directions;
  }

  /** Prepares directions, one a row. */
  public static SupportTable of(double[][] directions) {
    double[][] rows = Checks.matrix("directions", directions);
    return new SupportTable(new Directions(rows, rows[0].length));
  }

  /** Writes the support along each direction. Allocates nothing for the built-in sets. */
  public void measure(ConvexSet set, double[] supports) {
    Checks.count("set", "dimensions", set.dimension(), directions.dimension());
    Checks.count("supports", "entries", supports.length, directions.count());
    Supports.along(set, directions, supports);
  }
}
