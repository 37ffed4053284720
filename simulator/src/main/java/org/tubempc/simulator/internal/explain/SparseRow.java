package org.tubempc.simulator.internal.explain;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;

/**
 * A row of a {@link BandedLp} that many steps share. Its first entries are placed relative to a
 * step's first variable, and the last ones wherever the caller says.
 */
final class SparseRow {
  private final int[] offset;
  private final double[] value;

  /**
   * Takes a row, and drops its zeros.
   *
   * @param before on the variables of the step before, which begin {@code stride} earlier
   */
  SparseRow(double[] before, double[] now, int stride, double... last) {
    double[] dense = Vectors.concat(Arrays.copyOf(before, stride), now);
    int[] kept = IntStream.range(0, dense.length).filter(j -> dense[j] != 0).toArray();
    offset = Arrays.stream(kept).map(j -> j - stride).toArray();
    value = Vectors.concat(Arrays.stream(kept).mapToDouble(j -> dense[j]).toArray(), last);
  }

  void addTo(BandedLp lp, int firstVariable, double bound, int... last) {
    int[] position = new int[value.length];
    for (int j = 0; j < offset.length; j++) {
      position[j] = firstVariable + offset[j];
    }
    System.arraycopy(last, 0, position, offset.length, last.length);
    lp.add(position, value, bound);
  }
}
