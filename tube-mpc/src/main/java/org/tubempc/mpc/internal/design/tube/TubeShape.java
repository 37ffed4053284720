package org.tubempc.mpc.internal.design.tube;

import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.design.limits.LimitTable;

/** A kind of tube for one plant and one set of limits: all of it that no W changes. Immutable. */
public interface TubeShape {
  /** Returns a tube that is still to be fitted. */
  TubeWorkspace newTube();

  /** Computes what the scales of a plan take of each limit. */
  default ChannelTubes newChannelTubes() {
    return ChannelTubes.NONE;
  }

  /** Returns the same shape for other limits. */
  TubeShape forLimits(LimitTable limits);

  /** Returns whether {@link #forUpdate} is always this shape. */
  default boolean servesEveryUncertainty() {
    return true;
  }

  /**
   * Returns the shape that an update to this uncertainty must use, which is mostly this one.
   *
   * @throws NoSolutionException if there is none
   */
  default TubeShape forUpdate(Uncertainty uncertainty) {
    return this;
  }

  /** Returns the shape for another horizon, which is mostly this one. */
  default TubeShape forHorizon(int stages) {
    return this;
  }

  /**
   * Returns a shape that is chosen anew for an uncertainty, if this one has a gap beyond its
   * tolerance. Else returns this one.
   *
   * @throws NoSolutionException if there is none
   */
  default TubeShape refined(Uncertainty uncertainty, double gap) {
    return this;
  }

  /** Returns whether one {@link EstimationBound} serves this shape and another. */
  default boolean isAlike(TubeShape other) {
    return other == this;
  }

  /** Returns P, in the rows P (x - z_0) <= q that tie the plan's start to the planned state. */
  default double[][] faceNormals() {
    return new double[0][];
  }

  /** Returns for each row of P the row most likely to be active one step after it is. */
  default int[] faceSuccessors() {
    return new int[0];
  }

  /** Returns whether every plan starts at the state, even one that the controller falls back on. */
  default boolean restartsPlans() {
    return false;
  }

  /** Returns for how many stages such a plan rejects a disturbance by K, before K_f takes over. */
  default int stagesUnderOwnGain() {
    return 0;
  }

  /** Returns a bound on the estimation error, for a controller with output feedback. */
  EstimationBound newEstimationBound();
}
