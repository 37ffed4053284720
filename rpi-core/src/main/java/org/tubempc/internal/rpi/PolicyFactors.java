package org.tubempc.internal.rpi;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;

/**
 * Factors of I - H for a sparse H >= 0. Substitution removes all rows but the hubs, and leaves a
 * small dense system. Buffers only grow, so factoring again allocates nothing after a while.
 *
 * <p>Where the rows that may change are few, all of them are hubs. The others then form chains that
 * no policy alters, and are traced only once.
 */
final class PolicyFactors {
  /** A smaller pivot means a set 1e10 times the size of W, which counts as none. */
  private static final double SMALLEST_PIVOT = 1e-10;

  private static final int MOST_ROWS_RESERVED = 256;
  private static final int NO_HUB = -1;

  /** Hubs are traced this many at a time, which keeps memory linear in the rows. */
  private static final int BLOCK = 32;

  /** More open rows than this, or than one in so many, would make the dense system too slow. */
  private static final int MOST_OPEN_HUBS = 64;

  private static final int ROWS_PER_OPEN_HUB = 4;
  private static final int[] NO_ROWS = {};

  private final Bases h;
  private final int[] openRows;
  private final boolean[] pinned;
  private final EliminationOrder order;
  private final int count;

  /** Row i depends on the hubs as gain[i] times its source does, so a chain shares one vector. */
  private final int[] source;

  private final double[] gain;
  private final double[][] influence;

  private final double[] gathered = new double[BLOCK];

  /** The number of hubs in the block that is being traced. */
  private int width;

  /** Whether the order and the sources are those of the chains. */
  private boolean chained;

  private double[][] lu = new double[0][];
  private double[] hubValue = new double[0];

  /**
   * Reads H and the pinned rows, for which q = rhs, without copying them.
   *
   * @param openRows the rows of H that may change; each other has one entry
   */
  PolicyFactors(Bases h, boolean[] pinned, int[] openRows) {
    this.h = h;
    this.openRows = openRows;
    int open = openRows.length;
    this.pinned = pinned;
    count = h.rowCount();
    order = new EliminationOrder(count);
    source = new int[count];
    gain = new double[count];
    influence = new double[count][];
    for (int k = 0; k < open; k++) {
      influence[k] = new double[BLOCK];
    }
    // A chain yields at most two hubs, so no later policy needs more room than this.
    reserve(open > 0 && open <= MOST_ROWS_RESERVED ? 2 * open + 2 : 0);
  }

  /** Returns whether I - H has a non-negative inverse: exactly when all pivots are positive. */
  boolean factor() {
    if (hasChains()) {
      return factorChained();
    }
    chained = false;
    order.find(h, pinned, NO_ROWS);
    int hubs = order.hubCount;
    reserve(hubs);
    for (int first = 0; first < hubs; first += BLOCK) {
      fillColumns(first, hubs);
    }
    return eliminate(hubs);
  }

  private boolean hasChains() {
    int open = openRows.length;
    if (open == 0 || open > Math.min(MOST_OPEN_HUBS, count / ROWS_PER_OPEN_HUB)) {
      return false;
    }
    for (boolean isPinned : pinned) {
      if (isPinned) {
        return false;
      }
    }
    return true;
  }

  private boolean factorChained() {
    if (!chained) {
      order.find(h, pinned, openRows);
      reserve(order.hubCount);
      trace(0, order.hubCount);
      chained = true;
    }
    for (int k = 0; k < width; k++) {
      gather(order.rows[count - width + k], -1, lu[k]);
      lu[k][k] += 1;
    }
    return eliminate(width);
  }

  /** Expresses every row in some of the hubs. */
  private void trace(int first, int traced) {
    int plain = count - order.hubCount;
    width = traced;
    for (int k = 0; k < order.hubCount; k++) {
      source[order.rows[plain + k]] = k >= first && k < first + width ? k - first : NO_HUB;
      gain[order.rows[plain + k]] = 1;
    }
    int vectors = width;
    for (int k = 0; k < plain; k++) {
      vectors = traceInfluence(order.rows[k], vectors);
    }
  }

