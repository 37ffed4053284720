package org.tubempc.simulator;

/** What became of an event. Immutable. */
public final class EventOutcome {
  private final Event event;
  private final String reason;

  EventOutcome(Event event, String reason) {
    this.event = event;
    this.reason = reason;
  }

  /** Returns the event. */
  public Event event() {
    return event;
  }

  /** Returns whether it was accepted. */
  public boolean accepted() {
    return reason.isEmpty();
  }

  /** Returns why it was rejected, or an empty string. */
  public String reason() {
    return reason;
  }

  @Override
  public String toString() {
    return "step "
        + event.step()
        + ": "
        + event
        + (accepted() ? ", accepted" : ", rejected: " + reason);
  }
}
