package org.tubempc.mpc.internal.design.gain;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.OuterMargins;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.sets.ConvexSet;

/**
 * Looks for the gain whose exact minimal tube admits the largest multiple of W.
 *
 * <p>Each round fixes the multiple at the largest that fits so far, and minimises a soft maximum of
 * the limits' excesses, sharper from round to round (Crouzeix, Ferland and Schaible 1985). With
 * tracking, the steady state that must fit is searched too. Effort is bounded by a count of
 * operations, not by time, so the result is the same on every machine.
 */
public final class GainSearch {
  private static final double[] SHARPNESS = {20, 20, 60, 200, 600};
  private static final int ITERATIONS = 200;
  private static final long WORK = 2_000_000_000L;

  /** The weight of the barrier at the bound on the spectral radius, at a sharpness of 1. */
  private static final double BARRIER = 0.5;

  /** Stands in for the largest multiple while none fits. */
  private static final double LEAST_SCALE = 1e-9;

  /** A limit with less weight in the soft maximum is left out of the gradient. */
  private static final double NEGLIGIBLE_WEIGHT = 1e-5;

  private final ErrorModel first;
  private final Model model;
  private final LimitTable limits;
  private final MarginSeries series;
  private final SpeedBarrier barrier;
  private final OuterMargins outer;
  private final double[] delaySupports;

  /** What one unit of each variable is: the entries of K row after row, then the steady state. */
  private final double[] units;

  private final @Nullable ConvexSet noise;
  private final int width;
  private final int gainEntries;

  /** The size that each limit's excess is divided by in this round. */
  private final double[] referenceSizes;

  /** The limits, each followed by its opposite. */
  private final int[] order;

  private double scale = 1;
  private double sharpness;
  private long allowedWork;

  private GainSearch(
      ErrorModel first, LimitTable limits, Uncertainty uncertainty, int switchStage) {
    this.first = first;
    this.limits = limits;
    model = first.model();
    series = new MarginSeries(first, uncertainty, switchStage);
    barrier = new SpeedBarrier(model);
    outer = new OuterMargins(model, limits);
    noise = uncertainty.noise();
    delaySupports = outer.newSupports();
    outer.measure(uncertainty.disturbance(), delaySupports);
    width = model.lqr().gainWidth();
    gainEntries = model.inputs() * width;
    units = Vectors.filled(gainEntries + limits.onSteady()[0].length, 1);
    double[] sizes = model.lqr().costSizes();
    for (int k = 0; k < gainEntries; k++) {
      units[k] = sizes[model.states() + k / width] / sizes[k % width];
    }
    referenceSizes = new double[limits.hardCount()];
    int[] opposite = limits.opposites();
    order =
        Arrays.stream(Opposites.representatives(opposite))
            .flatMap(i -> IntStream.of(i, opposite[i]))
            .filter(i -> i != Opposites.NONE && i < limits.hardCount())
            .toArray();
  }

  /**
   * Returns a gain that admits more than the LQR gain, if the search finds one.
   *
   * @param lqr the error under the LQR gain
   * @param switchStage the lag from which a growing tube assumes the LQR gain
   */
  public static Optional<double[][]> find(
      ErrorModel lqr, LimitTable limits, Uncertainty uncertainty, int switchStage) {
    return limits.hardCount() == 0
        ? Optional.empty()
        : new GainSearch(lqr, limits, uncertainty, switchStage).run();
  }

  private Optional<double[][]> run() {
    double[][] lqr = first.givenGain();
    double[] x = new double[units.length];
    for (int k = 0; k < gainEntries; k++) {
      x[k] = lqr[k / width][k % width] / units[k];
    }
    double best = largestScale(x);
    double reached = best;
    double[][] found = null;
    for (int round = 0; round < SHARPNESS.length && reached < Double.POSITIVE_INFINITY; round++) {
      scale = Math.max(LEAST_SCALE, reached);
      sharpness = SHARPNESS[round];
      allowedWork = WORK / SHARPNESS.length * (round + 1);
      chooseReferenceSizes(x);
      x = Bfgs.minimize(this::softExcess, x, ITERATIONS);
      reached = largestScale(x);
      if (reached > best) {
        best = reached;
        found = gainAt(x);
      }
    }
    return Optional.ofNullable(found);
  }

