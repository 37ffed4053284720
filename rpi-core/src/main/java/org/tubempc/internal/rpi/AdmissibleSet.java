package org.tubempc.internal.rpi;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.SupportLp;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

/**
 * The states from which x+ = Ax + w keeps the limits Fx <= g for ever (Gilbert and Tan 1991).
 *
 * <p>The set is invariant as soon as, for each limit, the first row left out is implied by the
 * rest. The proof of that is kept, so new bounds mostly need no LP and no new memory.
 */
public final class AdmissibleSet {
  private static final double TOLERANCE = 1e-11;
  private static final int MOST_ROWS = 20_000;

  private AdmissibleRows rows;
  private double[] offsets;
  private final Bases proofs;
  private final boolean[] implied;

  /** Creates a set that still needs {@link #update}. */
  public AdmissibleSet(AdmissibleRows rows) {
    this.rows = rows;
    offsets = new double[0];
    proofs = Bases.uniform(rows.next.length, rows.a.length);
    implied = new boolean[rows.next.length];
  }

  /** Returns the rows. */
  public AdmissibleRows rows() {
    return rows;
  }

  /** Returns an array that starts with their bounds, and must not be changed. */
  public double[] offsets() {
    return offsets;
  }

  /** Returns the set. */
  public Polytope toPolytope() {
    return rows.count() == 0
        ? Polytope.wholeSpace(rows.a.length)
        : Polytope.of(rows.normals().rows(), Arrays.copyOf(offsets, rows.count()));
  }

  /** Copies a set that started from the same limits. */
  public void copyFrom(AdmissibleSet other) {
    use(other.rows);
    System.arraycopy(other.offsets, 0, offsets, 0, rows.count());
    proofs.copyFrom(other.proofs);
  }

  // Spare room lets this copy follow another that gains a few rows, without new memory.
  private void use(AdmissibleRows newRows) {
    rows = newRows;
    if (offsets.length < rows.count()) {
      offsets = new double[2 * rows.count() + 16];
    }
  }

  /**
   * Sets the bounds g, and adds rows until the set is invariant. Returns false if it is empty.
   *
   * @param eagerLimits the limits from this one on are a last resort that keeps the set finitely
   *     determined, and get rows only when the others do not settle soon
   * @param disturbance W, the same at every call, or null for none
   */
  public boolean update(
      double[] g, int eagerLimits, @Nullable ConvexSet disturbance, SupportLp lp) {
    Arrays.fill(implied, false);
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
    use(
        new AdmissibleRows(
            rows, IntStream.range(0, tested).filter(i -> !implied[i]).toArray(), disturbance));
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
    double allowed = bound + TOLERANCE * Math.abs(bound);
    if (!proofs.isBlank(i) && proofs.bound(i, offsets) <= allowed) {
      return true;
    }
    lp.maximize(rows.next[i], proofs, i);
    if (lp.value() <= allowed) {
      lp.save(proofs, i);
      return true;
    }
    proofs.clear(i);
    return false;
  }
}
