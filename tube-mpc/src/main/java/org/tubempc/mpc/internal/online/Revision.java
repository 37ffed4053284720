package org.tubempc.mpc.internal.online;

import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.planning.Planner;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.mpc.internal.tube.EstimationBound;
import org.tubempc.mpc.internal.tube.Uncertainty;

/**
 * A design with the plant and the uncertainty last announced: all that an update hands to the
 * control thread.
 */
public final class Revision {
  final Design design;

  /** Differs from the design's own uncertainty after a rejection. */
  final Uncertainty announced;

  /** Differs from the plant of the design after a rejection. */
  Plant plant;

  Planner planner;

  /** Under output feedback. Designs share one for as long as their shapes are alike. */
  @Nullable EstimationBound bound;

  /** Why what was announced has no design, if it has none. */
  @Nullable Rejection rejection;

  /** Equal for revisions with the same design. */
  long designNumber;

  Revision(Design first, Planner planner, @Nullable EstimationBound bound) {
    this.bound = bound;
    design = first.copy();
    announced = first.uncertainty().copy();
    this.planner = planner;
    plant = first.geometry().model().plant();
  }

  void copyFrom(Revision other) {
    design.copyFrom(other.design);
    planner = other.planner;
    plant = other.plant;
    bound = other.bound;
    announced.copyFrom(other.announced);
    rejection = other.rejection;
    designNumber = other.designNumber;
  }

  /**
   * Returns the design. It is this buffer's own, and is overwritten once the buffer is given back.
   */
  public Design design() {
    return design;
  }

  /** Returns the model that the design is for. */
  public Model model() {
    return design.geometry().model();
  }

  /** Returns the planner for its geometry. */
  public Planner planner() {
    return planner;
  }

  /** Returns a number that is equal for revisions with the same design. */
  public long designNumber() {
    return designNumber;
  }

  /** Returns why what was announced has no design, if it has none. */
  public @Nullable Rejection rejection() {
    return rejection;
  }
}
