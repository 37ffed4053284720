package org.tubempc.simulator.internal.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Lqr;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.identify.Realisation;
import org.tubempc.simulator.internal.log.LogData;

/**
 * What each entry of w and v adds to the margin of a limit on each output, under an LQR gain K and
 * the Kalman gain L for given boxes. With e = x - xhat, s = xhat - z and a delay of D steps,
 *
 * <pre>
 *   e+ = (A - LC) e + w - L v          s+ = (A + BK) s + A^D L (C e + v)
 *   y - C z = C s + C A^D e + v + the last D disturbances, each through C A^i
 * </pre>
 *
 * A gain is the sum of the magnitudes of that impulse response. If the state is measured, each
 * entry of w simply stands for itself.
 */
final class TubeGains {
  private static final int MOST_STEPS = 20_000;
  private static final double FADED = 1e-5;

  private final LoggedPlant plant;
  private final double[][] controlLoop;

  /**
   * Takes the gain for the cost of {@link #stateWeights} and {@link #inputWeights}.
   *
   * @throws NoSolutionException if the plant cannot be stabilised
   */
  TubeGains(LoggedPlant plant) {
    this.plant = plant;
    LinearSystem system = plant.system();
    controlLoop =
        plant.isStateMeasured()
            ? plant.a()
            : Matrices.plus(
                plant.a(),
                Matrices.times(
                    system.b(),
                    Lqr.of(
                            system,
                            Matrices.diagonal(stateWeights(plant)),
                            Matrices.diagonal(inputWeights(plant.log())))
                        .gain()));
  }

  /** Returns 1 / (half the range)^2 for each column. A constant counts as ranging over its size. */
  static double[] weights(double[][] table) {
    Box range = LogData.range(table);
    return IntStream.range(0, range.dimension())
        .mapToDouble(
            j ->
                range.upper(j) > range.lower(j)
                    ? (range.upper(j) - range.lower(j)) / 2
                    : Math.max(1, Math.abs(range.upper(j))))
        .map(half -> Realisation.rounded(1 / (half * half), 3))
        .toArray();
  }

  /** Returns the diagonal of C' Y C, where Y weighs each output by its range in the log. */
  static double[] stateWeights(LoggedPlant plant) {
    double[] onOutputs = weights(plant.log().outputs());
    if (plant.isStateMeasured()) {
      return onOutputs;
    }
    return Stream.of(Matrices.transpose(plant.c()))
        .mapToDouble(
            column -> Realisation.rounded(Vectors.dot(Vectors.times(column, column), onOutputs), 3))
        .toArray();
  }

  static double[] inputWeights(LogData log) {
    return log.columns().inputs().isEmpty() ? new double[] {1} : weights(log.inputs());
  }

  /** Returns the gains, with a row for each output. */
  double[][] onOutputs(double[] halfWidths) {
    int n = plant.states();
    if (plant.isStateMeasured()) {
      return Matrices.identity(n);
    }
    double[][] c = plant.c();
    double[][] l = observerGain(halfWidths);
    double[][] gains = Matrices.beside(new double[c.length][n], Matrices.identity(c.length));
    double[][] ahead = c;
    double[][] delayedGain = l;
    for (int i = 0; i < plant.system().inputDelay(); i++) {
      gains =
          Matrices.plus(
              gains, Matrices.block(Matrices.abs(ahead), 0, 0, c.length, halfWidths.length));
      ahead = Matrices.times(ahead, plant.a());
      delayedGain = Matrices.times(plant.a(), delayedGain);
    }
    double[][] loop =
        Matrices.above(
            Matrices.beside(observerLoop(l), new double[n][n]),
            Matrices.beside(Matrices.times(delayedGain, c), controlLoop));
    double[][] entry =
        Matrices.above(observerEntry(l), Matrices.beside(new double[n][n], delayedGain));
    return Matrices.plus(gains, summed(Matrices.beside(ahead, c), loop, entry));
  }

  /** Returns the half-widths of a box that holds the estimation error of a settled observer. */
  double[] estimationError(double[] halfWidths) {
    double[][] l = observerGain(halfWidths);
    return Matrices.times(
        summed(Matrices.identity(plant.states()), observerLoop(l), observerEntry(l)), halfWidths);
  }

  private double[][] observerLoop(double[][] l) {
    return Matrices.minus(plant.a(), Matrices.times(l, plant.c()));
  }

  private double[][] observerEntry(double[][] l) {
    return Matrices.beside(Matrices.identity(plant.states()), Matrices.scale(-1, l));
  }

  private double[][] observerGain(double[] halfWidths) {
    int n = plant.states();
    double[] variances = Vectors.times(halfWidths, halfWidths);
    Lqr dual =
        Lqr.of(
            LinearSystem.of(Matrices.transpose(plant.a()), Matrices.transpose(plant.c())),
            Matrices.diagonal(Arrays.copyOf(variances, n)),
            Matrices.diagonal(Arrays.copyOfRange(variances, n, variances.length)));
    return Matrices.scale(-1, Matrices.transpose(dual.gain()));
  }

  /** Returns the sum over k of |output loop^k entry|. */
  private static double[][] summed(double[][] output, double[][] loop, double[][] entry) {
    double radius = Decompositions.spectralRadius(loop);
    int steps =
        (int)
            Math.min(
                MOST_STEPS,
                2 * loop.length + Math.log(FADED) / Math.log(Math.min(radius, 1 - 1e-9)));
    double[][] sum = new double[output.length][entry[0].length];
    double[][] response = Matrices.copy(output);
    for (int k = 0; k < steps; k++) {
      // The last term stands for all that follow it.
      double share = k == steps - 1 ? 1 / Math.max(1e-9, 1 - radius) : 1;
      sum = Matrices.plusScaled(sum, share, Matrices.abs(Matrices.times(response, entry)));
      response = Matrices.times(response, loop);
      Stream.of(response).forEach(Vectors::flushToZero);
    }
    return sum;
  }
}
