package org.tubempc.mpc;

import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.limits.InputBounds;
import org.tubempc.mpc.internal.limits.LimitSets;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.online.FreshDesigns;
import org.tubempc.mpc.internal.planning.Horizon;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.mpc.internal.tube.Uncertainty;

/**
 * All that a controller is made from. Nothing in it is ever changed.
 *
 * @param settings those of the call of the builder that it goes back to
 */
record Blueprint(Settings settings, Design design, Prediction prediction) implements FreshDesigns {
  /**
   * Computes and verifies the design.
   *
   * @throws NoSolutionException if there is none
   */
  static Blueprint of(Settings settings) {
    SettingChecks.disturbance(settings);
    SettingChecks.requireCost(settings);
    Horizon horizon = SettingChecks.horizon(settings);
    Design design = Candidate.chosen(new Synthesis(settings)).design();
    // A copy leaves the solver's factors behind.
    return new Blueprint(
        settings, design.copy(), new Prediction(design.geometry(), horizon, settings.offsetFree));
  }

  @Override
  public Attempt attempt(Model model, Uncertainty uncertainty, LimitSets limits) {
    Settings changed = settings.copyWith(model.plant(), uncertainty, limits);
    try {
      Model first =
          model
              .withLocked(InputBounds.lockedOnlineBy(limits, model))
              .withShare(settings.firstShare());
      return Candidate.chosen(new Synthesis(changed, first)).attempt();
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  @Override
  public Attempt remodel(Geometry old, Plant plant, Uncertainty uncertainty, LimitSets limits) {
    Model model;
    try {
      model = old.model().withPlant(plant, InputBounds.lockedOnlineBy(limits, old.model()));
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
    Settings changed = settings.copyWith(plant, uncertainty, limits);
    // A search for the gain takes seconds, so the one that it found stays while it works.
    if (settings.automaticGain && old.error().hasOwnGain()) {
      changed.gain = old.error().givenGain();
    }
    Attempt warm =
        Attempt.of(() -> new Synthesis(changed, model).geometryLike(old.shape()), uncertainty);
    return warm instanceof Rejection ? attempt(model, uncertainty, limits) : warm;
  }

  Geometry geometry() {
    return design.geometry();
  }

  Model model() {
    return geometry().model();
  }
}
