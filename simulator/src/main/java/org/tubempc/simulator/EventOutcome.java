package org.tubempc.simulator;

import org.tubempc.simulator.internal.event.ChangeOutcome;

/** What became of an event. Immutable. */
public final class EventOutcome {
  private final Event event;
  private final ChangeOutcome outcome;

  EventOutcome(Event event, ChangeOutcome outcome) {
    this.event = event;
    this.outcome = outcome;
  }

  /** Returns the event. */
  public Event event() {
    return event;
  }

  /** Returns whether it was accepted. */
  public boolean accepted() {
    return reason().isEmpty();
  }

  /** Returns why it was rejected, or an empty string. */
  public String reason() {
    return outcome.reason();
  }

  @Override
  public String toString() {
    return outcome.toString();
  }
}
