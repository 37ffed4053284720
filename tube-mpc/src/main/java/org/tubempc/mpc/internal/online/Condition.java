package org.tubempc.mpc.internal.online;

/**
 * What must hold for a step to be guaranteed. They are tested in this order, and the first that
 * fails is the reason that the step gives.
 */
public enum Condition {
  /** A verified plan starts from this state. */
  HAS_PLAN,
  /** The plant, W and noise that were last announced have a design. */
  UPDATE_ACCEPTED,
  /** The design in force holds for all that was last announced. */
  UPDATE_IN_FORCE,
  /** The true state is known: it is measured, or the estimation error is bounded. */
  STATE_BOUNDED,
  /** The measured disturbance is in its range. */
  MEASURED_IN_RANGE,

  /** The limits hold until the inputs on their way have acted. */
  SAFE_DURING_DELAY
}
