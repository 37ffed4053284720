package org.tubempc.simulator.internal.event;

import org.tubempc.internal.Text;

/**
 * What became of an event.
 *
 * @param reason why it was rejected, or an empty string
 * @param gap that of the tube that it led to, or NaN if it made no new tube for a single plant
 */
public record ChangeOutcome(ScheduledChange event, String reason, double gap) {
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
    if (!event.change().isAnnounced()) {
      return "step " + step() + ": " + description();
    }
    return "step "
        + step()
        + ": "
        + description()
        + (reason.isEmpty()
            ? ", accepted" + (Double.isNaN(gap) ? "" : Text.format(", gap %.2f %%", 100 * gap))
            : ", rejected: " + reason);
  }
}
