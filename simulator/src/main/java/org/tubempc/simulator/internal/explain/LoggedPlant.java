package org.tubempc.simulator.internal.explain;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;

/**
 * A plant beside its log. For a trajectory x, row k of the log has two errors:
 *
 * <pre>
 *   w_k = x_k - (A x_(k-1) + B u_(k-1-delay) + E d_(k-1) + c)      v_k = y_k - C x_k
 * </pre>
 *
 * If the state is measured, x is the log's own, and there is no v.
 */
public final class LoggedPlant {
  private final LinearSystem system;
  private final List<LinearSystem> models;
  private final double[][] a;
  private final double[][] c;
  private final LogData log;

  /** Takes C without rows if the state is measured, and keeps it. */
  public LoggedPlant(LinearSystem system, double[][] c, LogData log) {
    this.system = system;
    this.c = c;
    this.log = log;
    a = system.a();
    models = system.models();
  }

  /** Returns the nominal plant. */
  public LinearSystem system() {
    return system;
  }

  /** Returns A. The array is shared. */
  public double[][] a() {
    return a;
  }

  /** Returns C, without rows if the state is measured. The array is shared. */
  public double[][] c() {
    return c;
  }

  /** Returns the log. */
  public LogData log() {
    return log;
  }

  /** Returns the length of x. */
  public int states() {
    return a.length;
  }

  /** Returns whether the log has the state itself. */
  public boolean isStateMeasured() {
    return c.length == 0;
  }

  /** Returns whether the plant is any convex combination of several models. */
  public boolean hasModels() {
    return !models.isEmpty();
  }

  /** Returns the stretches in which the input that acts is known. */
  public List<Stretch> stretches() {
    return log.stretchesAfter(system.inputDelay());
  }

  /** Returns the nominal plant's state at a row, from that at the row before. */
  public double[] predict(int row, double[] before) {
    return predict(system, row, before);
  }

  private double[] predict(LinearSystem model, int row, double[] before) {
    double[] next = new double[a.length];
    double[] input = log.inputs()[row - 1 - system.inputDelay()];
    // A file without B has one input that does nothing, and is in no log.
    model.predict(
        before, input.length == 0 ? system.operatingInput() : input, log.measured()[row - 1], next);
    return next;
  }

  /** Returns w of a row. */
  public double[] disturbance(int row, double[] before, double[] state) {
    return Vectors.minus(state, predict(row, before));
  }

  /** Returns v of a row, under output feedback. */
  public double[] noise(int row, double[] state) {
    return Vectors.minus(log.outputs()[row], Matrices.times(c, state));
  }

  /** Returns the largest magnitude of each entry of C A^k, for k below the number of states. */
  public double[][] largestResponse() {
    double[][] largest = Matrices.abs(c);
    double[][] response = c;
    for (int k = 1; k < a.length; k++) {
      response = Matrices.times(response, a);
      for (int i = 0; i < largest.length; i++) {
        for (int j = 0; j < a.length; j++) {
          largest[i][j] = Math.max(largest[i][j], Math.abs(response[i][j]));
        }
      }
    }
    return largest;
  }

  /** Returns what each model adds to the nominal prediction: a single zero for an exact plant. */
  double[][] modelErrors(int row, double[] before) {
    if (models.isEmpty()) {
      return new double[1][a.length];
    }
    double[] nominal = predict(row, before);
    return models.stream()
        .map(model -> Vectors.minus(predict(model, row, before), nominal))
        .toArray(double[][]::new);
  }

  /** Returns a first guess of the trajectory of a stretch. Its arrays must not be changed. */
  double[][] firstGuess(Stretch stretch) {
    return isStateMeasured()
        ? Arrays.copyOfRange(log.outputs(), stretch.from(), stretch.to())
        : Collections.nCopies(stretch.length(), system.operatingState()).toArray(double[][]::new);
  }

  /** Returns the row f'w_k, on changes of x_(k-1) and x_k. */
  SparseRow onDisturbance(double[] f, int stride, double... last) {
    return new SparseRow(Vectors.negated(Matrices.times(f, a)), f, stride, last);
  }

  /** Returns the row f'v_k, on changes of x_k. */
  SparseRow onNoise(double[] f, int stride, double... last) {
    return new SparseRow(new double[0], Vectors.negated(Matrices.times(f, c)), stride, last);
  }

  /** Returns a trajectory plus the changes that an LP found, from one of its variables on. */
  static double[][] moved(double[][] states, BandedLp lp, int firstVariable, int stride) {
    double[][] moved = Matrices.copy(states);
    for (int k = 0; k < moved.length; k++) {
      for (int j = 0; j < moved[k].length; j++) {
        moved[k][j] += lp.value(firstVariable + k * stride + j);
      }
    }
    return moved;
  }
}
