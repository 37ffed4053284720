package org.tubempc.mpc.internal.runtime;

import org.jspecify.annotations.Nullable;

/**
 * Turns what is measured into the state to plan from, and notices when W was wrong. All of it is in
 * the user's units.
 */
sealed interface Estimator permits StateMonitor, StateObserver {
  /**
   * Writes the state, and returns whether the measurement shows that W or the noise was exceeded.
   */
  boolean measure(double[] measurement, double[] state);

  /** Says in words what that alarm was. */
  String describeAlarm();

  /**
   * Returns what the measurement added to the prediction, if there was one. The array is its own.
   */
  double @Nullable [] innovation();

  /** Returns whether the true state is known to be near the estimate. */
  default boolean isBounded() {
    return true;
  }

  /** Says in words why it is not. */
  default String whyUnbounded() {
    return "";
  }

  /** Writes a box that holds the true state less the estimate, as a design sees it. */
  void encloseError(Update update, double[] lower, double[] upper);

  /** Moves on over the step that has been taken, under what was announced for it. */
  void finishStep(boolean guaranteed);

  /** Goes on with a design that has just been received. */
  default void follow(Update newest) {}

  /** Forgets all earlier measurements. */
  void reset();
}
