package org.tubempc.simulator.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.explain.ErrorBoxes;
import org.tubempc.simulator.internal.explain.Explanation;
import org.tubempc.simulator.internal.explain.LeastBoxes;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.identify.Innovations;
import org.tubempc.simulator.internal.identify.Realisation;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * Finds the boxes that explain some stretches with the thinnest tube. The tube depends on the
 * observer, and that on the boxes, so the LP is solved again with the first answer's weights.
 */
final class SetSearch {
  private static final int ROUNDS = 2;
  private static final int SAMPLED_ROWS = 2_400;
  private static final int ROWS_TO_COMPARE = 800;

  /**
   * No entry takes less than this share of the tube, nor is finer than this share of its signal.
   */
  private static final double LEAST_SHARE = 2e-3;

  private static final double FINEST = 1e-7;

  private final LoggedPlant plant;
  private final Innovations innovations;
  private final TubeGains gains;
  private final boolean offCentre;

  /** Half-widths of about the right size, from the usual error of each output. */
  private final double[] guess;

  private final double[] finest;

  /** Takes whether W may have another centre than zero. */
  SetSearch(LoggedPlant plant, Innovations innovations, boolean offCentre) {
    this.plant = plant;
    this.innovations = innovations;
    this.offCentre = offCentre;
    gains = new TubeGains(plant);
    Box range = LogData.range(plant.log().outputs());
    double[] resolved = new double[range.dimension()];
    Arrays.setAll(
        resolved,
        i ->
            FINEST
                * Math.max(
                    range.upper(i) - range.lower(i),
                    0.1 * Math.max(-range.lower(i), range.upper(i))));
    Arrays.setAll(resolved, i -> resolved[i] > 0 ? resolved[i] : FINEST * FINEST);
    double[] usual = new double[resolved.length];
    Arrays.setAll(usual, i -> Math.max(resolved[i], 2 * innovations.usual()[i]));
    guess =
        plant.isStateMeasured()
            ? usual
            : Vectors.concat(Vectors.scaled(0.3, onState(usual)), usual);
    finest =
        plant.isStateMeasured()
            ? resolved
            : Vectors.concat(Vectors.scaled(0.01, onState(resolved)), resolved);
  }

  /** Returns for each state the change that soon moves the outputs by given amounts. */
  private double[] onState(double[] amounts) {
    double[] effect = Matrices.times(Vectors.reciprocal(amounts), plant.largestResponse());
    double least = Arrays.stream(amounts).min().orElseThrow();
    return Arrays.stream(effect).map(each -> each > 0 ? 1 / each : LEAST_SHARE * least).toArray();
  }

  /** Returns the width of the tube that a model needs, on a sample of the rows, or infinity. */
  static double widthFor(
      Realisation model, LogData log, Innovations innovations, List<Stretch> stretches) {
    try {
      var search =
          new SetSearch(new LoggedPlant(model.system(), model.c(), log), innovations, false);
      List<Stretch> sample =
          Stretch.sample(stretches, ROWS_TO_COMPARE, ROWS_TO_COMPARE / 4, innovations::largestIn);
      double width = search.width(search.shape(sample, ROUNDS));
      return Double.isNaN(width) ? Double.POSITIVE_INFINITY : width;
    } catch (NoSolutionException uncontrollable) {
      return Double.POSITIVE_INFINITY;
    }
  }

  /** Returns boxes that explain all of the stretches. */
  ErrorBoxes least(List<Stretch> stretches) {
    ErrorBoxes boxes = forSample(stretches);
    boolean complete = sample(stretches).equals(stretches) && !plant.hasModels();
    return complete ? boxes : boxes.widened(Math.max(1, boxes.scaleFor(plant, stretches, 1)));
  }

  /** Returns boxes that explain the stretches, or of long ones a sample with the largest errors. */
  ErrorBoxes forSample(List<Stretch> stretches) {
    return shape(sample(stretches), plant.isStateMeasured() ? 1 : ROUNDS);
  }

  private List<Stretch> sample(List<Stretch> stretches) {
    int rows = Math.min(SAMPLED_ROWS, 2 * Explanation.windowRows(plant));
    return plant.isStateMeasured()
        ? stretches
        : Stretch.sample(stretches, rows, rows / 8, innovations::largestIn);
  }

  /**
   * Raises W until the tube has a width, with about the same share of the rise for each state. The
   * thinnest tube often blames all on the noise, and its observer would then ignore the sensors.
   */
  ErrorBoxes withDisturbanceFor(double width, ErrorBoxes boxes) {
    double[] weights = weights(gains.onOutputs(guess), guess);
    DoubleFunction<ErrorBoxes> raised =
        amount -> {
          double[] halfWidths = boxes.halfWidths().clone();
          for (int j = 0; j < plant.states(); j++) {
            halfWidths[j] = Math.max(halfWidths[j], amount / weights[j]);
          }
          return new ErrorBoxes(boxes.centre(), halfWidths);
        };
    double enough = 1e3 * width / geometricMean(Matrices.times(gains.onOutputs(guess), guess));
    double tooLittle = 1e-9 * enough;
    while (enough > 1.01 * tooLittle) {
      double middle = Math.sqrt(enough * tooLittle);
      if (width(raised.apply(middle)) < width) {
        tooLittle = middle;
      } else {
        enough = middle;
      }
    }
    return raised.apply(enough);
  }

  /** Returns the derivatives of the logarithm of the width, for a fixed observer. */
  private double[] weights(double[][] gain, double[] halfWidths) {
    double[] sums = Matrices.times(Vectors.reciprocal(Matrices.times(gain, halfWidths)), gain);
    return IntStream.range(0, sums.length)
        .mapToDouble(j -> sums[j] > 0 ? sums[j] / gain.length : LEAST_SHARE / guess[j])
        .toArray();
  }

  private ErrorBoxes shape(List<Stretch> stretches, int rounds) {
    ErrorBoxes last = new ErrorBoxes(new double[plant.states()], guess);
    ErrorBoxes best = null;
    double thinnest = Double.POSITIVE_INFINITY;
    double[][] gain = gains.onOutputs(last.halfWidths());
    for (int round = 0; round < rounds; round++) {
      double[] weights = weights(gain, last.halfWidths());
      double[] least = new double[weights.length];
      Arrays.setAll(least, j -> Math.max(finest[j], LEAST_SHARE / weights[j]));
      last = LeastBoxes.of(plant, stretches, weights, least, offCentre);
      if (!Double.isFinite(Vectors.maxAbs(last.halfWidths()))) {
        throw new NoSolutionException(plant.log().name() + ": the model's errors overflow");
      }
      gain = gains.onOutputs(last.halfWidths());
      double width = geometricMean(Matrices.times(gain, last.halfWidths()));

      if (best == null || width < thinnest) {
        best = last;
        thinnest = width;
      }
    }
    return Objects.requireNonNull(best);
  }

  /**
   * Returns about what boxes take of a limit on each output, or W's half-widths if x is measured.
   */
  double[] margins(ErrorBoxes boxes) {
    return Matrices.times(gains.onOutputs(boxes.halfWidths()), boxes.halfWidths());
  }

  /** Returns the geometric mean of the margins, which no output's unit affects. */
  double width(ErrorBoxes boxes) {
    return geometricMean(margins(boxes));
  }

  private static double geometricMean(double[] values) {
    return Math.exp(Arrays.stream(values).map(Math::log).average().orElseThrow());
  }
}
