package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.ConvexSet;

/** The tightening t_k of each limit at each stage k, for a plan that starts at the state. */
final class GrowingTube implements TubeWorkspace {

  private final GrowingShape shape;
  private final int limits;
  private final Uncertainty fitted;
  private final ImpulseResponse series;

  /** The point (w, v) that supports are measured from, and the steady-state error under it. */
  private final double[] about;

  private final double[] center;

  /** By limit: the support of the error about that centre, and the remainder's part of it. */
  private final double[] width;

  private final double[] remainder;

  /** By limit and stage k: t - t_k. */
  private final double[] unusedMargin;

  private final double[] meanDisturbance;
  private final double[] sum;
  private final boolean[] disturbed;

  /** Whether what the feed-forward leaves of a measured disturbance counts, beside W. */
  private final boolean withMeasured;

  /** How many of the limits it tightens. */
  private final int tightened;

  /**
   * Creates the tube of W, or of one channel of the models' error. The latter leaves soft limits
   * alone: the two sides of a soft band share a slack, so a scale must not make them cross.
   */
  GrowingTube(GrowingShape shape, boolean ofChannel) {
    withMeasured = !ofChannel;
    tightened = ofChannel ? shape.limits.hardCount() : shape.limits.count();
    this.shape = shape;
    limits = shape.limits.count();
    fitted = Uncertainty.none(shape.error);
    series = shape.newSeries();
    about = new double[shape.error.model().states() + shape.error.noiseCount()];
    center = new double[shape.error.dimension()];
    width = new double[limits];
    remainder = new double[limits];
    unusedMargin = new double[shape.position(limits, 0)];
    meanDisturbance = new double[center.length];
    sum = new double[limits];
    disturbed = new boolean[limits];
  }

  @Override
  public void fit(Uncertainty uncertainty, boolean anytime) {
    fitted.copyFrom(uncertainty);
    findCenter();
    Arrays.fill(width, 0);
    Arrays.fill(sum, 0);
    Arrays.fill(disturbed, false);
    series.start();
    for (int lag = 0; lag <= shape.termCount; lag++) {
      for (int output = 0; isLimit(output); output++) {
        addTerm(output, lag);
      }
      if (lag < shape.termCount) {
        series.advance();
      }
    }
    for (int output = 0; isLimit(output); output++) {
      double tail = disturbed[shape.upperSide[output]] ? boundOnRemainder(output, fitted) : 0;
      finish(shape.upperSide[output], tail);
      finish(shape.lowerSide[output], tail);
    }
  }

  private boolean isLimit(int output) {
    return output < shape.upperSide.length && shape.upperSide[output] < tightened;
  }

  // A regulator whose W holds the origin needs no centre. Any other plan is made for W's middle.
  private boolean needsCenter() {
    boolean needed = shape.tracking;
    for (int j = 0; j < about.length; j++) {
      needed |= fitted.lower(j) > 0 || fitted.upper(j) < 0;
    }
    return needed;
  }

  private void findCenter() {
    boolean centered = needsCenter();
    for (int j = 0; j < about.length; j++) {
      about[j] = centered ? fitted.middle(j) : 0;
    }
    if (centered) {
      fitted.middleIn(shape.error, meanDisturbance);
      Matrices.multiply(shape.steadyStateMap, meanDisturbance, center);
    } else {
      Arrays.fill(center, 0);
    }
  }

  private void addTerm(int output, int lag) {
    int planned = shape.error.model().planned();
    double onEstimation =
        Vectors.dot(series.onDisturbance[output], 0, center, planned, center.length - planned);
    series.measure(output, fitted, about);
    if (withMeasured) {
      series.addMeasured(output);
    }
    disturbed[shape.upperSide[output]] |= series.along != 0 || series.against != 0;
    addTerm(shape.upperSide[output], lag, onEstimation, series.along);
    addTerm(shape.lowerSide[output], lag, -onEstimation, series.against);
  }

  private void addTerm(int limit, int lag, double centerOfEstimation, double term) {
    if (limit != Opposites.NONE) {
      unusedMargin[shape.position(limit, lag)] = centerOfEstimation - sum[limit];
      width[limit] = Math.max(width[limit], sum[limit]);
      sum[limit] += lag < shape.termCount ? term : 0;
    }
  }

  /** Bounds what the terms beyond the sum add to the repeats of the last period. */
  private double boundOnRemainder(int output, Uncertainty uncertainty) {
    if (shape.error.observer() != null) {
      return 0;
    }

    double reach = withMeasured ? shape.measuredReach : 0;
    for (int j = 0; j < about.length; j++) {
      reach +=
          shape.remainder.entryLengths[j]
              * Math.max(uncertainty.upper(j) - about[j], about[j] - uncertainty.lower(j));
    }
    return shape.remainder.gain[output] * reach;
  }

  private void finish(int limit, double tail) {
    if (limit == Opposites.NONE) {
      return;
    }
    remainder[limit] = tail;
    // The sum of the repeats is largest within the first of them, or in the limit.
    double ratio = ratio(limit);
    double before = -unusedMargin[shape.position(limit, shape.termCount - shape.remainder.period)];
    double repeats = ratio * Math.max(width[limit] - before, (sum[limit] - before) / (1 - ratio));
    width[limit] = Math.max(width[limit], sum[limit] + repeats + tail);
    if (!Double.isFinite(width[limit])) {
      throw new InvalidInputException(
          "disturbance", "the support of the set is not finite in every direction");
    }
    for (int at = shape.position(limit, 0); at < shape.position(limit + 1, 0); at++) {
      unusedMargin[at] += width[limit];
    }
  }

