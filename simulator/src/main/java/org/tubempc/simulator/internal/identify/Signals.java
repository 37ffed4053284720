package org.tubempc.simulator.internal.identify;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * A log in units in which each signal has the mean 0 and the deviation 1 over the rows that are
 * fitted. The measured disturbances count as further inputs.
 */
final class Signals {
  final double[] inputMean;
  final double[] inputUnit;
  final double[] outputMean;
  final double[] outputUnit;

  /** For each row, the inputs that act then, followed by a 1 for the offset. */
  final double[][] inputs;

  final double[][] outputs;

  Signals(LogData log, List<Stretch> fitted, int delay) {
    inputs = new double[log.rows()][];
    Arrays.setAll(
        inputs, k -> Vectors.concat(log.inputs()[Math.max(0, k - delay)], log.measured()[k]));
    outputs = log.outputs().clone();
    inputMean = new double[inputs[0].length];
    inputUnit = new double[inputMean.length];
    outputMean = new double[outputs[0].length];
    outputUnit = new double[outputMean.length];
    normalise(inputs, fitted, inputMean, inputUnit);
    normalise(outputs, fitted, outputMean, outputUnit);
    Arrays.setAll(inputs, k -> Vectors.concat(inputs[k], new double[] {1}));
  }

  private Signals(Signals other, double[][] inputs) {
    this.inputs = inputs;
    outputs = other.outputs;
    inputMean = other.inputMean;
    inputUnit = other.inputUnit;
    outputMean = other.outputMean;
    outputUnit = other.outputUnit;
  }

  /** Returns the signals with the first inputs later by some steps, in some stretches alone. */
  Signals delayed(int count, int steps, List<Stretch> stretches) {
    double[][] later = inputs.clone();
    Stretch.rowsOf(stretches)
        .forEach(
            k -> {
              later[k] = inputs[k].clone();
              Vectors.copy(inputs[k - steps], count, later[k]);
            });
    return new Signals(this, later);
  }

  private static void normalise(
      double[][] table, List<Stretch> fitted, double[] mean, double[] unit) {
    double[] first = table[fitted.get(0).from()];
    for (int j = 0; j < mean.length; j++) {
      int column = j;
      // Sums about the first value leave a constant exactly zero.
      double shift =
          Stretch.rowsOf(fitted)
              .mapToDouble(k -> table[k][column] - first[column])
              .average()
              .orElse(0);
      mean[j] = first[j] + shift;
      double variance =
          Stretch.rowsOf(fitted)
              .mapToDouble(k -> Math.pow(table[k][column] - mean[column], 2))
              .average()
              .orElse(0);
      unit[j] = variance > 0 ? Math.sqrt(variance) : 1;
    }
    double[] reciprocal = Vectors.reciprocal(unit);
    Arrays.setAll(table, k -> Vectors.times(Vectors.minus(table[k], mean), reciprocal));
  }

  /** Returns how much the outputs move within a stretch. */
  double movement(Stretch stretch) {
    Box range = LogData.range(outputs, IntStream.range(stretch.from(), stretch.to()));
    return Vectors.norm(Vectors.minus(range.upper(), range.lower()));
  }
}
