package org.tubempc.mpc.internal.design.tube;

import org.jspecify.annotations.Nullable;

/** The numbers of a tube for one W, which is all that a step knows of it. */
public interface Tube {
  /** Returns t, the tightening of a limit as the stage goes to infinity. */
  double margin(int limit);

  /** Returns by how much t may exceed the exact one, as the series' tail is only bounded. */
  default double excess(int limit) {
    return 0;
  }

  /**
   * Returns t - t_k: the part of a limit's margin that the error cannot use by stage k.
   *
   * @param errorBound the {@link EstimationBound#supports}, under output feedback
   */
  default double unusedMargin(int stage, int limit, double @Nullable [] errorBound) {
    return 0;
  }

  /** Returns the stage from which no t_k exceeds t. Only an estimation error makes one do so. */
  default int irregularStages(double[] errorBound) {
    return 0;
  }

  /** Returns a coordinate of the tube's centre: the steady-state error under W's middle. */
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
