package org.tubempc.simulator.internal.identify;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/**
 * Predictor-based subspace identification (Chiuso's PBSID-opt), which also holds for a log taken in
 * closed loop. An ARX model says what the past adds to each of the next outputs. The principal
 * components of that are the state, and A, B and C follow by least squares.
 */
final class Subspace {
  private final Arx arx;

  /** Each row gives one principal component from the regressors, at the deviation 1. */
  private final double[][] components;

  Subspace(Arx arx) {
    this.arx = arx;
    int p = arx.coefficients.length;
    int regressors = arx.coefficients[0].length;
    double[] deviations = arx.deviations();
    double[][] future = new double[arx.lags * p][regressors];
    for (int row = 0; row < future.length; row++) {
      int shift = row / p * arx.width();
      System.arraycopy(arx.coefficients[row % p], shift, future[row], 0, regressors - 1 - shift);
      Vectors.scale(1 / deviations[row % p], future[row], future[row]);
    }
    var svd =
        new SingularValueDecomposition(
            new Array2DRowRealMatrix(
                Matrices.congruence(Matrices.transpose(future), arx.covariance()), false));
    double[] variances = svd.getSingularValues();
    double[][] directions = svd.getUT().getData();
    components =
        IntStream.range(0, variances.length)
            .filter(i -> variances[i] > 1e-13 * variances[0])
            .mapToObj(
                i ->
                    Vectors.scaled(
                        1 / Math.sqrt(variances[i]), Matrices.times(directions[i], future)))
            .toArray(double[][]::new);
  }

  /** Returns the model of an order, unless the log shows fewer states. */
  Optional<StateSpace> model(int order) {
    if (order > components.length) {
      return Optional.empty();
    }
    double[][] toState = Arrays.copyOf(components, order);
    double[][] states =
        Arrays.stream(arx.rows)
            .mapToObj(k -> Matrices.times(toState, arx.past(k)))
            .toArray(double[][]::new);
    double[][] y = arx.signals.outputs;
    double[] one = {1};
    var ofOutput = new NormalEquations(order + 1, y[0].length);
    for (int k = 0; k < states.length; k++) {
      ofOutput.add(Vectors.concat(states[k], one), y[arx.rows[k]]);
    }
    double[][] output = ofOutput.solve();

    // Under feedback u depends on the innovation, so that must be a regressor too.
    int width = order + arx.signals.inputs[0].length;
    var ofState = new NormalEquations(width + y[0].length, order);
    for (int k = 0; k + 1 < states.length; k++) {
      int row = arx.rows[k];
      if (arx.rows[k + 1] == row + 1) {
        double[] innovation =
            Vectors.minus(y[row], Matrices.times(output, Vectors.concat(states[k], one)));
        ofState.add(
            Vectors.concat(Vectors.concat(states[k], arx.signals.inputs[row]), innovation),
            states[k + 1]);
      }
    }
    return Optional.of(new StateSpace(Matrices.block(ofState.solve(), 0, 0, order, width), output))
        .filter(StateSpace::isFinite);
  }
}
