package org.tubempc.simulator.internal.identify;

import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * Improves a model by Levenberg-Marquardt steps on its simulation error: the mean over the outputs
 * of the logarithm of their squared errors, when the model runs on the inputs alone.
 *
 * <p>The log is cut into segments, each with the start that suits it best, so that an unstable
 * model cannot run away. Those starts are eliminated from each step (variable projection). The
 * Jacobian is never stored, so the memory does not grow with the rows.
 */
final class SimulationError {
  private static final int SHORTEST_SEGMENT = 500;
  private static final int LONGEST_SEGMENT = 10_000;
  private static final double TIME_CONSTANTS = 10;

  /** The logarithm of how much an unstable mode may grow in a segment. */
  private static final double MOST_GROWTH = 3;

  private static final double NEGLIGIBLE = 1e-40;

  /** A model with the start of each segment, and the mean squared error of each output. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Trial(StateSpace model, double[][] starts, double[] variances) {
    double loss() {
      return Arrays.stream(variances).map(Math::log).average().orElseThrow();
    }

    double[] weights() {
      return Arrays.stream(variances).map(variance -> 1 / Math.sqrt(variance)).toArray();
    }
  }

  private final Signals signals;
  private final List<Stretch> segments;

  private SimulationError(Signals signals, List<Stretch> segments) {
    this.signals = signals;
    this.segments = segments;
  }

  /**
   * Returns a model with a smaller error.
   *
   * @param rows about how many rows to use of a long log
   * @param tolerance the gain in the loss below which to stop
   */
  static StateSpace minimise(
      Signals signals, List<Stretch> stretches, StateSpace start, int rows, double tolerance) {
    StateSpace model = start;
    // A start that is too fast, or unstable by chance, gets longer segments once it is better.
    for (int length = 0; segmentLength(model) > 2 * length; ) {
      length = segmentLength(model);
      List<Stretch> sample =
          Stretch.sample(stretches, Math.max(rows, 2 * length), length, signals::movement);
      model = new SimulationError(signals, Stretch.cut(sample, length)).descend(model, tolerance);
    }
    return model;
  }

  private static int segmentLength(StateSpace model) {
    double rate = Math.log(Decompositions.spectralRadius(model.a()));
    double length =
        rate > 0
            ? Math.max(3 * model.order() + 4, MOST_GROWTH / rate)
            : Math.max(SHORTEST_SEGMENT, -TIME_CONSTANTS / rate);
    return (int) Math.min(LONGEST_SEGMENT, rate == 0 ? LONGEST_SEGMENT : length);
  }

  private StateSpace descend(StateSpace start, double tolerance) {
    Trial best = simulate(start, Vectors.filled(start.output().length, 1));
    double damping = 1e-4;
    for (int iteration = 0, slow = 0;
        iteration < 40 && slow < 2 && Double.isFinite(best.loss());
        iteration++) {
      NormalEquations equations = linearise(best);
      Trial trial;
      while (true) {
        trial = simulate(best.model.plus(equations.solve(damping)[0]), best.weights());
        if (trial.loss() < best.loss()) {
          break;
        }
        damping *= 8;
        if (damping > 1e3) {
          return best.model;
        }
      }
      damping = Math.max(1e-10, damping / 6);
      slow = best.loss() - trial.loss() < tolerance ? slow + 1 : 0;
      best = trial;
    }
    return best.model;
  }

  private Trial simulate(StateSpace model, double[] weights) {
    double[][] starts = new double[segments.size()][];
    double[] variances = Vectors.filled(weights.length, 1e-16);
    double share = 1.0 / Stretch.rowsIn(segments);
    double[] error = new double[weights.length];
    for (int s = 0; s < starts.length; s++) {
      Stretch segment = segments.get(s);
      starts[s] = bestStart(model, segment, weights);
      double[] x = starts[s];
      for (int k = segment.from(); k < segment.to(); k++) {
        x = step(model, k, x, error);
        for (int i = 0; i < error.length; i++) {
          variances[i] += share * error[i] * error[i];
        }
      }
    }
    return new Trial(model, starts, variances);
  }

  /** Writes the error of a row, and returns the next state. */
  private double[] step(StateSpace model, int row, double[] x, double[] error) {
    int n = x.length;
    double[] u = signals.inputs[row];
    for (int i = 0; i < error.length; i++) {
      error[i] = signals.outputs[row][i] - Vectors.dot(x, model.output()[i]) - model.output()[i][n];
    }
    double[] next = new double[n];
    for (int i = 0; i < n; i++) {
      next[i] =
          Vectors.dot(x, model.dynamics()[i]) + Vectors.dot(u, 0, model.dynamics()[i], n, u.length);
    }
    return next;
  }

  /** The error of a run from zero is C A^k x_0, as far as it can be. */
  private double[] bestStart(StateSpace model, Stretch segment, double[] weights) {
    int n = model.order();
    double[][] a = model.a();
    double[][] response = Matrices.scale(weights, model.c(), Vectors.filled(n, 1));
    double faded = 1e-9 * Matrices.maxAbs(response);
    var equations = new NormalEquations(n, 1);
    double[] x = new double[n];
    double[] error = new double[weights.length];
    for (int k = segment.from(); k < segment.to() && Matrices.maxAbs(response) > faded; k++) {
      x = step(model, k, x, error);
      for (int i = 0; i < error.length; i++) {
        equations.add(response[i], weights[i] * error[i]);
      }
      response = Matrices.times(response, a);
    }
    return equations.solve()[0];
  }

  /** The columns of a segment's Jacobian are for its start, for [A B], and for [C y0]. */
  private NormalEquations linearise(Trial trial) {
    StateSpace model = trial.model;
    int n = model.order();
    int width = model.dynamics()[0].length;
    int onState = n + n * width;
    double[] weights = trial.weights();
    double[] error = new double[weights.length];
    double[] row = new double[n + model.size()];
    var all = new NormalEquations(model.size(), 1);
    for (int s = 0; s < segments.size(); s++) {
      var own = new NormalEquations(row.length, 1);
      double[][] sensitivity = Matrices.block(Matrices.identity(n), 0, 0, n, onState);
      double[][] spare = new double[n][onState];
      double[] x = trial.starts[s];
      for (int k = segments.get(s).from(); k < segments.get(s).to(); k++) {
        double[] next = step(model, k, x, error);
        for (int i = 0; i < error.length; i++) {
          combine(model.output()[i], sensitivity, row);
          System.arraycopy(x, 0, row, onState + i * (n + 1), n);
          row[onState + i * (n + 1) + n] = 1;
          Vectors.scale(weights[i], row, row);
          own.add(row, weights[i] * error[i]);
        }
        double[] driving = Vectors.concat(x, signals.inputs[k]);
        for (int i = 0; i < n; i++) {
          combine(model.dynamics()[i], sensitivity, spare[i]);
          for (int j = 0; j < width; j++) {
            spare[i][n + i * width + j] += driving[j];
          }
          for (int j = 0; j < n; j++) {
            spare[i][j] = Math.abs(spare[i][j]) < NEGLIGIBLE ? 0 : spare[i][j];
          }
        }
        double[][] used = sensitivity;
        sensitivity = spare;
        spare = used;
        x = next;
      }
      all.addReduced(own);
    }
    return all;
  }

  private static void combine(double[] factors, double[][] rows, double[] out) {
    Arrays.fill(out, 0);
    for (int j = 0; j < rows.length; j++) {
      Vectors.addScaled(factors[j], rows[j], out);
    }
  }
}
