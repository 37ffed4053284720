package org.tubempc.mpc;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.gain.GainSearch;
import org.tubempc.mpc.internal.limits.InputBounds;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.model.Weights;
import org.tubempc.mpc.internal.planning.Horizon;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tube.GrowingShape;
import org.tubempc.mpc.internal.tube.RigidShape;
import org.tubempc.mpc.internal.tube.TubeShape;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** From settings to the parts of a design: the models, the limits and the tube's shape. */
final class Synthesis {
  private final Settings settings;
  private final Uncertainty uncertainty;
  private final ErrorModel error;

  /** Checks the settings, and solves the Riccati equations. It needs no horizon. */
  Synthesis(Settings settings) {
    this(settings, checkedModel(settings).withShare(settings.firstShare()));
  }

  /** Starts from the model of an earlier design. */
  Synthesis(Settings settings, Model model) {
    this.settings = settings;
    uncertainty = new Uncertainty(SettingChecks.disturbance(settings), settings.noise);
    error = new ErrorModel(model, settings.gain, observer(model));
  }

  private Synthesis(Synthesis other, ErrorModel error) {
    settings = other.settings;
    uncertainty = other.uncertainty;
    this.error = error;
  }

  private static Model checkedModel(Settings settings) {
    SettingChecks.disturbance(settings);
    if (settings.gain == null) {
      SettingChecks.requireCost(settings);
    }
    SettingChecks.requireCompatible(settings);
    Plant plant = settings.system.plant();
    return new Model(
        plant,
        new Weights(
            settings.q == null ? Matrices.identity(plant.states()) : settings.q,
            settings.r == null ? Matrices.identity(plant.inputs()) : settings.r,
            settings.rateWeight),
        settings.limits.get(LimitKind.INPUT_RATE).isPresent(),
        InputBounds.lockedBy(settings.limits.sets(), plant));
  }

  /** Returns the same with another tube gain, or for null with the LQR gain. */
  Synthesis withGain(double @Nullable [][] gain) {
    return new Synthesis(this, new ErrorModel(error.model(), gain, error.observer()));
  }

  /** Returns the same with another share of the feed-forward. */
  Synthesis withShare(double share) {
    return withModel(error.model().withShare(share));
  }

  /**
   * Returns the same without feed-forward, about the state at which its gain lets the loop rest.
   */
  Synthesis atRest() {
    return withModel(error.model().restingUnder(error.gain()));
  }

  private Synthesis withModel(Model model) {
    double[][] gain = error.hasOwnGain() ? error.givenGain() : null;
    return new Synthesis(this, new ErrorModel(model, gain, error.observer()));
  }

  /** Returns whether there is a feed-forward whose share the settings leave open. */
  boolean choosesShare() {
    return settings.feedforward == null && error.model().feedforward() != null;
  }

  /** Returns the same with a gain that should admit more than this one, the LQR gain. */
  Optional<Synthesis> withSearchedGain() {
    int handOver = settings.shape == Shape.GROWING ? stages() : Integer.MAX_VALUE;
    return GainSearch.find(error, limits(steadyStates()), uncertainty, handOver)
        .map(this::withGain);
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

  /**
   * Chooses the tube's shape.
   *
   * @throws NoSolutionException if there is none
   */
  Geometry geometry() {
    return geometryLike(null);
  }

  /** As {@link #geometry}, but begins from the shape for a similar plant, if there is one. */
  Geometry geometryLike(@Nullable TubeShape similar) {
    SteadyStates steady = steadyStates();
    LimitTable limits = limits(steady);
    TubeShape shape =
        settings.shape == Shape.GROWING
            ? new GrowingShape(error, limits, stages(), steady.isTracking())
            : new RigidShape(error, limits, uncertainty, settings.rigidOptions(), similar);
    return new Geometry(error, steady, limits, shape);
  }

  private int stages() {
    return (settings.horizon == null
            ? Horizon.automaticFor(error.model().inputs())
            : settings.horizon)
        .stages();
  }

  private SteadyStates steadyStates() {
    return settings.tracked == null || settings.offsetWeight == null
        ? SteadyStates.origin(error.model())
        : SteadyStates.tracking(
            error.model(),
            settings.feedthrough == null
                ? settings.tracked
                : Matrices.beside(settings.tracked, settings.feedthrough),
            settings.offsetWeight);
  }

  private LimitTable limits(SteadyStates steady) {
    return new LimitTable(error.model(), steady, settings.limits.sets());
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
