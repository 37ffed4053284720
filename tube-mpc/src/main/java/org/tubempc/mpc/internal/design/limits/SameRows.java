package org.tubempc.mpc.internal.design.limits;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** Reads the bounds of limits that have the rows of others. It allocates nothing. */
final class SameRows {
  private static final Quantity[] QUANTITIES = Quantity.values();

  private SameRows() {}

  /**
   * Gives the rows of the old limits the bounds of the new. If their rows differ, it stops halfway
   * and returns false.
   */
  static boolean read(LimitSets next, LimitSets old, List<Limit> rows) {
    int row = 0;
    for (Quantity quantity : QUANTITIES) {
      while (quantity == Quantity.MODEL && row < rows.size() && rows.get(row).isOnModel()) {
        row++;
      }
      Polyhedron set = next.byQuantity().get(quantity);
      if (dimension(set) != dimension(old.byQuantity().get(quantity))) {
        return false;
      }
      for (int side = 0; set != null && side < sides(set); side++) {
        double bound = bound(set, side);
        if (Double.isFinite(bound)) {
          if (row == rows.size()
              || rows.get(row).quantity() != quantity
              || !hasNormal(set, side, rows.get(row).normal)) {
            return false;
          }
          rows.get(row++).setGivenBound(bound);
        }
      }
    }
    return row == rows.size();
  }

  private static int dimension(@Nullable Polyhedron set) {
    return set == null ? 0 : set.dimension();
  }

  /** Counts a box's missing sides too. The order is that of {@link Polyhedron#toPolytope}. */
  private static int sides(Polyhedron set) {
    return set instanceof Polytope polytope ? polytope.rowCount() : 2 * set.dimension();
  }

  private static double bound(Polyhedron set, int side) {
    if (set instanceof Box box) {
      return side < box.dimension() ? box.upper(side) : 0 - box.lower(side - box.dimension());
    }
    return set.toPolytope().offset(side);
  }

  private static boolean hasNormal(Polyhedron set, int side, double[] normal) {
    for (int j = 0; j < normal.length; j++) {
      double ofBox = side == j ? 1 : side == normal.length + j ? -1 : 0;
      if (normal[j] != (set instanceof Polytope polytope ? polytope.normal(side, j) : ofBox)) {
        return false;
      }
    }
    return true;
  }
}
