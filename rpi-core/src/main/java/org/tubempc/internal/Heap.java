package org.tubempc.internal;

import org.tubempc.InvalidInputException;

/** Says that a problem does not fit the heap before the work on it starts. */
public final class Heap {
  private Heap() {}

  /** Returns the most bytes that Java may use. */
  public static long size() {
    return Runtime.getRuntime().maxMemory();
  }

  /**
   * Requires a heap of so many bytes.
   *
   * @param remedy what else may help, as the end of a sentence
   */
  public static void require(double bytes, String what, String remedy) {
    if (bytes > size()) {
      throw new InvalidInputException(
          "heap",
          Text.format(
              "%s needs about %d MB or more, but Java may use only %d MB. Raise that with -Xmx, or %s",
              what, (long) Math.ceil(bytes / (1 << 20)), size() >> 20, remedy));
    }
  }
}