  /** Writes one block of columns of the dense system. */
  private void fillColumns(int first, int hubs) {
    int plain = count - hubs;
    trace(first, Math.min(BLOCK, hubs - first));
    for (int k = 0; k < hubs; k++) {
      gather(order.rows[plain + k], -1, gathered);
      System.arraycopy(gathered, 0, lu[k], first, width);
    }
    for (int k = first; k < first + width; k++) {
      lu[k][k] += 1;
    }
  }

  private void reserve(int hubs) {
    if (hubValue.length < hubs) {
      int capacity = Math.min(count, hubValue.length == 0 ? hubs : 2 * hubs);
      hubValue = new double[capacity];
      lu = new double[capacity][];
      for (int k = 0; k < capacity; k++) {
        lu[k] = new double[capacity];
      }
    }
  }

  /** Expresses a row in the hubs. Sources below the width stand for the hubs themselves. */
  private int traceInfluence(int row, int vectors) {
    source[row] = NO_HUB;
    gain[row] = 0;
    for (int slot = h.starts()[row]; slot < h.starts()[row + 1] && !pinned[row]; slot++) {
      int from = h.weights()[slot] == 0 ? NO_HUB : source[h.normals()[slot]];
      if (from == NO_HUB) {
        continue;
      }
      if (source[row] != NO_HUB && source[row] != from) {
        int index = vectors - width;
        if (influence[index] == null || influence[index].length < width) {
          influence[index] = new double[Math.min(BLOCK, hubValue.length)];
        }
        gather(row, 1, influence[index]);
        source[row] = vectors;
        gain[row] = 1;
        return vectors + 1;
      }
      source[row] = from;
      gain[row] += h.weights()[slot] * gain[h.normals()[slot]];
    }
    return vectors;
  }

  private void gather(int row, double sign, double[] out) {
    Arrays.fill(out, 0, width, 0);
    for (int slot = h.starts()[row]; slot < h.starts()[row + 1]; slot++) {
      int from = h.weights()[slot] == 0 ? NO_HUB : source[h.normals()[slot]];
      if (from >= width) {
        Vectors.addScaled(
            sign * h.weights()[slot] * gain[h.normals()[slot]],
            influence[from - width],
            width,
            out);
      } else if (from != NO_HUB) {
        out[from] += sign * h.weights()[slot] * gain[h.normals()[slot]];
      }
    }
  }

  // An M-matrix needs no pivoting. Working from the last column keeps each update to a prefix.
  private boolean eliminate(int hubs) {
    for (int k = hubs - 1; k >= 0; k--) {
      if (!(lu[k][k] > SMALLEST_PIVOT)) {
        return false;
      }
      lu[k][k] = 1 / lu[k][k];
      for (int i = 0; i < k; i++) {
        if (lu[i][k] != 0) {
          lu[i][k] *= lu[k][k];
          Vectors.addScaled(-lu[i][k], lu[k], k, lu[i]);
        }
      }
    }
    return true;
  }

  /** Solves q = Hq + rhs. */
  void solve(double[] rhs, double[] q) {
    int hubs = order.hubCount;
    int plain = count - hubs;
    for (int k = 0; k < hubs; k++) {
      q[order.rows[plain + k]] = 0;
    }
    substitute(rhs, q);
    for (int k = hubs - 1; k >= 0; k--) {
      int row = order.rows[plain + k];
      double value = rhs[row] + h.bound(row, q);
      for (int j = k + 1; j < hubs; j++) {
        value -= lu[k][j] * hubValue[j];
      }
      hubValue[k] = value;
    }
    for (int k = 0; k < hubs; k++) {
      hubValue[k] = (hubValue[k] - Vectors.dot(lu[k], hubValue, k)) * lu[k][k];
      q[order.rows[plain + k]] = hubValue[k];
    }
    if (chained) {
      addHubs(q);
    } else {
      substitute(rhs, q);
    }
  }

  private void addHubs(double[] q) {
    for (int k = 0; k < count - order.hubCount; k++) {
      int row = order.rows[k];
      if (source[row] != NO_HUB) {
        q[row] += gain[row] * hubValue[source[row]];
      }
    }
  }

  private void substitute(double[] rhs, double[] q) {
    for (int k = 0; k < count - order.hubCount; k++) {
      int row = order.rows[k];
      q[row] = pinned[row] ? rhs[row] : rhs[row] + h.bound(row, q);
    }
  }
}
