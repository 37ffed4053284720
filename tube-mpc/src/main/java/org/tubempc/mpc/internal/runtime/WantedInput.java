package org.tubempc.mpc.internal.runtime;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;

/** The input that a safety filter is to let through, in the user's units. */
public final class WantedInput {
  private final double[] value;
  private boolean isSet;
  private boolean wasChanged;

  WantedInput(int inputs) {
    value = new double[inputs];
  }

  /** Takes a copy of an input, or for null hands control back to the MPC. */
  public void set(double @Nullable [] input) {
    isSet = input != null;
    if (input != null) {
      Vectors.copy(input, value);
    }
  }

  boolean isSet() {
    return isSet;
  }

  double[] value() {
    return value;
  }

  /** Notes whether the input that a step returns is another. */
  void compare(double[] returned) {
    wasChanged = false;
    for (int j = 0; isSet && j < value.length; j++) {
      wasChanged |= returned[j] != value[j];
    }
  }

  void forgetStep() {
    wasChanged = false;
  }

  /** Returns whether the last step had a wanted input, and returned another. */
  public boolean wasChanged() {
    return wasChanged;
  }
}
