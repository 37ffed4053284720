package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.design.model.Observer;

/** The control thread's view of updates: the design in force, and one that waits to take over. */
final class HandOver {
  private final Mailbox mailbox;
  private Update active;

  /** The one in force too, until the first update. */
  private Update other;

  private boolean pending;

  /** Whether the design in force covers the waiting one, which is worked out when first needed. */
  private @Nullable Boolean covered;

  HandOver(Mailbox mailbox) {
    this.mailbox = mailbox;
    active = mailbox.first();
    other = active;
  }

  /** Takes in the update that is unread, and returns whether there was one. */
  boolean receive() {
    if (!mailbox.hasUnread()) {
      return false;
    }
    other = mailbox.take(other == active ? null : other);
    pending = true;
    covered = null;
    // A rejection comes with the design that was there before.
    if (other.number == active.number) {
      switchOver();
    }
    return true;
  }

  /** Puts the waiting design in force. */
  void switchOver() {
    Update old = active;
    active = other;
    other = old;
    pending = false;
  }

  Update active() {
    return active;
  }

  /** Returns the waiting design, or else the one in force. */
  Update newest() {
    return pending ? other : active;
  }

  /** Returns whether a design that was received waits to take over. */
  boolean isPending() {
    return pending;
  }

  boolean hasUnread() {
    return mailbox.hasUnread();
  }

  /**
   * Returns whether the design in force holds for the plant, uncertainty and limits last received.
   * Its weights do not matter.
   */
  boolean isCovered() {
    if (!pending) {
      return active.rejection == null;
    }
    if (covered == null) {
      covered =
          other.rejection == null
              && other.isWithinPlantAndLimitsOf(active)
              && Arrays.deepEquals(observerGain(other), observerGain(active))
              && active.design.covers(other.announced);
    }
    return covered;
  }

  /** The newest observer acts at once, and a tube holds only under its own. */
  private static double @Nullable [][] observerGain(Update update) {
    Observer observer = update.design.structure().error().observer();
    return observer == null ? null : observer.gain();
  }
}
