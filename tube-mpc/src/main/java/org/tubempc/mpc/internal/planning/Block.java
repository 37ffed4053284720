package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.model.Model;

/**
 * A few stages of a plan as one matrix product, which the JIT vectorises. It takes the first
 * deviation and the moves, and gives the deviation after the block and then all outputs, the last
 * first. So each move acts on a prefix of that result. Immutable.
 */
final class Block {
  private static final int LEAST_OUTPUTS = 32;
  private static final int MOST_POWER = 3;

  /** A block has 2^power stages. */
  final int power;

  final int stages;

  /** The length of the result. */
  final int length;

  /** How many moves it takes. */
  final int moves;

  /** For each place in the result that holds an output: that, and its stage within the block. */
  final int[] outputAt;

  final int[] stageAt;

  /** The effect of each entry of the deviation and of each move, and three of no use after them. */
  private final double[][] columns;

  /** How much of the result each of those acts on. */
  private final int[] extent;

  Block(Model model, Outputs outputs, Powers powers) {
    int p = 0;
    while (outputs.count() << p < LEAST_OUTPUTS && p < Math.min(MOST_POWER, powers.count() - 1)) {
      p++;
    }
    power = p;
    stages = 1 << p;
    int planned = model.planned();
    int inputs = outputs.stride;
    moves = stages * inputs;
    int width = planned + moves;
    length = planned + stages * outputs.count();
    double[][] rows = new double[length][];
    outputAt = new int[length];
    stageAt = new int[length];
    double[][] deviation = Matrices.block(Matrices.identity(planned), 0, 0, planned, width);
    for (int stage = 0; stage < stages; stage++) {
      double[][] values = Matrices.times(outputs.onDeviation, deviation);
      Matrices.place(outputs.onMove, 0, planned + stage * inputs, values);
      for (int output = 0; output < values.length; output++) {
        int place = length - 1 - stage * values.length - output;
        rows[place] = values[output];
        outputAt[place] = output;
        stageAt[place] = stage;
      }
      deviation = Matrices.times(model.planLoop(), deviation);
      Matrices.place(outputs.moveEffect, 0, planned + stage * inputs, deviation);
    }
    System.arraycopy(deviation, 0, rows, 0, planned);
    columns = Arrays.copyOf(Matrices.transpose(rows), width + 3);
    Arrays.fill(columns, width, columns.length, columns[0]);
    extent = new int[width];
    Arrays.setAll(extent, j -> length - Math.max(0, j - planned) / inputs * outputs.count());
  }

  /** Returns room for what {@link #multiply} takes. */
  double[] newWeights() {
    return new double[columns.length];
  }

  /**
   * Writes the result for a deviation and its first moves, which lie one after the other. The three
   * weights after them are overwritten.
   */
  void multiply(double[] weights, int count, double[] out) {
    weights[count] = 0;
    weights[count + 1] = 0;
    weights[count + 2] = 0;
    // The JIT shapes a loop by how long it has run, so these are not shared with shorter products.
    for (int j = 0; j < count; j += 4) {
      double a = weights[j];
      double b = weights[j + 1];
      double c = weights[j + 2];
      double d = weights[j + 3];
      double[] p = columns[j];
      double[] q = columns[j + 1];
      double[] r = columns[j + 2];
      double[] s = columns[j + 3];
      if (j == 0) {
        for (int i = 0; i < length; i++) {
          out[i] = a * p[i] + b * q[i] + c * r[i] + d * s[i];
        }
      } else {
        for (int i = 0, end = extent[j]; i < end; i++) {
          out[i] += a * p[i] + b * q[i] + c * r[i] + d * s[i];
        }
      }
    }
  }
}
