package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.sets.ConvexSet;

/**
 * For a growing tube under output feedback: a bound b_k on what the present estimation error d does
 * to each side k stages on, which every measurement renews.
 *
 * <p>With the rows of {@link ImpulseResponse}, b_k after a step is b_(k+1) + h_k - (row on the
 * innovation) (y - C xhat), where h_k is the support of w and v at lag k. That is exactly what the
 * shifted plan needs. A box around d gives another bound, and the lesser is kept.
 */
final class StagewiseErrorBound implements EstimationBound {
  private final GrowingShape shape;
  private final ImpulseResponse series;
  private final int states;

  /** The rows of all outputs and stages, by columns: on the innovation, on d, and their sizes. */
  private final double[][] onInnovation;

  private final double[][] onEstimation;
  private final double[][] estimationSizes;

  /** These are by side and stage. */
  private final double[] initial;

  private final double[] bound;
  private final double[] supports;

  /** These are by output and stage. */
  private final double[] effect;

  private final double[] spread;

  private final double[] middle;
  private final double[] halfWidth;
  private final double[] origin;
  private @Nullable ConvexSet supportedDisturbance;
  private @Nullable ConvexSet supportedNoise;

  StagewiseErrorBound(GrowingShape shape) {
    this.shape = shape;
    series = shape.newSeries();
    states = shape.error.model().states();
    int rows = shape.position(shape.upperSide.length, 0);
    onInnovation = new double[shape.error.noiseCount()][rows];
    onEstimation = new double[states][rows];
    initial = new double[shape.position(shape.sides.length, 0)];
    supports = new double[initial.length];
    effect = new double[rows];
    spread = new double[rows];
    middle = new double[states];
    halfWidth = new double[states];
    origin = new double[states + onInnovation.length];
    tabulate(Objects.requireNonNull(shape.error.observer()).initialError());
    estimationSizes = Matrices.abs(onEstimation);
    bound = initial.clone();
  }

  private void tabulate(ConvexSet initialError) {
    series.start();
    for (int stage = 0; stage <= shape.termCount; stage++) {
      for (int output = 0; output < shape.upperSide.length; output++) {
        double[] row = series.onDisturbance[output];
        for (int j = 0; j < states; j++) {
          onEstimation[j][shape.position(output, stage)] = row[j];
        }
        for (int j = 0; j < onInnovation.length; j++) {
          onInnovation[j][shape.position(output, stage)] = series.onEntry[output][j];
        }
        write(
            initial,
            output,
            stage,
            initialError.support(row.clone()),
            initialError.support(Vectors.negated(row)));
      }
      series.advance();
    }
  }

  private void write(double[] table, int output, int stage, double upper, double lower) {
    table[shape.position(shape.upperSide[output], stage)] = upper;
    if (shape.lowerSide[output] != Opposites.NONE) {
      table[shape.position(shape.lowerSide[output], stage)] = lower;
    }
  }

  @Override
  public void reset() {
    Vectors.copy(initial, bound);
  }

  @Override
  public void startWithin(double[] lower, double[] upper) {
    Arrays.fill(bound, Double.POSITIVE_INFINITY);
    for (int j = 0; j < states; j++) {
      middle[j] = (lower[j] + upper[j]) / 2;
      halfWidth[j] = Math.abs(upper[j] - lower[j]) / 2;
    }
    tightenByBox();
  }

  @Override
  public void enclose(Tube tube, double[] lower, double[] upper) {
    for (int j = 0; j < states; j++) {
      upper[j] = upperEnd(j);
      lower[j] = lowerEnd(j);
    }
  }

  private double upperEnd(int coordinate) {
    return bound[shape.position(shape.sides.length - 2 * states + coordinate, 0)];
  }

  private double lowerEnd(int coordinate) {
    return -bound[shape.position(shape.sides.length - states + coordinate, 0)];
  }

  @Override
  public void advance(Tube inForce, Tube waiting, Uncertainty acting, double[] innovation) {
    if (acting.disturbance() != supportedDisturbance || acting.noise() != supportedNoise) {
      measureSupports(acting);
    }
    Scans.combine(innovation, onInnovation, effect.length, effect);
    for (int output = 0; output < shape.upperSide.length; output++) {
      shift(output, shape.upperSide[output], 1);
      shift(output, shape.lowerSide[output], -1);
    }
    for (int j = 0; j < states; j++) {
      middle[j] = (lowerEnd(j) + upperEnd(j)) / 2;
      // Rounding can cross the sides of a flat box, and a negative width would grow at every step.
      halfWidth[j] = Math.abs(upperEnd(j) - lowerEnd(j)) / 2;
    }
    tightenByBox();
  }

  private void measureSupports(Uncertainty acting) {
    series.start();
    for (int lag = 0; lag < shape.termCount; lag++) {
      for (int output = 0; output < shape.upperSide.length; output++) {
        series.measure(output, acting, origin);
        write(supports, output, lag, series.along, series.against);
      }
      series.advance();
    }
    supportedDisturbance = acting.disturbance();
    supportedNoise = acting.noise();
  }

  private void shift(int output, int side, double sign) {
    if (side == Opposites.NONE) {
      return;
    }
    int first = shape.position(side, 0);
    int row = shape.position(output, 0);
    for (int k = 0; k < shape.termCount; k++) {
      bound[first + k] = bound[first + k + 1] + supports[first + k] - sign * effect[row + k];
    }
    bound[first + shape.termCount] = Double.POSITIVE_INFINITY;
  }

  private void tightenByBox() {
    Scans.combine(middle, onEstimation, effect.length, effect);
    Scans.combine(halfWidth, estimationSizes, spread.length, spread);
    for (int output = 0; output < shape.upperSide.length; output++) {
      tighten(output, shape.upperSide[output], 1);
      tighten(output, shape.lowerSide[output], -1);
    }
  }

  private void tighten(int output, int side, double sign) {
    int first = shape.position(side, 0);
    int row = shape.position(output, 0);
    for (int k = 0; side != Opposites.NONE && k <= shape.termCount; k++) {
      bound[first + k] = Math.min(bound[first + k], spread[row + k] + sign * effect[row + k]);
    }
  }

  @Override
  public double innovationBound(Tube inForce, int side) {
    return bound[shape.position(shape.limits.count() + side, 0)];
  }

  @Override
  public double[] supports() {
    return bound;
  }
}
