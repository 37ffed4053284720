package org.tubempc.simulator.internal.identify;

import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/**
 * The model x+ = A x + B (u, 1) and y = C x + y0, in the units of {@link Signals}.
 *
 * @param dynamics [A B]
 * @param output [C y0]
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record StateSpace(double[][] dynamics, double[][] output) {
  int order() {
    return dynamics.length;
  }

  double[][] a() {
    return Matrices.block(dynamics, 0, 0, order(), order());
  }

  /** Returns B, whose last column is the offset. */
  double[][] b() {
    return Matrices.block(dynamics, 0, order(), order(), dynamics[0].length - order());
  }

  double[][] c() {
    return Matrices.block(output, 0, 0, output.length, order());
  }

  double[] outputOffset() {
    return Matrices.transpose(output)[order()];
  }

  boolean isFinite() {
    return Double.isFinite(Matrices.maxAbs(dynamics) + Matrices.maxAbs(output));
  }

  /** Returns the number of entries. */
  int size() {
    return order() * dynamics[0].length + output.length * output[0].length;
  }

  /** Returns the model with a change added to its entries, which are counted row by row. */
  StateSpace plus(double[] change) {
    var moved = new StateSpace(Matrices.copy(dynamics), Matrices.copy(output));
    int next = 0;
    for (double[][] matrix : List.of(moved.dynamics, moved.output)) {
      for (double[] row : matrix) {
        for (int j = 0; j < row.length; j++) {
          row[j] += change[next++];
        }
      }
    }
    return moved;
  }

  /** Returns about the same model with one more state, which the outputs hardly see yet. */
  StateSpace withPole(double pole) {
    int n = order();
    double[][] a = Matrices.block(a(), 0, 0, n + 1, n + 1);
    double[][] b = Matrices.block(b(), 0, 0, n + 1, dynamics[0].length - n);
    a[n][n] = pole;
    Arrays.setAll(b[n], j -> j == b[n].length - 1 ? 0 : (1 - pole) / (j + 1));
    double[][] onOutput = new double[output.length][];
    Arrays.setAll(
        onOutput,
        i -> Vectors.concat(Arrays.copyOf(output[i], n), new double[] {0.01, output[i][n]}));
    return new StateSpace(Matrices.beside(a, b), onOutput);
  }

  /** Returns the model in the state Tx. */
  StateSpace transformed(double[][] t) {
    double[][] inverse = Decompositions.invert(t);
    return new StateSpace(
        Matrices.times(t, Matrices.beside(Matrices.times(a(), inverse), b())),
        Matrices.beside(
            Matrices.times(c(), inverse), Matrices.block(output, 0, order(), output.length, 1)));
  }
}
