package org.tubempc.simulator.internal.event;

import java.util.Optional;
import org.tubempc.sets.ConvexSet;

/** A signal to one subsystem of a network. */
public record SubsystemSignal(String name, Signal signal) implements Change {
  @Override
  public String description() {
    return name + ": " + signal.description();
  }

  @Override
  public boolean redesigns() {
    return false;
  }

  @Override
  public boolean isWindow() {
    return signal.isWindow();
  }

  @Override
  public boolean isAnnounced() {
    return signal.isAnnounced();
  }

  @Override
  public boolean hasPrices() {
    return signal.hasPrices();
  }

  @Override
  public Optional<ConvexSet> drawnSet() {
    return signal.drawnSet();
  }

  @Override
  public Optional<String> subsystem() {
    return Optional.of(name);
  }
}
