package org.tubempc.mpc;

import java.util.Optional;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.DesignResult;
import org.tubempc.mpc.internal.design.Rejection;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.InputBounds;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.model.LockedInputs;
import org.tubempc.mpc.internal.design.model.MeasuredDisturbance;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.model.Weights;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/**
 * From settings to a design. It chooses what the settings leave open, the tube gain and the share
 * of the feed-forward, by trying a {@link Synthesis} for each choice.
 */
final class DesignSearch {
  private DesignSearch() {}

  /**
   * Computes and verifies the design.
   *
   * @throws NoSolutionException if there is none
   */
  static Design design(Settings settings) {
    SettingChecks.requireComplete(settings);
    Synthesis chosen = choose(new Synthesis(settings));
    if (chosen.result() instanceof Rejection rejection) {
      throw new NoSolutionException(
          rejection.reason() + (chosen.lacksRoom() ? advice(chosen) : ""));
    }
    // A copy leaves the factors of the tube's solver behind.
    return ((Design) chosen.result()).copy();
  }

  /** Designs for an online update. For a new plant it first tries what it can keep of the old. */
  @SuppressWarnings("ReferenceEquality") // Plants and weights are replaced, never changed.
  static DesignResult redesign(
      Settings first,
      Structure old,
      Plant plant,
      Uncertainty uncertainty,
      LimitSets limits,
      Weights weights) {
    limits.byQuantity().forEach((quantity, set) -> quantity.check(plant, set));
    Settings settings = first.copyWith(plant, uncertainty, limits, weights);
    try {
      LockedInputs locked = InputBounds.lockedOnlineBy(limits, old.model());
      if (weights != old.model().lqr().weights()) {
        Model model =
            Model.of(
                    plant,
                    weights,
                    old.model().carriesInput(),
                    locked,
                    settings.firstShare(),
                    settings.plansScales())
                .withPrecision(settings.precision);
        return forNewWeights(settings, model, old);
      }
      boolean samePlant = plant == old.model().plant();
      Model model =
          samePlant ? old.model().withLocked(locked) : old.model().withPlant(plant, locked);
      if (!samePlant) {
        // A search for the gain takes seconds, so the one that it found stays while it works.
        Settings kept = settings.copy();
        kept.gain =
            settings.automaticGain && old.error().hasOwnGain()
                ? old.error().givenGain()
                : settings.gain;
        // The old design keeps its guarantee for narrower models only with its own observer.
        boolean narrower = old.model().plant().holds(plant);
        Model similar = narrower ? model.withChannelsOf(old.model()) : model;
        Observer running = old.error().observer();
        kept.observerGain = narrower && running != null ? running.gain() : settings.observerGain;
        if (DesignResult.of(
                () -> new Synthesis(kept, similar).structureLike(old.shape()),
                uncertainty.copy().forModels(similar, limits))
            instanceof Design design) {
          return design;
        }
      }
      return choose(new Synthesis(settings, model.withShare(settings.firstShare()))).result();
    } catch (NoSolutionException failure) {
      return Rejection.because(failure);
    }
  }

  /**
   * Designs as the builder would, but first with the observer that is running and the channels of a
   * fixed error, since the old design keeps its guarantee only under those.
   */
  @SuppressWarnings("ReferenceEquality") // A plant is replaced, never changed.
  private static DesignResult forNewWeights(Settings settings, Model model, Structure old) {
    Observer running = old.error().observer();
    boolean fixed = old.model().channels().isFixed();
    if ((fixed || (running != null && settings.observerGain == null))
        && model.plant() == old.model().plant()) {
      Settings kept = settings.copy();
      kept.observerGain = running == null ? null : running.gain();
      if (onAnyNormals(kept, fixed ? model.withChannelsOf(old.model()) : model)
          instanceof Design design) {
        return design;
      }
    }
    return onAnyNormals(settings, model);
  }

  /** A network hands a subsystem the normals of its last tube, which another gain may not suit. */
  private static DesignResult onAnyNormals(Settings settings, Model model) {
    DesignResult result = choose(new Synthesis(settings, model)).result();
    if (result instanceof Design
        || !settings.coupled
        || settings.rigidOptions().normals().rows().isEmpty()) {
      return result;
    }
    Settings open = settings.copy();
    open.normals = null;
    return choose(new Synthesis(open, model)).result();
  }

  /** Returns the synthesis with the gain and the share that the settings ask for. */
  static Synthesis choose(Synthesis plain) {
    Synthesis first = withChosenGain(plain);
    return plain.choosesShare() && first.lacksRoom() ? ShareSearch.below(first, plain) : first;
  }

  /**
   * Searches for a gain if asked to. The search assumes the exact tube, so its gain is kept only if
   * the tube that is built for it admits a larger W. With scales it has traded some of that for
   * reach.
   */
  static Synthesis withChosenGain(Synthesis plain) {
    if (!plain.settings.automaticGain) {
      return plain;
    }
    boolean hasScales = plain.error.model().channels().scaleCount() > 0;
    return plain
        .withSearchedGain()
        .map(found -> hasScales && found.fits() ? found : plain.orBetter(found))
        .orElse(plain);
  }

  /** Names each single change of the settings that leads to a design. */
  private static String advice(Synthesis synthesis) {
    Settings settings = synthesis.settings;
    var advice = new StringBuilder();
    if (synthesis.choosesShare()) {
      advice.append(". No other share of the feed-forward was found to fit");
    }
    if (!settings.automaticGain) {
      Settings searching = settings.copy();
      searching.gain = null;
      searching.automaticGain = true;
      if (designFor(searching).isPresent()) {
        advice.append(". It fits as it is with the automatic gain (tube.gain: auto)");
      }
    }
    if (settings.feedforward != null) {
      Settings open = settings.copy();
      open.feedforward = null;
      Synthesis found = designFor(open).orElse(null);
      if (found != null) {
        advice.append(
            ". It fits as it is with a share of "
                + Text.number(found.error.model().share())
                + " of the feed-forward (leave out measuredDisturbance.feedforward)");
      }
    }
    Plant plant = settings.system.plant();
    MeasuredDisturbance measured = plant.measured();
    // An observer that is not told of d filters it, which can take less of a limit.
    if (measured != null
        && !plant.hasForecast()
        && plant.models().isEmpty()
        && settings.feedforward == null
        && settings.measured != null) {
      Settings unmeasured = settings.copy();
      unmeasured.system = new LinearSystem(plant.driven(plant.delay(), null));
      unmeasured.disturbance =
          MinkowskiSum.of(
              SettingChecks.disturbance(settings),
              LinearImage.of(measured.effect(), measured.range()));
      if (designFor(unmeasured).isPresent()) {
        advice.append(
            ". It fits if the observer is not told of d: leave out measuredDisturbance, and add E times its range to W");
      }
    }
    return advice.toString();
  }

  private static Optional<Synthesis> designFor(Settings settings) {
    try {
      return Optional.of(choose(new Synthesis(settings))).filter(Synthesis::fits);
    } catch (NoSolutionException none) {
      return Optional.empty();
    }
  }
}
