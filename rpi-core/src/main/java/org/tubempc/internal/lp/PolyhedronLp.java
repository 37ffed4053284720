package org.tubempc.internal.lp;

import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.tubempc.NoSolutionException;

/** Support LPs on one fixed polyhedron, for any thread. No solve depends on an earlier one. */
public final class PolyhedronLp {
  private static final ThreadLocal<IntObjectHashMap<SupportLp>> WORKSPACES =
      ThreadLocal.withInitial(IntObjectHashMap::new);

  private final ScaledRows rows;
  private final double[] offsets;
  private final boolean empty;

  /** Scales the rows, and decides by one LP whether the set is empty. */
  public PolyhedronLp(double[][] normals, double[] offsets, int dimension) {
    this.rows = new ScaledRows(normals, ScaledRows.coordinateScale(normals, offsets, dimension));
    this.offsets = offsets;
    this.empty = solve(new double[dimension]).value() == Double.NEGATIVE_INFINITY;
  }

  /** Returns the scaled normals. */
  public ScaledRows rows() {
    return rows;
  }

  /** Returns whether the set is empty. */
  public boolean isEmpty() {
    return empty;
  }

  /** Returns the support. */
  public double support(double[] direction) {
    return empty ? Double.NEGATIVE_INFINITY : solve(direction).value();
  }

  /** Returns the support, and writes its point if it is finite. */
  public double supportPoint(double[] direction, double[] point) {
    if (empty) {
      return Double.NEGATIVE_INFINITY;
    }
    SupportLp solved = solve(direction);
    if (Double.isFinite(solved.value())) {
      solved.point(point);
    }
    return solved.value();
  }

  private SupportLp solve(double[] direction) {
    SupportLp lp = WORKSPACES.get().getIfAbsentPutWithKey(direction.length, SupportLp::new);
    lp.bind(rows, offsets);
    if (lp.maximize(direction) == SupportLp.Outcome.STALLED) {
      throw new NoSolutionException(
          "an LP on a polytope stalled: its rows are too nearly parallel for double precision");
    }
    return lp;
  }
}
