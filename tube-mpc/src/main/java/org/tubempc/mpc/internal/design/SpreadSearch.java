package org.tubempc.mpc.internal.design;

import java.util.function.DoublePredicate;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.design.tube.ModelEffect;

/** Finds the largest factor by which the models' differences from the nominal plant may grow. */
final class SpreadSearch {
  private static final double PRECISION = 1e-6;
  private static final double SMALLEST = 1e-12;
  private static final double ENDLESS = 1e12;

  private SpreadSearch() {}

  /** Returns that factor for a design whose tube has been fitted: 0 if none fits, or infinity. */
  static double largest(Design design) {
    Design trial = design.copy();
    DoublePredicate fits = factor -> fits(design, trial, factor);
    double fitting = 1;
    double failing = 1;
    if (fits.test(1)) {
      for (failing = 4; fits.test(failing); failing *= failing) {
        fitting = failing;
        if (fitting > ENDLESS) {
          return Double.POSITIVE_INFINITY;
        }
      }
    } else if (fits.test(SMALLEST)) {
      fitting = SMALLEST;
    } else {
      return 0;
    }
    while (failing > (1 + PRECISION) * fitting) {
      double middle = Math.sqrt(fitting * failing);
      if (fits.test(middle)) {
        fitting = middle;
      } else {
        failing = middle;
      }
    }
    return fitting;
  }

  private static boolean fits(Design design, Design trial, double factor) {
    ModelEffect effect = design.uncertainty().modelEffect();
    if (effect != null) {
      trial.uncertainty().setModelEffect(effect.scaled(factor));
      try {
        trial.fitTube(false);
      } catch (NoSolutionException noTube) {
        return false;
      }
    }
    trial.tightening().apply(trial.tube(), 1, 1);
    return new SteadyFeasibility(design.structure(), factor).exists(trial.tightening());
  }
}
