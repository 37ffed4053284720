package org.tubempc.internal.rpi;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.lp.SupportLp;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

/**
 * The states from which x+ = Ax + w keeps the limits Fx <= g for ever (Gilbert and Tan 1991).
 *
 * <p>The set is invariant as soon as, for each limit, the first row left out is implied by the
 * rest.
 */
public final class AdmissibleSet {
  private static final double TOLERANCE = 1e-11;
  private static final int MOST_ROWS = 20_000;

  private AdmissibleRows rows;
  private double[] offsets;

  private final boolean[] implied;

  /** Creates a set that still needs {@link #complete}. */
  public AdmissibleSet(double[][] a, double[][] limits, double[] scale) {
    rows = new AdmissibleRows(a, limits, scale);
    offsets = new double[0];

    implied = new boolean[rows.next.length];
  }

  /** Returns the set. */
  public Polytope toPolytope() {
    return rows.count() == 0
        ? Polytope.wholeSpace(rows.a.length)
        : Polytope.of(rows.normals().rows(), offsets);
  }

  /**
   * Sets the bounds g, and adds rows until the set is invariant. Returns false if it is empty.
   *
   * @param eagerLimits the limits from this one on are a last resort that keeps the set finitely
   *     determined, and get rows only when the others do not settle soon
   * @param disturbance W, or null for none
   */
  public boolean complete(double[] g, int eagerLimits, @Nullable ConvexSet disturbance) {
    var lp = new SupportLp(rows.a.length);
    for (int round = 0; ; round++) {
      for (int row = 0; row < rows.count(); row++) {
        offsets[row] = g[rows.limit[row]] - rows.erosion[row];
      }
      lp.bind(rows.scaled, offsets);
      int tested = eagerLimits;
      int open = testLimits(0, tested, g, lp);
      if (open == 0 || round > 4 * rows.a.length) {
        tested = implied.length;
        open += testLimits(eagerLimits, tested, g, lp);
      }
      if (disturbance != null
          && lp.maximize(new double[rows.a.length]) == SupportLp.Outcome.EMPTY) {
        return false;
      }
      if (open == 0) {
        return true;
      }
      addRows(tested, disturbance);
    }
  }

  private void addRows(int tested, @Nullable ConvexSet disturbance) {
    if (rows.count() > MOST_ROWS) {
      throw new NoSolutionException(
          "the maximal invariant set needs more than "
              + MOST_ROWS
              + " rows: the loop is too slow, or the limits leave it unbounded or no room around its equilibrium");
    }
    rows =
        new AdmissibleRows(
            rows, IntStream.range(0, tested).filter(i -> !implied[i]).toArray(), disturbance);
    offsets = new double[rows.count()];
  }

  private int testLimits(int from, int to, double[] g, SupportLp lp) {
    int open = 0;
    for (int i = from; i < to; i++) {
      implied[i] = implied[i] || isImplied(i, g[i] - rows.nextErosion[i], lp);
      open += implied[i] ? 0 : 1;
    }
    return open;
  }

  private boolean isImplied(int i, double bound, SupportLp lp) {
    lp.maximize(rows.next[i]);
    return lp.value() <= bound + TOLERANCE * Math.abs(bound);
  }
}
