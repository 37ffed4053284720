package org.tubempc.simulator.internal.event;

/**
 * What became of an event.
 *
 * @param reason why it was rejected, or an empty string
 */
public record ChangeOutcome(ScheduledChange event, String reason) {
  /** Returns the step of the event. */
  public int step() {
    return event.step();
  }

  /** Returns the event in a few words. */
  public String description() {
    return event.change().description();
  }

  @Override
  public String toString() {
    return "step "
        + step()
        + ": "
        + description()
        + (reason.isEmpty() ? ", accepted" : ", rejected: " + reason);
  }
}
