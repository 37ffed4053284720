package org.tubempc.mpc;

import java.util.Optional;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.model.Load;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Rejection;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/**
 * One tube gain and share of the feed-forward, with the design that they lead to or the reason that
 * there is none.
 */
record Candidate(Synthesis synthesis, Attempt attempt) {
  /** Designs with the gain and the share that the settings ask for. */
  static Candidate chosen(Synthesis synthesis) {
    Candidate first = withChosenGain(synthesis);
    return synthesis.choosesShare() && first.lacksRoom()
        ? ShareSearch.below(first, synthesis)
        : first;
  }

  /**
   * Designs with the gain that the settings ask for, from a synthesis that no search has changed.
   */
  static Candidate withChosenGain(Synthesis synthesis) {
    Candidate given = of(synthesis);
    return synthesis.settings().automaticGain ? given.orSearched() : given;
  }

  static Candidate of(Synthesis synthesis) {
    return new Candidate(synthesis, Attempt.of(synthesis::geometry, synthesis.uncertainty()));
  }

  // The search knows only the exact tube, so the tubes that are built have the last word.
  private Candidate orSearched() {
    return synthesis.withSearchedGain().map(Candidate::of).map(this::orBetter).orElse(this);
  }

  /** Returns the one that admits the larger multiple of W, and this one in a tie. */
  Candidate orBetter(Candidate other) {
    return other.attempt.largestScale() > attempt.largestScale() ? other : this;
  }

  boolean fits() {
    return attempt instanceof Attempt.Fitted;
  }

  private boolean lacksRoom() {
    return attempt instanceof Rejection rejection && rejection.limit() != null;
  }

  /**
   * Returns the design.
   *
   * @throws NoSolutionException if there is none
   */
  Design design() {
    if (attempt instanceof Rejection rejection) {
      throw new NoSolutionException(rejection.reason() + (lacksRoom() ? advice() : ""));
    }
    return ((Attempt.Fitted) attempt).design();
  }

  /** Names each single change of the settings that leads to a design. */
  private String advice() {
    Settings settings = synthesis.settings();
    var advice = new StringBuilder();
    if (synthesis.choosesShare()) {
      advice.append(". No other share of the feed-forward was found to fit");
    }
    if (!settings.automaticGain) {
      Settings searching = settings.copy();
      searching.gain = null;
      searching.automaticGain = true;
      designFor(searching)
          .ifPresent(
              found ->
                  advice.append(". It fits as it is with the automatic gain (tube.gain: auto)"));
    }
    if (settings.feedforward != null) {
      Settings open = settings.copy();
      open.feedforward = null;
      designFor(open)
          .map(found -> Text.number(found.synthesis.error().model().share()))
          .ifPresent(
              share ->
                  advice.append(
                      ". It fits as it is with a share of "
                          + share
                          + " of the feed-forward (leave out measuredDisturbance.feedforward)"));
    }
    Plant plant = settings.system.plant();
    Load load = plant.load();
    // An observer that is not told of d filters it, which can take less of a limit.
    if (load != null && settings.feedforward == null && settings.measured != null) {
      Settings unmeasured = settings.copy();
      unmeasured.system = new LinearSystem(plant.driven(plant.delay(), null));
      unmeasured.disturbance =
          MinkowskiSum.of(
              SettingChecks.disturbance(settings), LinearImage.of(load.effect(), load.range()));
      designFor(unmeasured)
          .ifPresent(
              found ->
                  advice.append(
                      ". It fits if the observer is not told of d: leave out measuredDisturbance, and add E times its range to W"));
    }
    return advice.toString();
  }

  private static Optional<Candidate> designFor(Settings settings) {
    try {
      return Optional.of(chosen(new Synthesis(settings))).filter(Candidate::fits);
    } catch (NoSolutionException none) {
      return Optional.empty();
    }
  }
}
