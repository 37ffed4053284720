package org.tubempc.mpc.internal.design.tube;

import org.jspecify.annotations.Nullable;

/** The numbers of a tube for one W, which is all that a step knows of it. */
public interface Tube {
  /** Returns t: the most that the error takes of a limit in the long run. */
  double margin(int limit);

  /** Returns the most that a margin owes to a bound on terms that were not summed. */
  default double excess(int limit) {
    return 0;
  }

  /**
   * Returns t - t_k: how much less than its margin the error takes of a limit at stage k.
   *
   * @param errorBound the {@linkplain EstimationBound#errorBound share of the estimation error}, if
   *     there is one
   */
  default double unusedMargin(int stage, int limit, double @Nullable [] errorBound) {
    return 0;
  }

  /** Returns the stage from which no t_k exceeds t. Only an estimation error makes one do so. */
  default int irregularStages(double[] errorBound) {
    return 0;
  }

  /** Returns a coordinate of the tube's centre: the error that stays put under the middle of W. */
  double center(int coordinate);

  /** Returns whether z_0 must be the state less that centre. */
  boolean startsAtState();

  /** Returns q of one of the {@link TubeShape#faceNormals}. */
  default double faceOffset(int face) {
    throw new IndexOutOfBoundsException(face);
  }

  /** Returns how far that face is from the centre. */
  default double faceWidth(int face) {
    throw new IndexOutOfBoundsException(face);
  }
}
