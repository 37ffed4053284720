package org.tubempc.internal.lp;

import org.jspecify.annotations.Nullable;

/**
 * The inverse of the basis that a warm start last had. It spares the next one that has the same.
 */
public final class KnownInverse {
  /** The normals as the warm start had them, and the slot that inverting gave each. */
  final int[] normal;

  final int[] slot;
  final double[][] columns;
  @Nullable ScaledRows rows;

  /** Creates room for one, in so many dimensions. */
  public KnownInverse(int dimension) {
    normal = new int[dimension];
    slot = new int[dimension];
    columns = new double[dimension][dimension];
  }
}
