package org.tubempc.mpc.internal.online;

import org.jspecify.annotations.Nullable;

/**
 * Turns what is measured into the state to plan from, and notices when W was wrong. All of it is in
 * the user's units.
 */
public interface Sensing {
  /** Returns the length of a measurement. */
  int measurementLength();

  /** Returns whether a step can be taken. */
  boolean isReady();

  /** Accounts for the step that has just ended, and writes the state. */
  void advance(double[] measurement, double[] state);

  /**
   * Returns what the measurement added to the prediction, if there was one. The array is its own.
   */
  double @Nullable [] surprise();

  /** Writes a box that holds the true state less that estimate, as a design sees it. */
  void encloseError(Revision revision, double[] lower, double[] upper);

  /** Once the next step has begun, returns whether the announced uncertainty was seen exceeded. */
  boolean sawExcess(double[] measurement);

  /** Returns whether what is known of the true state can still be relied on. */
  boolean isSound();

  /** Says why it cannot, in words. */
  String whyUnsound();

  /** Says what the last excess was, in words. */
  String describeExcess();

  /** Takes in the update that is unread. */
  void receiveUpdate();

  /** Returns how much of a design's tube the estimation error may take, if any. */
  double @Nullable [] takenByEstimate(Revision revision);

  /** Forgets all earlier measurements. */
  void reset();
}
