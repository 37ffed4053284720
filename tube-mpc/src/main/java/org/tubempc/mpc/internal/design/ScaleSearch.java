package org.tubempc.mpc.internal.design;

import java.util.function.DoublePredicate;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

/**
 * Finds the largest multiple of W that fits. If W alone drives the error, the margins are
 * proportional to it. Otherwise each trial needs a tube of its own, so a secant method chooses the
 * trials: it extends the margins of the last two linearly. The result is always one that fitted.
 */
final class ScaleSearch {
  private static final double PRECISION = 0x1p-40;
  private static final double SECANT_PRECISION = 1e-10;
  private static final int MOST_SECANT_STEPS = 20;
  private static final double MOST_GROWTH = 1e3;
  private static final double ENDLESS = 1e30;

  /** The design at the last scale that was tried. */
  final Design trial;

  private final Design design;
  private final SteadyFeasibility feasibility;
  private final boolean proportional;

  /** Starts from a design whose tube has been fitted to W. */
  ScaleSearch(Design design) {
    this.design = design;
    trial = design.copy();
    feasibility = new SteadyFeasibility(design.structure(), 1);
    proportional =
        design.structure().error().othersThanDisturbance(design.uncertainty().noise()) == null
            && design.uncertainty().isAsGiven();
  }

  /** Returns the multiple, or infinity, for a W that fits. */
  double aboveOne() {
    return fits(2) ? search(2, Double.POSITIVE_INFINITY, 2) : search(1, 2, 2);
  }

  /** Returns the multiple, or 0, for a W that does not fit. */
  double belowOne() {
    return fits(0) ? search(0, 1, 0) : 0;
  }

  /** Narrows a bracket. The first secant runs from the scale 1 to the one last tried. */
  private double search(double fitting, double failing, double tried) {
    var earlier = new Tightening(design.structure(), design.limits());
    var secant = new Tightening(design.structure(), design.limits());
    earlier.copyFrom(design.tightening());
    double before = 1;
    for (int step = 0; !proportional && step < MOST_SECANT_STEPS && fitting <= ENDLESS; step++) {
      if (failing - fitting <= SECANT_PRECISION * fitting) {
        return fitting;
      }
      double from = before;
      double span = tried - before;
      DoublePredicate predicted =
          scale -> {
            secant.interpolate(earlier, trial.tightening(), (scale - from) / span);
            return feasibility.exists(secant);
          };
      double top = Math.min(failing, MOST_GROWTH * Math.max(1, fitting));
      double root = bisect(predicted, fitting, top);
      earlier.copyFrom(trial.tightening());
      before = tried;
      // A trial stays clear of the bracket's ends, so that an exact root closes it in one more
      // step.
      tried =
          Math.min(
              Math.max(root, fitting * (1 + SECANT_PRECISION / 2)),
              top * (1 - SECANT_PRECISION / 2));
      if (fits(tried)) {
        fitting = tried;
      } else {
        failing = tried;
      }
    }
    return bisect(this::fits, fitting, failing);
  }

  private static double bisect(DoublePredicate fits, double fitting, double failing) {
    while (failing - fitting > PRECISION * fitting
        && failing > Double.MIN_NORMAL
        && fitting <= ENDLESS) {
      double middle = Double.isFinite(failing) ? (fitting + failing) / 2 : 2 * fitting;
      if (fits.test(middle)) {
        fitting = middle;
      } else {
        failing = middle;
      }
    }
    return fitting > ENDLESS ? Double.POSITIVE_INFINITY : fitting;
  }

  private boolean fits(double scale) {
    if (!proportional) {
      ConvexSet disturbance = design.uncertainty().given();
      double[][] scaling = Matrices.scale(scale, Matrices.identity(disturbance.dimension()));
      trial.uncertainty().replace(LinearImage.of(scaling, disturbance), null);
      try {
        trial.fitTube(false);
      } catch (NoSolutionException noTube) {
        return false;
      }
    }
    trial.tightening().apply(trial.tube(), proportional ? scale : 1, 1);
    return feasibility.exists(trial.tightening());
  }
}
