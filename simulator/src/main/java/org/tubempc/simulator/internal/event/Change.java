package org.tubempc.simulator.internal.event;

import java.util.Optional;
import org.tubempc.sets.ConvexSet;

/** What happens at an event. Immutable. */
public sealed interface Change permits PlantChange, PlugRequest, SubsystemSignal {
  /** Returns the change in a few words. */
  String description();

  /** Returns whether it asks for a new design, so that its time counts as an update's. */
  default boolean redesigns() {
    return true;
  }

  /** Returns whether the controller is told of it. */
  default boolean isAnnounced() {
    return true;
  }

  /** Returns whether it is a table over time, which a run may renew at every step. */
  default boolean isWindow() {
    return false;
  }

  /** Returns whether it puts prices on the inputs. */
  default boolean hasPrices() {
    return false;
  }

  /** Returns the set that points are drawn from after it, if it has one. */
  default Optional<ConvexSet> drawnSet() {
    return Optional.empty();
  }

  /** Returns the subsystem that it is about, if any. */
  default Optional<String> subsystem() {
    return Optional.empty();
  }
}
