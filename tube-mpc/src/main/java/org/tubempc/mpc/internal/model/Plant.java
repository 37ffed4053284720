package org.tubempc.mpc.internal.model;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/**
 * The plant x+ - x0 = A (x - x0) + B (u - u0) + c + Ed + w, in the user's units. Its arrays are
 * shared, and never changed.
 *
 * @param offset c
 * @param operatingState x0
 * @param operatingInput u0
 * @param delay the steps from when an input is returned until it is the u above
 * @param load E and the range of d, if a disturbance is measured
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Plant(
    double[][] a,
    double[][] b,
    double[] offset,
    double[] operatingState,
    double[] operatingInput,
    int delay,
    @Nullable Load load,
    List<String> stateLabels,
    List<String> inputLabels) {
  private static final double[] NO_LOAD = {};

  /** Returns the length of x. */
  public int states() {
    return a.length;
  }

  /** Returns the length of u. */
  public int inputs() {
    return operatingInput.length;
  }

  /** Returns the d that counts until another is measured. It is empty if none is. */
  public double[] usualLoad() {
    return load == null ? NO_LOAD : load.center();
  }

  /** Returns this plant with another operating point and offset. */
  public Plant about(double[] state, double[] input, double[] newOffset) {
    return new Plant(a, b, newOffset, state, input, delay, load, stateLabels, inputLabels);
  }

  /** Returns this plant with another delay and measured disturbance. */
  public Plant driven(int newDelay, @Nullable Load newLoad) {
    return new Plant(
        a, b, offset, operatingState, operatingInput, newDelay, newLoad, stateLabels, inputLabels);
  }

  /** Returns this plant with other labels. */
  public Plant labelled(List<String> ofStates, List<String> ofInputs) {
    return new Plant(a, b, offset, operatingState, operatingInput, delay, load, ofStates, ofInputs);
  }

  /** Returns c + Ed, for the usual d. */
  double[] usualOffset() {
    return load == null
        ? offset
        : Vectors.plus(offset, Matrices.times(load.effect(), load.center()));
  }

  /** Writes the next state without w. */
  public void predict(double[] state, double[] input, double[] measured, double[] next) {
    for (int i = 0; i < a.length; i++) {
      next[i] =
          dotFrom(a[i], state, operatingState)
              + dotFrom(b[i], input, operatingInput)
              + offset[i]
              + operatingState[i];
    }
    if (load != null) {
      Matrices.multiplyAdd(load.effect(), measured, next);
    }
  }

  private static double dotFrom(double[] row, double[] value, double[] point) {
    double sum = row[0] * (value[0] - point[0]);
    if (row.length == 2) {
      return sum + row[1] * (value[1] - point[1]);
    }
    for (int j = 1; j < row.length; j++) {
      sum += row[j] * (value[j] - point[j]);
    }
    return sum;
  }

  /** Returns the size that the rounding error in one entry of that prediction is relative to. */
  public double termsOf(int entry, double[] state, double[] input, double[] measured) {
    return Vectors.absDot(a[entry], state)
        + Vectors.absDot(a[entry], operatingState)
        + Vectors.absDot(b[entry], input)
        + Vectors.absDot(b[entry], operatingInput)
        + (load == null ? 0 : Vectors.absDot(load.effect()[entry], measured))
        + Math.abs(offset[entry])
        + Math.abs(operatingState[entry]);
  }
}
