package org.tubempc.simulator.internal.identify;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * The least-squares prediction of y_k from the outputs and inputs of the last rows: y_k = sum over
 * j of H_j (y_(k-j), u_(k-j)) + c + e_k.
 */
final class Arx {
  private static final int MOST_LAGS = 20;
  private static final int MOST_REGRESSORS = 120;
  private static final int ROWS_PER_REGRESSOR = 6;
  private static final int MOST_ROWS = 10_000;

  final Signals signals;
  final int lags;

  /** The rows that were fitted, each of which has enough rows before it. */
  final int[] rows;

  final double[][] coefficients;
  private final NormalEquations equations;

  Arx(Signals signals, List<Stretch> stretches, int lags) {
    this.signals = signals;
    this.lags = lags;
    int[] all = predictable(stretches, lags).toArray();
    int stride = 1 + all.length / MOST_ROWS;
    // Runs of rows, since every n-th row alone could be in step with the inputs.
    rows =
        IntStream.range(0, all.length)
            .filter(k -> k / 101 % stride == 0)
            .map(k -> all[k])
            .toArray();
    equations = new NormalEquations(lags * width() + 1, signals.outputMean.length);
    for (int k : rows) {
      equations.add(past(k), signals.outputs[k]);
    }
    coefficients = equations.solve();
  }

  static IntStream predictable(List<Stretch> stretches, int lags) {
    return stretches.stream().flatMapToInt(each -> IntStream.range(each.from() + lags, each.to()));
  }

  /** Returns the most lags that the rows can tell apart. */
  static int lagsFor(Signals signals, List<Stretch> stretches) {
    int width = signals.outputMean.length + signals.inputMean.length;
    int lags = Math.max(1, Math.min(MOST_LAGS, MOST_REGRESSORS / width));
    while (lags > 1
        && predictable(stretches, lags).count()
            < Math.max(ROWS_PER_REGRESSOR * lags * width, Stretch.rowsIn(stretches) / 2)) {
      lags--;
    }
    return lags;
  }

  /** Returns the number of regressors for each lag. */
  int width() {
    return signals.outputMean.length + signals.inputMean.length;
  }

  /** Returns the regressors of a row: the newest first, and a 1 at the end. */
  double[] past(int row) {
    int p = signals.outputMean.length;
    double[] past = new double[lags * width() + 1];
    for (int lag = 0; lag < lags; lag++) {
      System.arraycopy(signals.outputs[row - 1 - lag], 0, past, lag * width(), p);
      System.arraycopy(signals.inputs[row - 1 - lag], 0, past, lag * width() + p, width() - p);
    }
    past[past.length - 1] = 1;
    return past;
  }

  double[] residual(int row) {
    return Vectors.minus(signals.outputs[row], Matrices.times(coefficients, past(row)));
  }

  /** Returns the root mean square of each output's residual, which is above zero. */
  double[] deviations() {
    double[] squares = new double[coefficients.length];
    for (int k : rows) {
      double[] e = residual(k);
      Vectors.addScaled(1.0 / rows.length, Vectors.times(e, e), squares);
    }
    return Arrays.stream(squares).map(square -> Math.max(1e-7, Math.sqrt(square))).toArray();
  }

  /** Returns the covariance of the regressors. */
  double[][] covariance() {
    double[][] covariance = Matrices.scale(1.0 / Math.max(1, rows.length), equations.gram());
    double[] mean = covariance[covariance.length - 1].clone();
    for (int i = 0; i < mean.length; i++) {
      Vectors.addScaled(-mean[i], mean, covariance[i]);
    }
    return covariance;
  }
}
