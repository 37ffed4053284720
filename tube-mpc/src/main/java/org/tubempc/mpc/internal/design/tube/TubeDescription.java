package org.tubempc.mpc.internal.design.tube;

import java.util.function.DoubleSupplier;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.ConvexSet;

/**
 * What users and the C export can ask of a tube. Each method takes the sets that it was fitted to.
 */
public interface TubeDescription {
  /** Returns the relative gap to the exact tube, lazily. A later fit does not change it. */
  DoubleSupplier gap(Uncertainty fitted);

  /**
   * Returns an immutable invariant set of the error.
   *
   * @throws IllegalStateException if the shape has none
   */
  RpiSet invariantSet(Uncertainty fitted);

  /** Returns an immutable set that holds the true state less the nominal one at a stage. */
  ConvexSet stateError(Uncertainty fitted, int stage);

  /** Hands the tube, and all that it takes to fit another, to the C runtime. */
  void tabulate(Uncertainty fitted, Tables tables);
}
