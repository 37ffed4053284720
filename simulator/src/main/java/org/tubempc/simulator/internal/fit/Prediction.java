package org.tubempc.simulator.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.explain.ErrorBoxes;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.explain.StateEstimate;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * How well a model predicts the held-out rows from their inputs alone. Each run starts from the
 * state that the rows before it suggest.
 *
 * @param steps the length of the longest run. Only a model that does not settle is restarted.
 * @param rms for each output, the root of the mean squared error
 * @param fit for each output, 1 - |error| / |y - mean of y|
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Prediction(int steps, double[] rms, double[] largest, double[] fit) {
  private static final int STEPS_IF_UNSETTLED = 50;
  private static final int MOST_RUNS = 200;
  private static final int ROWS_TO_START = 20;

  static Prediction of(LoggedPlant plant, ErrorBoxes boxes, HeldOut heldOut) {
    double rate = Math.log(Decompositions.spectralRadius(plant.a()));
    int longest =
        rate * plant.log().rows() < -1
            ? Integer.MAX_VALUE
            : (int) Math.max(1, Math.min(STEPS_IF_UNSETTLED, 1 / Math.max(rate, 1e-9)));
    List<double[]> errors = new ArrayList<>();
    List<double[]> readings = new ArrayList<>();
    int steps = 0;
    for (Stretch stretch : plant.stretches()) {
      int lead =
          plant.isStateMeasured()
              ? 1
              : Math.max(2 * plant.states() + 1, Math.min(ROWS_TO_START, stretch.length() / 3));
      var unseen =
          new Stretch(
              Math.max(heldOut.from(), stretch.from() + lead),
              Math.min(heldOut.to(), stretch.to()));
      List<Stretch> runs = unseen.length() > 0 ? Stretch.cut(List.of(unseen), longest) : List.of();
      for (int r = 0; r < runs.size(); r += 1 + runs.size() / MOST_RUNS) {
        Stretch run = runs.get(r);
        steps = Math.max(steps, run.length());
        double[] x = StateEstimate.atEndOf(plant, boxes, new Stretch(stretch.from(), run.from()));
        for (int row = run.from(); row < run.to(); row++) {
          x = Vectors.plus(plant.predict(row, x), boxes.centre());
          double[] y = plant.log().outputs()[row];
          readings.add(y);
          errors.add(plant.isStateMeasured() ? Vectors.minus(y, x) : plant.noise(row, x));
        }
      }
    }
    int p = plant.log().outputs()[0].length;
    var prediction = new Prediction(steps, new double[p], new double[p], new double[p]);
    double[][] errorsOf = Matrices.transpose(errors.toArray(double[][]::new), p);
    double[][] readingsOf = Matrices.transpose(readings.toArray(double[][]::new), p);
    for (int i = 0; i < p; i++) {
      prediction.rms[i] = Vectors.norm(errorsOf[i]) / Math.sqrt(errors.size());
      prediction.largest[i] = Vectors.maxAbs(errorsOf[i]);
      prediction.fit[i] = 1 - prediction.rms[i] / deviation(readingsOf[i]);
    }
    return prediction;
  }

  static double deviation(double[] values) {
    double mean = Arrays.stream(values).average().orElse(0);
    return Math.sqrt(
        Arrays.stream(values).map(value -> (value - mean) * (value - mean)).average().orElse(0));
  }
}
