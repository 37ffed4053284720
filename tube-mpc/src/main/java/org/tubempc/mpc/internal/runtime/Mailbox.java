package org.tubempc.mpc.internal.runtime;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Passes updates from the updating thread to the control thread. Neither waits, and nothing is
 * allocated: each side swaps a buffer of its own for the one in the middle.
 */
final class Mailbox {
  private static final int UNREAD = 4;
  private static final int FIRST = 2;
  private static final int SPARE = 3;

  /** The middle one, the writer's, and the control thread's two. */
  private final Update[] buffers = new Update[4];

  private final AtomicInteger middle = new AtomicInteger(0);
  private int writing = 1;

  Mailbox(Update first) {
    buffers[FIRST] = first;
  }

  /** Makes the other buffers. The updating thread must call this before it first posts. */
  void open(Supplier<Update> newBuffer) {
    for (int i = 0; i < buffers.length; i++) {
      if (i != FIRST) {
        buffers[i] = newBuffer.get();
      }
    }
  }

  /** Returns the buffer that is in force at the start. */
  Update first() {
    return buffers[FIRST];
  }

  /** Posts a copy of an update, in place of any that is still unread. */
  void post(Update update) {
    buffers[writing].copyFrom(update);
    writing = middle.getAndSet(writing | UNREAD) & ~UNREAD;
  }

  boolean hasUnread() {
    return middle.get() >= UNREAD;
  }

  /**
   * Returns the unread update, and takes a buffer that the caller has done with. The first time it
   * has none.
   */
  Update take(@Nullable Update spare) {
    int index = spare == null ? SPARE : 0;
    while (spare != null && buffers[index] != spare) {
      index++;
    }
    return buffers[middle.getAndSet(index) & ~UNREAD];
  }
}
