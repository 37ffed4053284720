package org.tubempc.simulator.internal.run;

import org.tubempc.simulator.internal.event.Change;

/** One thread's true plant or network, with its controllers. */
interface SimulatedSystem {
  /** Puts everything back to the start of a run, and returns the loops. */
  ClosedLoop[] start();

  /** Applies an event. Returns why it was rejected, or an empty string. */
  String apply(Change change);

  /** Draws the disturbances and sets each plant's next state, once all inputs are known. */
  void move();

  /** Returns the gap of the tube last accepted, or NaN if there is no single one. */
  default double gap() {
    return Double.NaN;
  }
}
