package org.tubempc.mpc.internal.design.prediction;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.sets.Box;

/**
 * Estimates how far rounding can move the error, given the magnitudes of (z, v) along a plan.
 * Rounding acts like one more disturbance, of a few units in the last place of each term of Az +
 * Bv. The arrays are shared, and never changed.
 *
 * @param spread turns those magnitudes into the half-widths of a box of errors
 * @param onLimits by columns, turns the magnitudes into what their box can do to each hard limit
 * @param feedforward the size of the terms of each input's answer to a measured disturbance
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RoundingGains(double[][] spread, double[][] onLimits, double[] feedforward) {
  private static final double ULPS_OF_TERMS = 2;

  /** Computes the gains. */
  public static RoundingGains of(ErrorModel error, LimitTable limits) {
    Model model = error.model();
    double[][] onInput = Matrices.abs(model.b());
    double[][] onState =
        Matrices.plus(
            Matrices.plus(Matrices.identity(model.planned()), Matrices.abs(model.a())),
            Matrices.times(onInput, Matrices.abs(model.lqr().gain())));
    double[][] fold = fold(error);
    double[][] gain =
        Matrices.times(Matrices.times(fold, sumOfPowers(error.a())), Matrices.transpose(fold));
    double[][] spread =
        Matrices.scale(
            ULPS_OF_TERMS * model.precision().ulp(),
            Matrices.times(
                Matrices.times(gain, overDelay(model)), Matrices.beside(onState, onInput)));

    double[][] onLimit =
        Matrices.times(Matrices.abs(limits.directionsIn(error)), Matrices.transpose(fold));
    // A rollout rounds along K_f, even where K is zero.
    for (int i = 0; i < onLimit.length; i++) {
      for (int j = 0; j < model.planned(); j++) {
        onLimit[i][j] = Math.max(onLimit[i][j], Math.abs(limits.onDeviation()[i][j]));
      }
    }
    double[][] onHardLimits = Matrices.times(Arrays.copyOf(onLimit, limits.hardCount()), spread);
    return new RoundingGains(
        spread, Matrices.transpose(onHardLimits, spread[0].length), termsOf(model));
  }

  private static double[] termsOf(Model model) {
    Feedforward answer = model.feedforward();
    if (answer == null) {
      return new double[model.inputs()];
    }
    Box range = answer.measured().range().boundingBox();
    return Matrices.times(
        Matrices.abs(answer.gain()),
        Vectors.plus(Vectors.abs(range.lower()), Vectors.abs(range.upper())));
  }

  /** Returns how the rounding of each step of a prediction over the input delay adds up. */
  private static double[][] overDelay(Model model) {
    double[][] sum = Matrices.identity(model.planned());
    double[][] power = sum;
    for (int step = 0; step < model.plant().delay(); step++) {
      power = Matrices.times(power, model.a());
      sum = Matrices.plus(sum, Matrices.abs(power));
    }
    return sum;
  }

  /** Returns the matrix that adds the estimation error, if any, to the error of the state. */
  private static double[][] fold(ErrorModel error) {
    int planned = error.model().planned();
    double[][] fold = Matrices.block(Matrices.identity(planned), 0, 0, planned, error.dimension());
    if (error.observer() != null) {
      Matrices.place(Matrices.identity(error.model().states()), 0, planned, fold);
    }
    return fold;
  }

  /** Estimates the sum of |A^k|, by letting A^k stand for all up to the next power of two. */
  private static double[][] sumOfPowers(double[][] a) {
    var powers = new Powers(a, Decompositions.spectralRadius(a), 1e-2);
    double[][] sum = Matrices.identity(a.length);
    for (int p = 0; p < powers.count(); p++) {
      sum = Matrices.plusScaled(sum, 1 << p, Matrices.abs(powers.get(p)));
    }
    return sum;
  }
}
