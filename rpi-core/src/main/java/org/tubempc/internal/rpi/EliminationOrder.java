package org.tubempc.internal.rpi;

import java.util.Arrays;
import org.tubempc.internal.lp.Bases;

/**
 * Splits the rows of H into a few <em>hubs</em> that cut every cycle of its graph, and an order in
 * which each other row depends only on hubs and on earlier rows. It is a depth-first search.
 */
final class EliminationOrder {
  private static final byte UNSEEN = 0;
  private static final byte ON_PATH = 1;
  private static final byte DONE = 2;

  /** The rows that are not hubs, then the hubs. */
  final int[] rows;

  int hubCount;

  private final byte[] state;
  private final int[] path;
  private final int[] nextSlot;

  EliminationOrder(int rowCount) {
    rows = new int[rowCount];
    state = new byte[rowCount];
    path = new int[rowCount];
    nextSlot = new int[rowCount];
  }

  /**
   * Orders the rows. A pinned row counts as empty.
   *
   * @param hubs rows that are to be hubs in any case
   */
  void find(Bases h, boolean[] pinned, int[] hubs) {
    Arrays.fill(state, UNSEEN);
    hubCount = 0;
    for (int row : hubs) {
      makeHub(row);
    }
    int ordered = 0;
    for (int root = 0; root < rows.length; root++) {
      int depth = state[root] == UNSEEN ? enter(h, root, 0) : 0;
      while (depth > 0) {
        int row = path[depth - 1];
        int slot = nextSlot[row]++;
        if (pinned[row] || slot == h.starts()[row + 1]) {
          rows[ordered++] = row;
          state[row] = DONE;
          depth--;
        } else if (h.weights()[slot] != 0 && state[h.normals()[slot]] == UNSEEN) {
          depth = enter(h, h.normals()[slot], depth);
        } else if (h.weights()[slot] != 0 && state[h.normals()[slot]] == ON_PATH) {
          makeHub(row);
          depth--;
        }
      }
    }
  }

  private void makeHub(int row) {
    rows[rows.length - ++hubCount] = row;
    state[row] = DONE;
  }

  private int enter(Bases h, int row, int depth) {
    state[row] = ON_PATH;
    nextSlot[row] = h.starts()[row];
    path[depth] = row;
    return depth + 1;
  }
}
