package org.tubempc.simulator.internal.event;

import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.sets.ConvexSet;

/** What an event can change about the simulated plant, whatever the controller is told. */
public interface TruePlant {
  /** Sets where w really comes from. */
  void drawDisturbanceFrom(ConvexSet set);

  /** Sets where the measurement noise really comes from. */
  void drawNoiseFrom(ConvexSet set);

  /** Replaces the model that the plant follows. */
  void become(LinearSystem system);

  /** Returns the limits that the controller last accepted in this run. */
  Limits limits();

  /** Sets the limits that the plant is judged by. */
  void judgeBy(Limits limits);

  /** Sets the weights by which the cost of a run is summed. */
  void weighBy(double[][] q, double[][] r);

  /** Returns where signals go. */
  Signals signals();
}
