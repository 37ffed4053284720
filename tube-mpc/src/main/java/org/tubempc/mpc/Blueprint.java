package org.tubempc.mpc;

import java.util.Map;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.limits.Quantity;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.online.FreshDesigns;
import org.tubempc.mpc.internal.planning.Horizon;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.sets.Polyhedron;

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
    return new Blueprint(settings, design.copy(), new Prediction(design.geometry(), horizon));
  }

  /** Designs from scratch. The model stays, so that plans keep their coordinates. */
  @Override
  public Attempt attempt(Uncertainty uncertainty, Map<Quantity, Polyhedron> limits) {
    Settings changed = settings.copyWith(uncertainty, limits);
    try {
      return Candidate.chosen(new Synthesis(changed, model())).attempt();
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  Geometry geometry() {
    return design.geometry();
  }

  Model model() {
    return geometry().model();
  }
}
