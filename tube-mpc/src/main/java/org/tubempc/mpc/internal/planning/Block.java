package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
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

  private final double[][] onDeviation;
  private final double[][] onMoves;

  /** How much of the result each move acts on. */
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
    int width = planned + stages * inputs;
    length = planned + stages * outputs.count();
    double[][] rows = new double[length][];
    double[][] deviation = Matrices.block(Matrices.identity(planned), 0, 0, planned, width);
    for (int stage = 0; stage < stages; stage++) {
      double[][] values = Matrices.times(outputs.onDeviation, deviation);
      Matrices.place(outputs.onMove, 0, planned + stage * inputs, values);
      for (int output = 0; output < values.length; output++) {
        rows[length - 1 - stage * values.length - output] = values[output];
      }
      deviation = Matrices.times(model.planLoop(), deviation);
      Matrices.place(outputs.moveEffect, 0, planned + stage * inputs, deviation);
    }
    System.arraycopy(deviation, 0, rows, 0, planned);
    double[][] columns = Matrices.transpose(rows);
    onDeviation = Arrays.copyOf(columns, planned);
    onMoves = Arrays.copyOfRange(columns, planned, width);
    extent = new int[onMoves.length];
    Arrays.setAll(extent, j -> length - j / inputs * outputs.count());
  }

  /** Writes the result without moves. */
  void drift(double[] deviation, double[] out) {
    Scans.combine(deviation, onDeviation, length, out);
  }

  /** Adds the effect of the moves in y from one position on, as far as they are before another. */
  void addMoves(double[] y, int from, int end, double[] out) {
    int count = Math.min(onMoves.length, end - from);
    int j = 0;
    for (; j < count - 3; j += 4) {
      Scans.addFour(y, from + j, 1, onMoves, j, extent[j], out);
    }
    for (; j < count; j++) {
      Vectors.addScaled(y[from + j], onMoves[j], extent[j], out);
    }
  }
}
