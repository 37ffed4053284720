package org.tubempc.simulator.internal.identify;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.log.LogData;

/**
 * A fitted model as a problem file has it: in the log's units, with y = Cx, and rounded to the
 * digits that are written.
 *
 * @param order the fitted states. One more holds a constant, if they cannot give the outputs'
 *     means.
 * @param startsWithOutputs whether the first states are the outputs without their noise
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Realisation(LinearSystem system, double[][] c, int order, boolean startsWithOutputs) {
  private static final MathContext DIGITS = new MathContext(10);
  private static final double WORST_CONDITION = 1e4;

  /** An offset of this share of an output's usual error is left to the noise set. */
  private static final double SMALL_OFFSET = 0.3;

  /** Returns the model in the state in which it was fitted. */
  static Realisation plain(
      StateSpace model, Signals signals, LogData log, int delay, double[] usualError) {
    int n = model.order();
    double[] means =
        Vectors.plus(
            model.outputOffset(),
            Vectors.times(signals.outputMean, Vectors.reciprocal(signals.outputUnit)));
    double[] origin = leastNorm(model.c(), means);
    double[] rest =
        Vectors.times(Vectors.minus(means, Matrices.times(model.c(), origin)), signals.outputUnit);
    double[][] c = Matrices.scale(signals.outputUnit, model.c(), Vectors.filled(n, 1));
    if (IntStream.range(0, rest.length)
        .allMatch(i -> Math.abs(rest[i]) <= SMALL_OFFSET * usualError[i])) {
      return new Realisation(
          system(model.a(), model.b(), origin, c, signals, log, delay), rounded(c), n, false);
    }
    double[][] a = Matrices.block(model.a(), 0, 0, n + 1, n + 1);
    double[][] b = Matrices.block(model.b(), 0, 0, n + 1, signals.inputs[0].length);
    double[][] wider = Matrices.beside(c, Matrices.transpose(new double[][] {rest}));
    double[] withOne = Vectors.concat(origin, new double[] {1});
    return new Realisation(
        system(a, b, withOne, wider, signals, log, delay), rounded(wider), n, false);
  }

  /** Returns the model with the outputs as its first states, if C has full row rank. */
  static Optional<Realisation> onOutputs(
      StateSpace model, Signals signals, LogData log, int delay) {
    int n = model.order();
    int p = model.output().length;
    if (n < p || !(decomposed(model.c()).getConditionNumber() < WORST_CONDITION)) {
      return Optional.empty();
    }
    double[][] outputs = Matrices.scale(signals.outputUnit, model.c(), Vectors.filled(n, 1));
    double[][] hidden = decomposed(Matrices.block(model.c(), 0, 0, n, n)).getVT().getData();
    StateSpace moved = model.transformed(Matrices.above(outputs, Arrays.copyOfRange(hidden, p, n)));
    double[] means =
        Vectors.plus(signals.outputMean, Vectors.times(signals.outputUnit, model.outputOffset()));
    double[][] c = Matrices.block(Matrices.identity(p), 0, 0, p, n);
    return Optional.of(
        new Realisation(
            system(moved.a(), moved.b(), Arrays.copyOf(means, n), c, signals, log, delay),
            c,
            n,
            true));
  }

  private static SingularValueDecomposition decomposed(double[][] matrix) {
    return new SingularValueDecomposition(new Array2DRowRealMatrix(matrix));
  }

  /** Returns the shortest x with Cx = y, without the directions that C hardly sees. */
  private static double[] leastNorm(double[][] c, double[] y) {
    SingularValueDecomposition svd = decomposed(c);
    double[] sizes = svd.getSingularValues();
    double[] along = svd.getUT().operate(y);
    Arrays.setAll(along, i -> sizes[i] * WORST_CONDITION > sizes[0] ? along[i] / sizes[i] : 0);
    return svd.getV().operate(along);
  }

  /**
   * Returns the plant in which the fitted state is x - origin. Its operating point is the steady
   * state of the mean input, if the log's outputs have been there, and else the means themselves.
   */
  private static LinearSystem system(
      double[][] a,
      double[][] fitted,
      double[] origin,
      double[][] c,
      Signals signals,
      LogData log,
      int delay) {
    int n = a.length;
    int m = log.inputs()[0].length;
    int q = signals.inputMean.length;
    double[][] b =
        Matrices.scale(
            Vectors.filled(n, 1),
            Matrices.block(fitted, 0, 0, n, q),
            Vectors.reciprocal(signals.inputUnit));
    Box range = q > m ? LogData.range(log.measured()) : null;
    double[] middle =
        range == null
            ? new double[0]
            : Vectors.scaled(0.5, Vectors.plus(range.lower(), range.upper()));
    double[] input = Arrays.copyOf(signals.inputMean, m);
    Arrays.setAll(input, j -> log.inputs()[0][j] == input[j] ? input[j] : rounded(input[j], 6));
    double[] drift =
        Vectors.plus(
            Matrices.transpose(fitted)[q],
            Matrices.times(b, Vectors.minus(Vectors.concat(input, middle), signals.inputMean)));
    double[][] shift =
        Decompositions.trySolve(
            Matrices.minus(Matrices.identity(n), a), Matrices.transpose(new double[][] {drift}));
    double[] steady = shift == null ? origin : Vectors.plus(origin, Matrices.transpose(shift)[0]);
    boolean rests =
        shift != null && LogData.range(log.outputs()).contains(Matrices.times(c, steady));
    double[] offset = rests ? new double[n] : drift;
    LinearSystem plant = LinearSystem.of(rounded(a), rounded(Matrices.block(b, 0, 0, n, m)));
    if (range != null) {
      double[][] e = rounded(Matrices.block(b, 0, m, n, q - m));
      plant = plant.withMeasuredDisturbance(e, range);
      offset = Vectors.minus(offset, Matrices.times(e, middle));
    }
    return plant
        .withOffset(rounded(offset))
        .withOperatingPoint(rounded(rests ? steady : origin), input)
        .withInputDelay(delay);
  }

  /** Returns a number with so many significant digits. */
  public static double rounded(double value, int digits) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(digits)).doubleValue()
        : value;
  }

  /** Returns numbers with the digits that a model is written with. */
  public static double[] rounded(double[] values) {
    return Arrays.stream(values).map(value -> rounded(value, DIGITS.getPrecision())).toArray();
  }

  private static double[][] rounded(double[][] rows) {
    return Stream.of(rows).map(Realisation::rounded).toArray(double[][]::new);
  }
}
