package org.tubempc.mpc.internal.online;

import org.jspecify.annotations.Nullable;

/** Turns what is measured into the state to plan from, and notices when W was wrong. */
public interface Sensing {
  /** Returns the length of a measurement. */
  int measurementLength();

  /** Returns whether a step can be taken. */
  boolean isReady();

  /**
   * Accounts for the step that has just ended, before any update is received, and writes the state.
   *
   * @param appliedInput the input during that step
   */
  void advance(double[] measurement, double[] appliedInput, Designs designs, double[] state);

  /** Returns whether the measurement shows that the announced uncertainty was exceeded. */
  boolean sawExcess(double[] measurement, Designs designs);

  /** Returns whether what is known of the true state can still be relied on. */
  boolean isSound();

  /** Returns how much of each offset of the tube the estimation error may take, if there is one. */
  double @Nullable [] estimationBound();

  /** Forgets all earlier measurements. */
  void reset();
}
