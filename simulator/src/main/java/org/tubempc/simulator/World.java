package org.tubempc.simulator;

/** One thread's plants and controllers. */
interface World {
  /** Puts everything back to the start of a run, and returns the plants. */
  Unit[] start();

  /** Applies an event. Returns why it was rejected, or an empty string. */
  String apply(Event event);

  /** Draws the disturbances and sets each plant's next state, once all inputs are known. */
  void move();
}
