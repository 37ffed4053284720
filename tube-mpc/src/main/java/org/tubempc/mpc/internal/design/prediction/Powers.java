package org.tubempc.mpc.internal.design.prediction;

import java.util.ArrayList;
import java.util.List;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/** The matrices A, A^2, A^4, ... of a stable loop, until they vanish. Immutable. */
public final class Powers {
  /** Stages are counted in an int. */
  private static final int MOST_DOUBLINGS = 30;

  private final double[][][] powers;

  Powers(double[][] a, double radius, double negligible) {
    List<double[][]> all = new ArrayList<>();
    all.add(a);
    for (int p = 1; p <= MOST_DOUBLINGS; p++) {
      all.add(Matrices.times(all.get(p - 1), all.get(p - 1)));
      // Powers can grow at first, and a nilpotent part takes up to n steps to die.
      if (Math.pow(radius, (1L << p) - (double) a.length) < negligible) {
        break;
      }
    }
    powers = all.toArray(double[][][]::new);
  }

  /** Returns how many there are. */
  public int count() {
    return powers.length;
  }

  /** Returns A^(2^p). */
  public double[][] get(int p) {
    return powers[p];
  }

  /** Replaces a row by its product with A^k. */
  public void advance(double[] row, int k, double[] scratch) {
    for (int p = powers.length - 1; p >= 0; p--) {
      for (; k >= 1 << p; k -= 1 << p) {
        Matrices.multiply(row, powers[p], scratch);
        Vectors.copy(scratch, row);
      }
    }
  }
}
