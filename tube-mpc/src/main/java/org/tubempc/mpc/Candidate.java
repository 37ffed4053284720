package org.tubempc.mpc;

import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.tightening.Attempt;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Rejection;

/** One tube gain, with the design that it leads to or the reason that there is none. */
record Candidate(Synthesis synthesis, Attempt attempt) {
  /** Designs with the gain that the settings ask for. */
  static Candidate chosen(Synthesis synthesis) {
    Candidate given = of(synthesis);
    return synthesis.settings().automaticGain ? given.orSearched() : given;
  }

  private static Candidate of(Synthesis synthesis) {
    return new Candidate(synthesis, Attempt.of(synthesis::geometry, synthesis.uncertainty()));
  }

  // The search knows only the exact tube, so the tubes that are built have the last word.
  private Candidate orSearched() {
    return synthesis
        .withSearchedGain()
        .map(Candidate::of)
        .filter(searched -> searched.attempt.largestScale() > attempt.largestScale())
        .orElse(this);
  }

  /**
   * Returns the design.
   *
   * @throws NoSolutionException if there is none
   */
  Design design() {
    if (attempt instanceof Rejection rejection) {
      boolean searchHelps = rejection.limit() != null && fitsWithAutomaticGain();
      throw new NoSolutionException(
          rejection.reason()
              + (searchHelps
                  ? ". It fits as it is with the automatic gain (tube.gain: auto)"
                  : ""));
    }
    return ((Attempt.Fitted) attempt).design();
  }

  private boolean fitsWithAutomaticGain() {
    Settings settings = synthesis.settings();
    if (settings.automaticGain) {
      return false;
    }
    Candidate lqr = settings.gain == null ? this : of(synthesis.withGain(null));
    return lqr.orSearched().attempt instanceof Attempt.Fitted;
  }
}