  private double[][] gainAt(double[] x) {
    double[][] gain = new double[model.inputs()][width];
    for (int k = 0; k < gainEntries; k++) {
      gain[k / width][k % width] = x[k] * units[k];
    }
    return gain;
  }

  private ErrorModel errorAt(double[] x) {
    return ErrorModel.of(model, gainAt(x), first.observer());
  }

  /** Sums the series of a limit, with what W takes during a delay. Returns whether it ended. */
  private boolean sum(ErrorModel error, int limit) {
    boolean ended = series.sum(error, limits.get(limit), scale);
    series.fromDisturbance += outer.ofDisturbance(delaySupports, model.plant().delay(), limit);
    return ended;
  }

  /** Returns what a limit leaves for the tube, around the steady state in x. */
  private double room(int limit, double[] x) {
    double room = limits.get(limit).bound() - outer.fixed(limit) - limits.get(limit).ofNoise(noise);
    for (int k = gainEntries; k < x.length; k++) {
      room -= limits.onSteady()[limit][k - gainEntries] * x[k] * units[k];
    }
    return room;
  }

  private double largestScale(double[] x) {
    ErrorModel error = errorAt(x);
    double largest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < limits.hardCount(); i++) {
      if (!sum(error, i)) {
        return 0;
      }
      double left = room(i, x) - series.fromOthers;
      if (series.fromDisturbance > 0) {
        largest = Math.min(largest, Math.max(0, left) / series.fromDisturbance);
      } else if (left < scale * series.fromDisturbance) {
        return 0;
      }
    }
    return largest;
  }

  // Also gives each steady coordinate the unit that moves some limit by its reference size.
  private void chooseReferenceSizes(double[] x) {
    ErrorModel error = errorAt(x);
    double[] hold = new double[x.length];
    for (int i = 0; i < referenceSizes.length; i++) {
      sum(error, i);
      double size =
          Math.max(
              Math.abs(room(i, x)), Math.abs(scale * series.fromDisturbance + series.fromOthers));
      referenceSizes[i] = size > 0 ? size : limits.costReach(i);
      for (int k = gainEntries; k < x.length; k++) {
        hold[k] =
            Math.max(hold[k], Math.abs(limits.onSteady()[i][k - gainEntries]) / referenceSizes[i]);
      }
    }
    for (int k = gainEntries; k < x.length; k++) {
      if (hold[k] > 0) {
        x[k] *= units[k] * hold[k];
        units[k] = 1 / hold[k];
      }
    }
  }

  private double softExcess(double[] x, double[] gradient) {
    double[] barrierGradient = new double[gradient.length];
    double slowness =
        series.work() + barrier.work() > allowedWork
            ? Double.POSITIVE_INFINITY
            : barrier.evaluate(gainAt(x), barrierGradient);
    if (!Double.isFinite(slowness)) {
      return Double.POSITIVE_INFINITY;
    }
    ErrorModel error = errorAt(x);
    // The sums are kept relative to the worst excess so far, so that nothing overflows.
    double worst = Double.NEGATIVE_INFINITY;
    double total = 0;
    for (int i : order) {
      if (!sum(error, i)) {
        return Double.POSITIVE_INFINITY;
      }
      double excess =
          (scale * series.fromDisturbance + series.fromOthers - room(i, x)) / referenceSizes[i];
      if (excess > worst) {
        double shrink = StrictMath.exp(sharpness * (worst - excess));
        Vectors.scale(shrink, gradient, gradient);
        total *= shrink;
        worst = excess;
      }
      double weight = StrictMath.exp(sharpness * (excess - worst));
      total += weight;
      if (weight > NEGLIGIBLE_WEIGHT) {
        double[] slope =
            Vectors.concat(series.gradient(error, limits.get(i), scale), limits.onSteady()[i]);
        Vectors.addScaled(weight / referenceSizes[i], slope, gradient);
      }
    }
    for (int k = 0; k < gradient.length; k++) {
      boolean locked = k < gainEntries && model.locked().contains(k / width);
      gradient[k] =
          locked ? 0 : units[k] * (gradient[k] / total + BARRIER / sharpness * barrierGradient[k]);
    }
    return worst + (StrictMath.log(total) + BARRIER * slowness) / sharpness;
  }
}
