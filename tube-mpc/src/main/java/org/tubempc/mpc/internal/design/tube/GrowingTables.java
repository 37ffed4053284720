package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.sets.Box;

/** Hands what no W changes of a growing tube to the C runtime. */
final class GrowingTables {
  private final GrowingShape shape;
  private final ErrorModel error;
  private final Model model;
  private final int pairs;
  private final Tables tables;

  GrowingTables(GrowingShape shape, Tables tables) {
    this.shape = shape;
    this.tables = tables;
    error = shape.error;
    model = error.model();
    pairs = shape.upperSide.length;
  }

  void write(Uncertainty fitted) {
    tables.flag("RIGID", false);
    tables.flag("SMALL_TUBE", true);
    tables.size("TERMS", shape.termCount);
    tables.size("TAKEN", error.observer() == null ? 0 : shape.sides.length * (shape.termCount + 1));
    tables.size("SIDES", shape.sides.length);
    tables.size("SIDE_PAIRS", pairs);
    tables.put("tube.upper_side", shape.upperSide);
    tables.put("tube.lower_side", shape.lowerSide);
    writeRemainder(shape.remainder);

    int states = model.states();
    var disturbanceAlone = new Uncertainty(fitted.disturbance(), null);
    tables.put(
        "tube.first_support",
        supports((series, pair) -> series.measure(pair, disturbanceAlone, new double[states])));
    double[][] ofMeasured = supports(ImpulseResponse::addMeasured);
    tables.put("tube.residual_support", Arrays.copyOf(ofMeasured, shape.limits.count()));
    tables.put(
        "tube.late_entry", Matrices.block(shape.feedback.lateEntry, 0, 0, model.planned(), states));
    boolean noiseIsOffCenter =
        IntStream.range(states, states + error.noiseCount())
            .anyMatch(j -> fitted.lower(j) > 0 || fitted.upper(j) < 0);
    tables.put("tube.needs_center", shape.tracking || noiseIsOffCenter);
    if (error.observer() != null) {
      writeObserver(fitted);
    }
  }

  /** Returns what a measurement of the series finds, by side and lag. */
  private double[][] supports(ObjIntConsumer<ImpulseResponse> measure) {
    double[][] supports = new double[shape.sides.length][shape.termCount];
    ImpulseResponse series = shape.newSeries();
    series.start();
    for (int lag = 0; lag < shape.termCount; lag++, series.advance()) {
      for (int pair = 0; pair < pairs; pair++) {
        series.along = 0;
        series.against = 0;
        measure.accept(series, pair);
        supports[shape.upperSide[pair]][lag] = series.along;
        if (shape.lowerSide[pair] != Opposites.NONE) {
          supports[shape.lowerSide[pair]][lag] = series.against;
        }
      }
    }
    return supports;
  }

  private void writeRemainder(Remainder remainder) {
    int limits = shape.limits.count();
    tables.put("tube.rate", remainder.rate);
    tables.put("tube.period", remainder.period);
    tables.put("tube.ratio", limits, limit -> remainder.ratio[shape.outputOf[limit]]);
    tables.put("tube.remainder_gain", limits, limit -> remainder.gain[shape.outputOf[limit]]);
    tables.put("tube.entry_length", Arrays.copyOf(remainder.entryLengths, model.states()));
    tables.put("tube.residual_reach", shape.measuredReach);
  }

  private void writeObserver(Uncertainty fitted) {
    int states = model.states();
    double[] middle = new double[states + error.noiseCount()];
    Arrays.setAll(middle, j -> j < states ? 0 : fitted.middle(j));
    var noiseAlone = new Uncertainty(Box.symmetric(new double[states]), fitted.noise());
    tables.put(
        "tube.noise_spread", supports((series, pair) -> series.measure(pair, noiseAlone, middle)));

    double[][][] onDisturbance = new double[pairs][shape.termCount + 1][];
    double[][][] onInnovation = new double[pairs][shape.termCount + 1][];
    double[][] atMiddle = new double[pairs][shape.termCount + 1];
    ImpulseResponse series = shape.newSeries();
    series.start();
    for (int lag = 0; lag <= shape.termCount; lag++, series.advance()) {
      for (int pair = 0; pair < pairs; pair++) {
        onDisturbance[pair][lag] = series.onDisturbance[pair].clone();
        onInnovation[pair][lag] = Arrays.copyOf(series.onEntry[pair], error.noiseCount());
        atMiddle[pair][lag] =
            Vectors.dot(series.onNoise[pair], 0, middle, states, error.noiseCount());
      }
    }
    tables.put("tube.on_disturbance", onDisturbance);
    tables.put("tube.on_innovation", onInnovation);
    tables.put("tube.noise_middle", Matrices.block(atMiddle, 0, 0, pairs, shape.termCount));
    tables.put("tube.initial", shape.newEstimationBound().supports());
  }
}
