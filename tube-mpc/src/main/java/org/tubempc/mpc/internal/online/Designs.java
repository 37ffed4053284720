package org.tubempc.mpc.internal.online;

import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tube.Uncertainty;

/** The control thread's view of updates: the design in force, and one that waits to take over. */
public final class Designs {
  private final Mailbox mailbox;

  /** What was announced when the present step began. */
  private final Uncertainty acting;

  private Plant actingPlant;

  /** What was announced when the step before it began, if that was something else. */
  private final Uncertainty replaced;

  private boolean wasReplaced;
  private Revision active;

  /** The one in force too, until the first update. */
  private Revision other;

  private boolean pending;
  private boolean actingIsStale;
  private boolean coverIsKnown;
  private boolean covered;

  /** Starts with the updater's first design in force. */
  public Designs(Updater updater) {
    mailbox = updater.mailbox;
    active = mailbox.first();
    other = active;
    acting = active.announced.copy();
    replaced = acting.copy();
    actingPlant = active.plant;
  }

  /** Takes in the update that is unread. */
  void receive() {
    other = mailbox.take(other == active ? null : other);
    pending = true;
    actingIsStale = true;
    coverIsKnown = false;
    if (other.designNumber == active.designNumber) {
      switchOver();
    }
  }

  /** Notes that a step begins, during which all that has been received holds. */
  public void beginStep() {
    wasReplaced = actingIsStale;
    if (actingIsStale) {
      replaced.copyFrom(acting);
      acting.copyFrom(newest().announced);
      actingPlant = newest().plant;
      actingIsStale = false;
    }
  }

  Uncertainty acting() {
    return acting;
  }

  /** Returns the uncertainty during the step before the present one. */
  Uncertainty actedBefore() {
    return wasReplaced ? replaced : acting;
  }

  Plant actingPlant() {
    return actingPlant;
  }

  /** Puts the waiting design in force. */
  public void switchOver() {
    Revision old = active;
    active = other;
    other = old;
    pending = false;
  }

  /** Returns the design in force. */
  public Revision active() {
    return active;
  }

  /** Returns the waiting design, or else the one in force. */
  public Revision newest() {
    return pending ? other : active;
  }

  /** Returns whether a design that was received waits to take over. */
  public boolean isPending() {
    return pending;
  }

  /** Returns whether an update has been posted but not received. */
  public boolean hasUnread() {
    return mailbox.hasUnread();
  }

  /**
   * Returns whether the design in force holds for the plant, uncertainty and limits last received.
   */
  public boolean isCovered() {
    if (!pending) {
      return active.rejection == null;
    }
    if (!coverIsKnown) {
      covered =
          other.rejection == null
              && other.design.limits() == active.design.limits()
              && active.design.covers(other.announced);
      coverIsKnown = true;
    }
    return covered;
  }
}
