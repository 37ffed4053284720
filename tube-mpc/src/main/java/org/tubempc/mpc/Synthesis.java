package org.tubempc.mpc;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.DesignResult;
import org.tubempc.mpc.internal.design.Rejection;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.gain.GainSearch;
import org.tubempc.mpc.internal.design.limits.InputBounds;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.model.Weights;
import org.tubempc.mpc.internal.design.tube.GrowingShape;
import org.tubempc.mpc.internal.design.tube.RigidShape;
import org.tubempc.mpc.internal.design.tube.TubeShape;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** The design for settings with one tube gain and one share of the feed-forward. */
final class Synthesis {
  final Settings settings;
  final Uncertainty uncertainty;
  final ErrorModel error;
  private @Nullable DesignResult result;

  /** Checks the settings, and solves the Riccati equations. It needs no horizon. */
  Synthesis(Settings settings) {
    this(settings, checkedModel(settings));
  }

  /** Starts from the model of an earlier design. */
  Synthesis(Settings settings, Model model) {
    this.settings = settings;
    uncertainty =
        new Uncertainty(SettingChecks.disturbance(settings), settings.noise)
            .forPlant(model.plant())
            .forModels(model, settings.limits.sets());
    error = ErrorModel.of(model, settings.gain, observer(model));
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
    return Model.of(
            plant,
            new Weights(
                settings.q == null ? Matrices.identity(plant.states()) : settings.q,
                settings.r == null ? Matrices.identity(plant.inputs()) : settings.r,
                settings.rateWeight),
            settings.limits.get(LimitKind.INPUT_RATE).isPresent(),
            InputBounds.lockedBy(settings.limits.sets(), plant),
            settings.firstShare(),
            settings.plansScales())
        .withPrecision(settings.precision);
  }

  /** Returns the design, or why there is none. The first call works that out. */
  DesignResult result() {
    if (result == null) {
      result = DesignResult.of(this::structure, uncertainty);
    }
    return result;
  }

  boolean fits() {
    return result() instanceof Design;
  }

  boolean lacksRoom() {
    return result() instanceof Rejection rejection && rejection.limit() != null;
  }

  /**
   * Returns the one that admits the larger multiple of W, or else of the models' spread, or else
   * this one.
   */
  Synthesis orBetter(Synthesis other) {
    double own = result().largestScale();
    double theirs = other.result().largestScale();

    return theirs > own
            || (theirs == own && other.result().largestSpread() > result().largestSpread())
        ? other
        : this;
  }

  /** Returns the same with another tube gain, or for null with the LQR gain. */
  Synthesis withGain(double @Nullable [][] gain) {
    return new Synthesis(this, ErrorModel.of(error.model(), gain, error.observer()));
  }

  /** Returns the same with another share of the feed-forward. */
  Synthesis withShare(double share) {
    return withModel(error.model().withShare(share));
  }

  /** Returns the same without feed-forward, about the closed loop's steady state under its gain. */
  Synthesis withoutFeedforward() {
    return withModel(error.model().aboutClosedLoopSteadyState(error.gain()));
  }

  private Synthesis withModel(Model model) {
    double[][] gain = error.hasOwnGain() ? error.givenGain() : null;
    return new Synthesis(this, ErrorModel.of(model, gain, error.observer()));
  }

  /** Returns whether there is a feed-forward whose share the settings leave open. */
  boolean choosesShare() {
    return settings.feedforward == null && error.model().feedforward() != null;
  }

  /** Returns the same with a gain that should admit more than this one, the LQR gain. */
  Optional<Synthesis> withSearchedGain() {
    int switchStage =
        settings.shape == Shape.GROWING
            ? settings.forSteps().horizon().stages()
            : Integer.MAX_VALUE;
    return GainSearch.find(error, limits(steadyStates()), uncertainty, switchStage)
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
  Structure structure() {
    return structureLike(null);
  }

  /** As {@link #structure}, but begins from the shape for a similar plant, if there is one. */
  Structure structureLike(@Nullable TubeShape similar) {
    SteadyStates steady = steadyStates();
    LimitTable limits = limits(steady);
    TubeShape shape =
        settings.shape == Shape.GROWING
            ? new GrowingShape(
                error, limits, settings.forSteps().horizon().stages(), steady.isTracking())
            : new RigidShape(error, limits, uncertainty, settings.rigidOptions(), similar);
    return new Structure(error, steady, limits, shape, settings.forSteps());
  }

  private SteadyStates steadyStates() {
    return settings.tracked == null || settings.offsetWeight == null
        ? (settings.filtering
            ? SteadyStates.anywhere(error.model())
            : SteadyStates.origin(error.model()))
        : SteadyStates.tracking(
            error.model(),
            settings.feedthrough == null
                ? settings.tracked
                : Matrices.beside(settings.tracked, settings.feedthrough),
            settings.offsetWeight);
  }

  private LimitTable limits(SteadyStates steady) {
    return new LimitTable(error.model(), steady, settings.output(), settings.limits.sets());
  }
}