  @Override
  public void copyFrom(Tube source) {
    if (source instanceof GrowingTube other && other.shape == shape) {
      fitted.copyFrom(other.fitted);
      Vectors.copy(other.about, about);
      Vectors.copy(other.center, center);
      Vectors.copy(other.width, width);
      Vectors.copy(other.remainder, remainder);
      Vectors.copy(other.unusedMargin, unusedMargin);
      Vectors.copy(other.sum, sum);
    }
  }

  @Override
  public double margin(int limit) {
    return Vectors.dot(shape.sides[limit], center) + width[limit];
  }

  @Override
  public double unusedMargin(int stage, int limit, double @Nullable [] errorBound) {
    if (stage <= shape.termCount) {
      int at = shape.position(limit, stage);
      return errorBound == null ? unusedMargin[at] : unusedMargin[at] - errorBound[at];
    }
    int later = stage - shape.termCount;
    double spent = 1 - StrictMath.pow(shape.remainder.rate, later);
    return width[limit] - (sum[limit] + repeated(limit, later) + spent * remainder[limit]);
  }

  private double ratio(int limit) {
    return shape.remainder.ratio[shape.outputOf[limit]];
  }

  /** Sums the repeats of the last period over some stages after the last summed term. */
  private double repeated(int limit, int stages) {
    double ratio = ratio(limit);
    if (ratio == 0) {
      return 0;
    }
    int period = shape.remainder.period;
    int first = shape.position(limit, shape.termCount - period);
    int periods = stages / period;
    double left = StrictMath.pow(ratio, periods);
    double whole = unusedMargin[first] - unusedMargin[first + period];
    double begun = unusedMargin[first] - unusedMargin[first + stages % period];
    return ratio * (whole * (1 - left) / (1 - ratio) + left * begun);
  }

  // The repeats can be too large by as much as the residuals, which are added besides.
  @Override
  public double excess(int limit) {
    return Math.min((ratio(limit) > 0 ? 2 : 1) * remainder[limit], width[limit] - sum[limit]);
  }

  @Override
  public int irregularStages(double[] errorBound) {
    int stages = 0;
    for (int limit = 0; limit < limits; limit++) {
      int last = shape.termCount;
      while (last >= stages
          && unusedMargin(last, limit, errorBound)
              >= -Tolerances.NEGLIGIBLE_EXCESS * width[limit]) {
        last--;
      }
      stages = last + 1;
    }
    return stages;
  }

  @Override
  public double center(int coordinate) {
    return center[coordinate];
  }

  @Override
  public boolean startsAtState() {
    return true;
  }

  @Override
  public boolean covers(Uncertainty other) {
    if (other.isInBoxesOf(fitted)) {
      return true;
    }
    series.start();
    for (int lag = 0; lag < shape.termCount; lag++) {
      for (int output = 0; isLimit(output); output++) {
        if (!coversTerm(output, other)) {
          return false;
        }
      }
      series.advance();
    }
    for (int output = 0; isLimit(output); output++) {
      int limit = shape.upperSide[output];
      if (remainder[limit] > 0
          && boundOnRemainder(output, other)
              > remainder[limit] + Tolerances.COVERED * width[limit]) {
        return false;
      }
    }
    return true;
  }

  private boolean coversTerm(int output, Uncertainty other) {
    series.measure(output, fitted, about);
    double slack = Tolerances.COVERED * (Math.abs(series.along) + Math.abs(series.against));
    double along = series.along + slack;
    double against = series.against + slack;
    series.measure(output, other, about);
    return series.along <= along
        && (shape.lowerSide[output] == Opposites.NONE || series.against <= against);
  }

  @Override
  public DoubleSupplier gap(Uncertainty uncertainty) {
    double gap = IntStream.range(0, limits).mapToDouble(this::gapAlong).max().orElse(0);
    return () -> gap;
  }

  /** Returns the excess as a share of the least that the exact width can be. */
  private double gapAlong(int limit) {
    double exact = width[limit] - excess(limit);
    // A side that W moves only inwards has no width, so the opposite side's stands in.
    int other = shape.limits.opposites()[limit];
    if (exact <= 0 && other != Opposites.NONE) {
      exact = width[other] - excess(other);
    }
    return excess(limit) <= 0 ? 0 : excess(limit) / (exact > 0 ? exact : width[limit]);
  }

  @Override
  public RpiSet invariantSet(Uncertainty uncertainty) {
    throw new IllegalStateException(
        "a growing tube has no invariant set, but a cross-section for each stage: see stateError");
  }

  @Override
  public ConvexSet stateError(Uncertainty uncertainty, int stage) {
    return Sections.at(shape, uncertainty, about, center, stage, withMeasured);
  }

  ConvexSet stateError(int stage) {
    return stateError(fitted, stage);
  }

  /** Returns a limit's width, sum and remainder, and then t - t_k for each stage that is summed. */
  double[] series(int limit) {
    return Vectors.concat(
        new double[] {width[limit], sum[limit], remainder[limit]},
        Arrays.copyOfRange(unusedMargin, shape.position(limit, 0), shape.position(limit + 1, 0)));
  }

  @Override
  public void tabulate(Uncertainty uncertainty, Tables tables) {
    new GrowingTables(shape, tables).write(uncertainty);
    tables.put("first_design.about", Arrays.copyOf(about, shape.error.model().states()));
    tables.put("first_design.is_centered", needsCenter());
    tables.put("first_design.summed", sum);
    tables.put("first_design.remainder", remainder);
    tables.put("first_design.reach", width);
    tables.put("first_design.unused", unusedMargin);
  }
}
