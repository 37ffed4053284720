package org.tubempc.mpc.internal.model;

import java.util.List;
import org.tubempc.internal.Vectors;

/**
 * The plant x+ - x0 = A (x - x0) + B (u - u0) + c + w, in the user's units. Its arrays are shared,
 * and never changed.
 *
 * @param offset c
 * @param operatingState x0
 * @param operatingInput u0
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Plant(
    double[][] a,
    double[][] b,
    double[] offset,
    double[] operatingState,
    double[] operatingInput,
    List<String> stateLabels,
    List<String> inputLabels) {

  /** Returns the length of x. */
  public int states() {
    return a.length;
  }

  /** Returns the length of u. */
  public int inputs() {
    return operatingInput.length;
  }

  /** Returns this plant with another operating point and offset. */
  public Plant about(double[] state, double[] input, double[] newOffset) {
    return new Plant(a, b, newOffset, state, input, stateLabels, inputLabels);
  }

  /** Returns this plant with other labels. */
  public Plant labelled(List<String> ofStates, List<String> ofInputs) {
    return new Plant(a, b, offset, operatingState, operatingInput, ofStates, ofInputs);
  }

  /** Writes the next state without a disturbance. */
  public void predict(double[] state, double[] input, double[] next) {
    for (int i = 0; i < a.length; i++) {
      next[i] =
          dotFrom(a[i], state, operatingState)
              + dotFrom(b[i], input, operatingInput)
              + offset[i]
              + operatingState[i];
    }
  }

  private static double dotFrom(double[] row, double[] value, double[] point) {
    double sum = 0;
    for (int j = 0; j < row.length; j++) {
      sum += row[j] * (value[j] - point[j]);
    }
    return sum;
  }

  /** Returns the size that the rounding error in one entry of that prediction is relative to. */
  public double termsOf(int entry, double[] state, double[] input) {
    return Vectors.absDot(a[entry], state)
        + Vectors.absDot(a[entry], operatingState)
        + Vectors.absDot(b[entry], input)
        + Vectors.absDot(b[entry], operatingInput)
        + Math.abs(offset[entry])
        + Math.abs(operatingState[entry]);
  }
}
