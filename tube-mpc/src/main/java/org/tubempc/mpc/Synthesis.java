package org.tubempc.mpc;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.planning.Horizon;
import org.tubempc.mpc.internal.planning.Prediction;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Designer;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.mpc.internal.tube.RigidOptions;
import org.tubempc.mpc.internal.tube.RigidShape;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** From settings to a design: the models, the limits, the tube's shape, and its first fit. */
final class Synthesis {
  private final Settings settings;
  private final Uncertainty uncertainty;
  private final ErrorModel error;

  /** Checks the settings, and solves the Riccati equations. It needs no horizon. */
  Synthesis(Settings settings) {
    this.settings = settings;
    uncertainty = new Uncertainty(SettingChecks.disturbance(settings), settings.noise);
    if (settings.gain == null) {
      SettingChecks.requireCost(settings);
    }
    SettingChecks.requireCompatible(settings);
    Plant plant = settings.system.plant();
    var model =
        new Model(
            plant,
            settings.q == null ? Matrices.identity(plant.states()) : settings.q,
            settings.r == null ? Matrices.identity(plant.inputs()) : settings.r,
            settings.limits.get(LimitKind.INPUT_RATE).isPresent());
    error = new ErrorModel(model, settings.gain, observer(model));
  }

  /**
   * Computes and verifies the design.
   *
   * @throws NoSolutionException if there is none
   */
  static Blueprint design(Settings settings) {
    SettingChecks.disturbance(settings);
    SettingChecks.requireCost(settings);
    Horizon horizon = SettingChecks.horizon(settings);
    var synthesis = new Synthesis(settings);
    var design = new Design(synthesis.geometry(), synthesis.uncertainty);
    Rejection rejection = new Designer(design.geometry()).fit(design, false);
    if (rejection != null) {
      throw new NoSolutionException(rejection.reason());
    }
    // A copy leaves the solver's factors behind.
    return new Blueprint(settings, design.copy(), new Prediction(design.geometry(), horizon));
  }

  private @Nullable Observer observer(Model model) {
    double[][] c = settings.measured;
    if (c == null || settings.noise == null) {
      return null;
    }
    if (settings.observerGain != null) {
      Checks.count("observerGain", "columns", settings.observerGain[0].length, c.length);
    }
    ConvexSet exact = Box.symmetric(new double[model.states()]);
    return Observer.of(
        model,
        c,
        settings.observerGain,
        uncertainty.disturbance(),
        settings.noise,
        settings.initialError == null ? exact : settings.initialError);
  }

  private Geometry geometry() {
    Model model = error.model();
    SteadyStates steady =
        settings.tracked == null || settings.offsetWeight == null
            ? SteadyStates.origin(model)
            : SteadyStates.tracking(model, settings.tracked, settings.offsetWeight);
    var limits = new LimitTable(model, steady, settings.limits.sets());
    var options = new RigidOptions(settings.normals, settings.lpBackend, settings.rpiBackend);
    return new Geometry(error, steady, limits, new RigidShape(error, limits, uncertainty, options));
  }

  ErrorModel error() {
    return error;
  }

  Uncertainty uncertainty() {
    return uncertainty;
  }

  Settings settings() {
    return settings;
  }
}
