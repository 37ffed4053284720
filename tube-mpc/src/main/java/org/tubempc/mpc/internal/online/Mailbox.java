package org.tubempc.mpc.internal.online;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * Passes revisions from the updating thread to the control thread. Neither waits, and nothing is
 * allocated: each side swaps a buffer of its own for the one in the middle.
 */
final class Mailbox {
  private static final int UNREAD = 4;

  /** The middle one, the writer's, and the control thread's two. */
  private final Revision[] buffers = new Revision[4];

  private final AtomicInteger middle = new AtomicInteger(0);
  private int writing = 1;

  Mailbox(Revision first) {
    for (int i = 0; i < buffers.length; i++) {
      buffers[i] = new Revision(first.design, first.planner, first.bound);
    }
  }

  /** Returns one of the two buffers that the control thread owns at the start. */
  Revision readerBuffer(int which) {
    return buffers[2 + which];
  }

  /** Posts a copy of a revision, in place of any that is still unread. */
  void post(Revision revision) {
    buffers[writing].copyFrom(revision);
    writing = middle.getAndSet(writing | UNREAD) & ~UNREAD;
  }

  boolean hasUnread() {
    return middle.get() >= UNREAD;
  }

  /** Returns the unread revision, and takes a buffer that the caller has done with. */
  Revision take(Revision spare) {
    int index = 0;
    while (buffers[index] != spare) {
      index++;
    }
    return buffers[middle.getAndSet(index) & ~UNREAD];
  }
}
