package org.tubempc.simulator;

import org.jspecify.annotations.Nullable;

/** A controller of your own, whose inputs go through the safety filter of a simulation. */
@FunctionalInterface
public interface Pilot {
  /**
   * Returns the input that it wants, or null to leave this step to the MPC. It must not change or
   * keep the arrays.
   *
   * @param step counted from 0 in each run
   * @param state x, or under output feedback its estimate
   * @param measurement what the controller measures: x, or under output feedback y
   */
  double @Nullable [] wanted(int step, double[] state, double[] measurement);
}
