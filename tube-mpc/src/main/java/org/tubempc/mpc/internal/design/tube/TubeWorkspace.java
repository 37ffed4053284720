package org.tubempc.mpc.internal.design.tube;

import org.tubempc.NoSolutionException;

/** Computes a tube of one shape. It is reused in place, so that an update needs no new memory. */
public interface TubeWorkspace extends Tube, TubeDescription {
  /**
   * Computes and verifies the tube. If that throws, the tube must not be used.
   *
   * @param anytime whether the first valid one will do
   * @throws NoSolutionException if there is none
   */
  void fit(Uncertainty uncertainty, boolean anytime);

  /** Copies a tube of the same shape. Of any other, it takes what may speed up the next fit. */
  void copyFrom(Tube other);

  /** Returns whether the tube holds for another uncertainty too. Allocates nothing. */
  boolean covers(Uncertainty other);
}
