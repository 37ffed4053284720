package org.tubempc.mpc;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.DesignResult;

/**
 * Finds a share of the feed-forward that fits, where all of it does not. For one gain, what the
 * exact tube and the feed-forward take of a limit is convex in the share, so those that fit are an
 * interval.
 */
final class ShareSearch {
  /** Where to look for that interval if it does not hold 0. */
  private static final double[] PROBES = {0.5, 0.25, 0.75};

  private static final int BISECTIONS = 8;

  /**
   * The largest share that fits leaves a plan no room to move, so the share chosen goes only this
   * far towards it from a smaller one that fits.
   */
  private static final double PART_OF_THE_WAY = 0.9;

  private ShareSearch() {}

  /**
   * Returns a design with less feed-forward, or else the refusal that admits the largest W.
   *
   * @param full the refusal of the whole feed-forward
   * @param plain what that began with, before any search for a gain
   */
  static Synthesis below(Synthesis full, Synthesis plain) {
    Synthesis none = DesignSearch.withChosenGain(plain.withShare(0));
    if (none.fits()) {
      return raised(none, plain);
    }
    Synthesis nearest = full.orBetter(none);
    for (double share : PROBES) {
      if (fits(nearest, share)) {
        return raised(nearest.withShare(share), plain);
      }
    }
    // A regulator's origin cancels the centre of the range, which may take more input than there
    // is.
    Settings settings = plain.settings;
    if (settings.tracked == null && Vectors.maxAbs(settings.system.measuredCenter()) > 0) {
      Synthesis uncompensated = DesignSearch.withChosenGain(plain.withoutFeedforward());
      return uncompensated.fits() ? uncompensated : nearest;
    }
    return nearest;
  }

  private static Synthesis raised(Synthesis fitting, Synthesis plain) {
    double least = fitting.error.model().share();
    double largest = least;
    double step = 1 - least;
    for (int k = 0; k < BISECTIONS; k++) {
      step /= 2;
      largest += fits(fitting, largest + step) ? step : 0;
    }
    double share = least + PART_OF_THE_WAY * (largest - least);
    Synthesis chosen = fitting.withShare(share);
    if (plain.settings.automaticGain) {
      chosen = chosen.orBetter(DesignSearch.withChosenGain(plain.withShare(share)));
    }
    // A tube on chosen normals is only nearly convex in the share.
    return chosen.fits() ? chosen : fitting;
  }

  private static boolean fits(Synthesis synthesis, double share) {
    return DesignResult.succeeds(synthesis.withShare(share)::structure, synthesis.uncertainty);
  }
}
