package org.tubempc.mpc.internal.runtime;

import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Rejection;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.tube.EstimationBound;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.mpc.internal.terms.LookAhead;
import org.tubempc.mpc.internal.terms.SteadyTarget;

/**
 * All that the updating thread hands to the control thread: a design with its workspaces, and the
 * plant and the uncertainty last announced. It is a buffer, overwritten once it has been given
 * back.
 */
final class Update {
  final Design design;

  /** After a rejection these two differ from the design's own. */
  final Uncertainty announced;

  Plant plant;

  /** For the models of that plant, if it has any. */
  @Nullable ModelMonitor models;

  /** The number of the first design since which each plant has held the next. */
  long narrowingSince;

  Planner planner;

  /** Under output feedback. Designs share one for as long as their shapes are alike. */
  @Nullable EstimationBound bound;

  /** Why what was announced has no design, if it has none. */
  @Nullable Rejection rejection;

  /** Equal for updates with the same design. */
  long number;

  Update(Design first, Planner planner, @Nullable EstimationBound bound) {
    this.bound = bound;
    this.planner = planner;
    design = first.copy();
    announced = first.uncertainty().copy();
    plant = first.model().plant();
    models = monitorFor(plant);
  }

  private static @Nullable ModelMonitor monitorFor(Plant plant) {
    return plant.models().isEmpty() ? null : new ModelMonitor(plant);
  }

  /** Takes the plant that was last announced. */
  @SuppressWarnings("ReferenceEquality") // A plant is replaced, never changed.
  void announce(Plant next) {
    models = next == plant ? models : monitorFor(next);
    plant = next;
  }

  void copyFrom(Update other) {
    design.copyFrom(other.design);
    announced.copyFrom(other.announced);
    planner = other.planner;
    plant = other.plant;
    models = other.models;
    narrowingSince = other.narrowingSince;
    bound = other.bound;
    rejection = other.rejection;
    number = other.number;
  }

  /** Returns what finds targets within this design, under the present rows or the last in view. */
  SteadyTarget targets(LookAhead lookAhead, boolean present) {
    planner.forecast.shift(planner.targets, lookAhead.forecast(), present);
    planner.schedule.narrow(planner.targets, lookAhead, design, present);
    planner.targets.answerIn(planner.targets);
    return planner.targets;
  }

  /** Returns whether another design is for the same plant and limits. */
  @SuppressWarnings("ReferenceEquality") // Plants and limits are replaced, never changed.
  boolean hasPlantAndLimitsOf(Update other) {
    return model().plant() == other.model().plant()
        && design.limits().sets() == other.design.limits().sets();
  }

  /**
   * Returns whether an earlier design is for the same limits, and for a plant that holds this one.
   */
  @SuppressWarnings("ReferenceEquality") // Limits are replaced, never changed.
  boolean isWithinPlantAndLimitsOf(Update earlier) {
    return hasPlantAndLimitsOf(earlier)
        || (narrowingSince <= earlier.number
            && design.limits().sets() == earlier.design.limits().sets());
  }

  Model model() {
    return design.model();
  }

  /** Returns how much of the tube the estimation error may take, if there is one. */
  double @Nullable [] taken() {
    return bound == null ? null : bound.supports();
  }
}
