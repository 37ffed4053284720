package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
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
    tables.feature("RIGID", false);
    tables.feature("GROWING", true);
    tables.feature("SMALL_TUBE", false);
    tables.feature("OWN_GAIN", shape.feedback.handOver > 0);
    tables.size("AGES", shape.ages);
    tables.size("HAND_OVER", shape.feedback.handOver);
    tables.size("SIDES", shape.sides.length);
    tables.size("SIDE_PAIRS", pairs);
    tables.put("tube.upper_side", shape.upperSide);
    tables.put("tube.lower_side", shape.lowerSide);
    tables.put("tube.rate", shape.remainder.rate);
    tables.put(
        "tube.correction",
        Matrices.times(model.lqr().moveRoot(), Matrices.minus(error.gain(), model.lqr().gain())));

    int states = model.states();
    var disturbanceAlone = new Uncertainty(fitted.disturbance(), null);
    tables.put(
        "tube.first_push",
        pushes((series, pair) -> series.measure(pair, disturbanceAlone, new double[states])));
    double[][] ofLoad = pushes(ImpulseResponse::addLoad);
    tables.put("tube.load_push", Arrays.copyOf(ofLoad, shape.limits.count()));
    if (error.observer() == null) {
      writeSeries();
    } else {
      writeObserver(fitted);
    }
  }

  /** Returns what a measurement of the series finds, by side and age. */
  private double[][] pushes(ObjIntConsumer<ImpulseResponse> measure) {
    double[][] pushes = new double[shape.sides.length][shape.ages];
    ImpulseResponse series = shape.newSeries();
    series.start();
    for (int age = 0; age < shape.ages; age++, series.advance()) {
      for (int pair = 0; pair < pairs; pair++) {
        series.along = 0;
        series.against = 0;
        measure.accept(series, pair);
        pushes[shape.upperSide[pair]][age] = series.along;
        if (shape.lowerSide[pair] != Opposites.NONE) {
          pushes[shape.lowerSide[pair]][age] = series.against;
        }
      }
    }
    return pushes;
  }

  private void writeSeries() {
    tables.put("tube.period", shape.remainder.period);
    tables.put(
        "tube.ratio", shape.limits.count(), limit -> shape.remainder.ratio[shape.outputOf[limit]]);
    tables.put("tube.rest_gain", shape.remainder.gain);
    tables.put("tube.entry_length", Arrays.copyOf(shape.remainder.entryLengths, model.states()));
    tables.put("tube.load_reach", shape.loadReach);
    tables.put("tube.old", pairs, pair -> shape.limits.onDeviation()[shape.upperSide[pair]]);
    tables.put(
        "tube.old_entry",
        Matrices.block(shape.feedback.lateEntry, 0, 0, model.planned(), model.states()));
  }

  private void writeObserver(Uncertainty fitted) {
    int states = model.states();
    double[] middle = new double[states + error.noiseCount()];
    Arrays.setAll(middle, j -> j < states ? 0 : fitted.middle(j));
    var noiseAlone = new Uncertainty(Box.symmetric(new double[states]), fitted.noise());
    tables.put(
        "tube.noise_push", pushes((series, pair) -> series.measure(pair, noiseAlone, middle)));

    double[][][] onDisturbance = new double[pairs][shape.ages + 1][];
    double[][][] onSurprise = new double[pairs][shape.ages + 1][];
    double[][] atMiddle = new double[pairs][shape.ages + 1];
    ImpulseResponse series = shape.newSeries();
    series.start();
    for (int age = 0; age <= shape.ages; age++, series.advance()) {
      for (int pair = 0; pair < pairs; pair++) {
        onDisturbance[pair][age] = series.onDisturbance[pair].clone();
        onSurprise[pair][age] = Arrays.copyOf(series.onEntry[pair], error.noiseCount());
        atMiddle[pair][age] =
            Vectors.dot(series.onNoise[pair], 0, middle, states, error.noiseCount());
      }
    }
    tables.put("tube.on_disturbance", onDisturbance);
    tables.put("tube.on_surprise", onSurprise);
    tables.put("tube.noise_middle", Matrices.block(atMiddle, 0, 0, pairs, shape.ages));
    tables.put("tube.initial", shape.newEstimationBound().taken());
  }
}
