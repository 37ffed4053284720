package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;

/**
 * The plant x+ - x0 = A (x - x0) + B (u - u0) + c + Ed + w, in the user's units. Its arrays are
 * shared, and never changed.
 *
 * @param offset c
 * @param operatingState x0
 * @param operatingInput u0
 * @param delay the steps from when an input is returned until it is the u above
 * @param measured E and the range of d, if a disturbance is measured
 * @param models those that the true plant is a mixture of, if this one is not exact
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Plant(
    double[][] a,
    double[][] b,
    double[] offset,
    double[] operatingState,
    double[] operatingInput,
    int delay,
    @Nullable MeasuredDisturbance measured,
    List<String> stateLabels,
    List<String> inputLabels,
    ModelSet models) {
  private static final double[] NOTHING_MEASURED = {};

  /** Returns the length of x. */
  public int states() {
    return a.length;
  }

  /** Returns the length of u. */
  public int inputs() {
    return operatingInput.length;
  }

  /** Returns the d that counts until another is measured. It is empty if none is. */
  public double[] measuredCenter() {
    return measured == null ? NOTHING_MEASURED : measured.center();
  }

  /** Returns this plant with another operating point and offset. */
  public Plant about(double[] state, double[] input, double[] newOffset) {
    return new Plant(
            a, b, newOffset, state, input, delay, measured, stateLabels, inputLabels, ModelSet.NONE)
        .withModels(models.extremes());
  }

  /** Returns this plant with another delay and measured disturbance. */
  public Plant driven(int steps, @Nullable MeasuredDisturbance d) {
    return new Plant(
            a,
            b,
            offset,
            operatingState,
            operatingInput,
            steps,
            d,
            stateLabels,
            inputLabels,
            ModelSet.NONE)
        .withModels(models.extremes());
  }

  /** Returns this plant with other labels. */
  public Plant labelled(List<String> ofStates, List<String> ofInputs) {
    return new Plant(
        a, b, offset, operatingState, operatingInput, delay, measured, ofStates, ofInputs, models);
  }

  /** Returns this plant as the nominal one among some models. */
  public Plant withModels(List<ModelSet.Extreme> extremes) {
    return new Plant(
        a,
        b,
        offset,
        operatingState,
        operatingInput,
        delay,
        measured,
        stateLabels,
        inputLabels,
        ModelSet.of(extremes, this));
  }

  /** Returns whether another plant is this one, with models that are all mixtures of this one's. */
  @SuppressWarnings("ReferenceEquality") // A set is replaced, never changed.
  public boolean holds(Plant other) {
    MeasuredDisturbance theirs = other.measured;
    boolean sameMeasured =
        (measured == null || theirs == null)
            ? measured == theirs
            : Arrays.deepEquals(measured.effect(), theirs.effect())
                && measured.forecastError() == theirs.forecastError()
                && (hasForecast() || measured.range() == theirs.range());
    return !models.isEmpty()
        && sameMeasured
        && Arrays.deepEquals(
            new Object[] {a, b, offset, operatingState, operatingInput},
            new Object[] {
              other.a, other.b, other.offset, other.operatingState, other.operatingInput
            })
        && models.holds(other.models, this);
  }

  /** Returns c + Ed, for d at the centre of its range. */
  double[] offsetAtCenter() {
    return measured == null
        ? offset
        : Vectors.plus(offset, Matrices.times(measured.effect(), measured.center()));
  }

  /** Writes the next state without w. */
  public void predict(double[] state, double[] input, double[] d, double[] next) {
    for (int i = 0; i < a.length; i++) {
      next[i] =
          dotFrom(a[i], state, operatingState)
              + dotFrom(b[i], input, operatingInput)
              + offset[i]
              + operatingState[i];
    }
    if (measured != null) {
      Matrices.multiplyAdd(measured.effect(), d, next);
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
  public double termsOf(int entry, double[] state, double[] input, double[] d) {
    return Vectors.absDot(a[entry], state)
        + Vectors.absDot(a[entry], operatingState)
        + Vectors.absDot(b[entry], input)
        + Vectors.absDot(b[entry], operatingInput)
        + (measured == null ? 0 : Vectors.absDot(measured.effect()[entry], d))
        + Math.abs(offset[entry])
        + Math.abs(operatingState[entry]);
  }

  /** Returns whether d is announced ahead. */
  public boolean hasForecast() {
    return measured != null && measured.forecastError() != null;
  }

  /** Returns E times the forecast's error, which acts like a part of w, if there is a forecast. */
  public @Nullable ConvexSet forecastEffect() {
    ConvexSet error = measured == null ? null : measured.forecastError();
    return measured == null || error == null ? null : LinearImage.of(measured.effect(), error);
  }
}
