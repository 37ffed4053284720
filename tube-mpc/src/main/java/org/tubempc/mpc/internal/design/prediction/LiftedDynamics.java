package org.tubempc.mpc.internal.design.prediction;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.model.Model;

/**
 * A block of 2^power stages as one matrix product, which the JIT vectorises. It takes the first
 * deviation and the moves, and gives the deviation after the block and then all outputs, the last
 * first. So each move acts on a prefix of that result. The arrays are shared, and never changed.
 *
 * @param outputAt for each place in the result that holds an output, that output
 * @param stageAt its stage within the block
 * @param columns the effect of each entry of the deviation and of each move, and three unused ones
 * @param extent how much of the result each of those acts on
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record LiftedDynamics(
    int power, int[] outputAt, int[] stageAt, double[][] columns, int[] extent) {
  private static final int LEAST_OUTPUTS = 32;
  private static final int MOST_POWER = 3;

  static LiftedDynamics of(Model model, Outputs outputs, Powers powers) {
    int power = 0;
    while (outputs.count() << power < LEAST_OUTPUTS
        && power < Math.min(MOST_POWER, powers.count() - 1)) {
      power++;
    }
    int stages = 1 << power;
    int planned = model.planned();
    int inputs = outputs.stride();
    int width = planned + stages * inputs;
    int length = planned + stages * outputs.count();
    double[][] rows = new double[length][];
    int[] outputAt = new int[length];
    int[] stageAt = new int[length];
    double[][] deviation = Matrices.block(Matrices.identity(planned), 0, 0, planned, width);
    for (int stage = 0; stage < stages; stage++) {
      double[][] values = Matrices.times(outputs.onDeviation(), deviation);
      Matrices.place(outputs.onMove(), 0, planned + stage * inputs, values);
      for (int output = 0; output < values.length; output++) {
        int place = length - 1 - stage * values.length - output;
        rows[place] = values[output];
        outputAt[place] = output;
        stageAt[place] = stage;
      }
      deviation = Matrices.times(model.lqr().loop(), deviation);
      Matrices.place(outputs.moveEffect(), 0, planned + stage * inputs, deviation);
    }
    System.arraycopy(deviation, 0, rows, 0, planned);
    double[][] columns = Arrays.copyOf(Matrices.transpose(rows), width + 3);
    Arrays.fill(columns, width, columns.length, columns[0]);
    int[] extent = new int[width];
    Arrays.setAll(extent, j -> length - Math.max(0, j - planned) / inputs * outputs.count());
    return new LiftedDynamics(power, outputAt, stageAt, columns, extent);
  }

  /** Returns the stages of a block. */
  public int stages() {
    return 1 << power;
  }

  /**
   * Writes the result for a deviation and its first moves, which lie one after the other. The three
   * weights after them are overwritten.
   */
  public void multiply(double[] weights, int count, double[] out) {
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
        for (int i = 0; i < out.length; i++) {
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
