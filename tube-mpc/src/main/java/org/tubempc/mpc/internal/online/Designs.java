package org.tubempc.mpc.internal.online;

/** The control thread's view of updates: the design in force, and one that waits to take over. */
public final class Designs {
  private final Mailbox mailbox;
  private Revision active;
  private Revision other;
  private boolean pending;
  private boolean covered = true;

  /** Starts with the updater's first design in force. */
  public Designs(Updater updater) {
    mailbox = updater.mailbox;
    active = mailbox.readerBuffer(0);
    other = mailbox.readerBuffer(1);
  }

  /** Takes in the latest update, if there is a new one. */
  public boolean receive() {
    if (!mailbox.hasUnread()) {
      return false;
    }
    other = mailbox.take(other);
    pending = true;
    if (other.designNumber == active.designNumber) {
      switchOver();
    } else {
      covered =
          !other.rejected
              && other.tube.limits == active.tube.limits
              && active.tube.uncertainty.covers(other.announced);
    }
    return true;
  }

  /** Puts the waiting design in force. */
  public void switchOver() {
    Revision old = active;
    active = other;
    other = old;
    pending = false;
    covered = !active.rejected;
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

  /** Returns whether the design in force holds for the uncertainty and limits last received. */
  public boolean isCovered() {
    return covered;
  }
}
