package org.tubempc.mpc.internal.design.gain;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.OuterMargins;
import org.tubempc.mpc.internal.design.limits.Limit;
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
 * tracking, the steady state that must fit is searched too, and with a set of models the scales of
 * their error. Effort is bounded by a count of operations, not by time, so the result is the same
 * on every machine.
 *
 * <p>With a set of models, a regulator's plans reach the further the larger the scales that fit.
 * The gain that admits most of W is too aggressive for that. So a second search keeps only the
 * square root of that multiple, and raises a floor under all scales in the same way. With tracking
 * there is none, since the models' error at a steady state lasts, and so acts as W does.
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

  /**
   * What one unit of each variable is: the entries of K row after row, then the steady state. The
   * logarithms of any scales follow.
   */
  private final double[] units;

  private final @Nullable ConvexSet noise;
  private final int width;
  private final int gainEntries;
  private final int firstScale;
  private final ScaleVariables scales;

  /** The size that each limit's excess is divided by in this round. */
  private final double[] referenceSizes;

  /** The limits, each followed by its opposite. */
  private final int[] order;

  private double scale = 1;
  private double floor;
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
    firstScale = units.length - series.scales.length;
    scales = new ScaleVariables(limits, series.scales.length);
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
    double[] start = new double[units.length];
    for (int k = 0; k < gainEntries; k++) {
      start[k] = lqr[k / width][k % width] / units[k];
    }
    double[] best = maximise(start, this::largestScale, reached -> scale = reached);
    double admitted = largestScale(best);
    if (gainEntries == firstScale
        && firstScale < units.length
        && admitted > 1
        && Double.isFinite(admitted)) {
      scale = Math.sqrt(admitted);
      best = maximise(best, this::highestFloor, reached -> floor = reached);
    }
    return best == start ? Optional.empty() : Optional.of(gainAt(best));
  }

  /**
   * Returns the best point that the rounds come to, which may be the start itself.
   *
   * @param demand makes each round ask for what has been reached
   */
  private double[] maximise(
      double[] start, ToDoubleFunction<double[]> merit, DoubleConsumer demand) {
    double[] best = start;
    double most = merit.applyAsDouble(start);
    double[] x = start.clone();
    double reached = most;
    long before = allowedWork;
    for (int round = 0; round < SHARPNESS.length && reached < Double.POSITIVE_INFINITY; round++) {
      demand.accept(Math.max(LEAST_SCALE, floor > 0 ? most : reached));
      sharpness = SHARPNESS[round];
      allowedWork = before + WORK / SHARPNESS.length * (round + 1);
      startScales(x);
      chooseReferenceSizes(x, best);
      x = Bfgs.minimize(this::softExcess, x, ITERATIONS);
      reached = merit.applyAsDouble(x);
      if (reached > most) {
        most = reached;
        best = x.clone();
      }
    }
    return best;
  }

  private double highestFloor(double[] x) {
    return largestScale(x) > 0 ? scales.highestFloor(scale) : 0;
  }

  /** Takes the least scales for the gain that was last judged, if it has any. */
  private void startScales(double[] x) {
    double[] least = firstScale == x.length ? null : scales.least(scale, floor).orElse(null);
    for (int k = firstScale; least != null && k < x.length; k++) {
      x[k] = StrictMath.log(Math.max(least[k - firstScale], Double.MIN_NORMAL));
    }
    takeScales(x);
  }

  private void takeScales(double[] x) {
    Arrays.setAll(series.scales, j -> StrictMath.exp(x[firstScale + j]));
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
    // With this, even a W of zero has a largest multiple.
    if (limits.get(limit).isOnModel()) {
      series.fromDisturbance += Tolerances.STEADY_RESERVE * limits.get(limit).size();
    }
    return ended;
  }

  /** Returns what a limit leaves for the tube, around the steady state in x. */
  private double room(int limit, double[] x) {
    double room = limits.get(limit).bound() - outer.fixed(limit) - limits.get(limit).ofNoise(noise);
    for (int k = gainEntries; k < firstScale; k++) {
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
      if (firstScale < x.length) {
        scales.set(i, series.fromDisturbance, series.perScale, left);
      } else if (series.fromDisturbance > 0) {
        largest = Math.min(largest, Math.max(0, left) / series.fromDisturbance);
      } else if (left < scale * series.fromDisturbance) {
        return 0;
      }
    }
    return firstScale < x.length ? scales.largestMultiple() : largest;
  }

  // Also gives each steady coordinate the unit that moves some limit by its reference size.
  private void chooseReferenceSizes(double[] x, double[] best) {
    ErrorModel error = errorAt(x);
    double[] hold = new double[x.length];
    for (int i = 0; i < referenceSizes.length; i++) {
      sum(error, i);
      double size =
          Math.max(
              Math.abs(room(i, x)), Math.abs(scale * series.fromDisturbance + series.fromOthers));
      referenceSizes[i] =
          limits.get(i).isOnModel()
              ? series.scales[limits.get(i).channel()]
              : size > 0 ? size : limits.costReach(i);
      for (int k = gainEntries; k < firstScale; k++) {
        hold[k] =
            Math.max(hold[k], Math.abs(limits.onSteady()[i][k - gainEntries]) / referenceSizes[i]);
      }
    }
    for (int k = gainEntries; k < x.length; k++) {
      if (hold[k] > 0) {
        x[k] *= units[k] * hold[k];
        best[k] *= units[k] * hold[k];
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
    takeScales(x);
    // The sums are kept relative to the worst excess so far, so that nothing overflows.
    double worst = Double.NEGATIVE_INFINITY;
    double total = 0;
    if (floor > 0) {
      worst = floor / Arrays.stream(series.scales).min().orElseThrow() - 1;
      for (int j = 0; j < series.scales.length; j++) {
        double weight = StrictMath.exp(sharpness * (floor / series.scales[j] - 1 - worst));
        total += weight;
        gradient[firstScale + j] = -weight * floor / series.scales[j];
      }
    }
    for (int i : order) {
      if (!sum(error, i)) {
        return Double.POSITIVE_INFINITY;
      }
      // A model's error is measured against its scale, so that a small scale hides no growth.
      Limit limit = limits.get(i);
      double size = limit.isOnModel() ? series.scales[limit.channel()] : referenceSizes[i];
      double needed =
          scale * series.fromDisturbance
              + series.fromOthers
              + Vectors.dot(series.perScale, series.scales)
              - room(i, x);
      double excess = needed / size - (limit.isOnModel() ? 1 : 0);
      if (excess > worst) {
        double shrink = StrictMath.exp(sharpness * (worst - excess));
        Vectors.scale(shrink, gradient, gradient);
        total *= shrink;
        worst = excess;
      }
      double weight = StrictMath.exp(sharpness * (excess - worst));
      total += weight;
      if (weight > NEGLIGIBLE_WEIGHT) {
        double[] slope = Vectors.concat(series.gradient(error, limit, scale), limits.onSteady()[i]);
        for (int j = 0; j < series.scales.length; j++) {
          boolean own = limit.isOnModel() && limit.channel() == j;
          slope[firstScale + j] = series.perScale[j] * series.scales[j] - (own ? needed : 0);
        }
        Vectors.addScaled(weight / size, slope, gradient);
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
