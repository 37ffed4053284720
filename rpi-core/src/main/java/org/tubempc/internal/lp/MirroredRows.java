package org.tubempc.internal.lp;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Directions;

/**
 * Rows that come in opposite pairs, so that one product serves both. Immutable.
 *
 * @param first one row of each pair
 * @param second its negative
 * @param pairOf where each row is among the pairs
 * @param unit the first rows
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record MirroredRows(int[] first, int[] second, int[] pairOf, Directions unit) {
  /** Pairs rows, given the negative of each. */
  static MirroredRows of(Directions all, int[] mirror) {
    int[] first = IntStream.range(0, mirror.length).filter(row -> row < mirror[row]).toArray();
    int[] second = Arrays.stream(first).map(row -> mirror[row]).toArray();
    int[] pairOf = new int[mirror.length];
    double[][] rows = new double[first.length][];
    for (int pair = 0; pair < first.length; pair++) {
      pairOf[first[pair]] = pair;
      pairOf[second[pair]] = pair;
      rows[pair] = all.rows()[first[pair]];
    }
    return new MirroredRows(first, second, pairOf, new Directions(rows, all.dimension()));
  }
}
