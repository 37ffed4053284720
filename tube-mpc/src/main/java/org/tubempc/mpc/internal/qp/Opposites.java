package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;

/** Pairs up the rows of a matrix that are each other's negatives. */
public final class Opposites {
  /** Marks a row without a partner. */
  public static final int NONE = -1;

  private Opposites() {}

  /** Returns one row of each pair, and the rows without a partner. */
  public static int[] representatives(int[] partner) {
    return IntStream.range(0, partner.length)
        .filter(i -> partner[i] == NONE || partner[i] > i)
        .toArray();
  }

  /** Returns the partner of each row. The tolerance is absolute, on every entry. */
  public static int[] of(double[][] rows, double tolerance) {
    int[] partner = new int[rows.length];
    Arrays.fill(partner, NONE);
    if (rows.length == 0) {
      return partner;
    }
    // Partners have the same size along any fixed direction, so sorting brings them together.
    double[] probe = new double[rows[0].length];
    Arrays.setAll(probe, j -> Math.sin(j + 1.0));
    double[] key =
        Arrays.stream(rows).mapToDouble(row -> Math.abs(Vectors.dot(row, probe))).toArray();
    int[] order = Vectors.ascendingOrder(key);
    for (int first = 0; first < rows.length; first++) {
      int i = order[first];
      for (int next = first + 1; partner[i] == NONE && next < rows.length; next++) {
        int j = order[next];
        if (key[j] > key[i] + tolerance * probe.length) {
          break;
        }
        if (partner[j] == NONE && Vectors.agree(rows[i], -1, rows[j], tolerance)) {
          partner[i] = j;
          partner[j] = i;
        }
      }
    }
    return partner;
  }
}
