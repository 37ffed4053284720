package org.tubempc.mpc.internal.tube;

import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.ConvexSet;

/**
 * The numbers of a {@link TubeShape} for one W: how much it takes of each limit at each stage, and
 * how z_0 is tied to x. That is all that planning knows of it. Reused in place, so that an update
 * needs no new memory.
 */
public interface Tube {
  /**
   * Computes and verifies the tube. If that throws, the tube must not be used.
   *
   * @param anytime whether the first valid one will do
   * @throws NoSolutionException if there is none
   */
  void fit(Uncertainty uncertainty, boolean anytime);

  /** Copies a tube of the same shape. Of any other, it takes what may speed up the next fit. */
  void copyFrom(Tube other);

  /** Returns the most that the error takes of a limit in the long run. */
  double margin(int limit);

  /**
   * Returns how much less than its margin the error takes of a limit at a stage.
   *
   * @param taken the {@linkplain EstimationBound#taken share of the estimation error}, if there is
   *     one
   */
  default double relief(int stage, int limit, double @Nullable [] taken) {
    return 0;
  }

  /** Returns the most that a margin owes to a bound on terms that were not summed. */
  default double excess(int limit) {
    return 0;
  }

  /** Returns the stage from which no relief is negative. Only an estimation error makes one so. */
  default int strictStages(double[] taken) {
    return 0;
  }

  /** Returns a coordinate of the error that stays put under the middle of W. */
  double center(int coordinate);

  /** Returns whether a plan starts at the state less that centre, with no freedom. */
  boolean pinsStart();

  /** Returns q of one of the {@link TubeShape#anchorNormals}. */
  double anchorOffset(int row);

  /** Returns how far that row is from the centre. */
  double anchorWidth(int row);

  /** Returns whether the tube holds for another uncertainty too. Allocates nothing. */
  boolean covers(Uncertainty other);

  /** Returns what computes how far the tube is beyond the exact one, whatever becomes of it. */
  DoubleSupplier gap(Uncertainty fitted);

  /**
   * Returns an immutable invariant set of the error, for the uncertainty that was fitted.
   *
   * @throws IllegalStateException if the shape has none
   */
  RpiSet invariantSet(Uncertainty fitted);

  /** Returns an immutable set that holds the true state less the nominal one at a stage. */
  ConvexSet stateError(Uncertainty fitted, int stage);

  /** Hands the tube, and all that it takes to fit another, to the C runtime. */
  void tabulate(Uncertainty fitted, Tables tables);
}
