package org.tubempc.rpi;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;

/** An invariant set, or the reason why there is none. Immutable. */
public final class RpiResult {
  private final @Nullable RpiSet set;
  private final String reason;

  RpiResult(@Nullable RpiSet set, String reason) {
    this.set = set;
    this.reason = reason;
  }

  /** Returns whether a set was found. */
  public boolean exists() {
    return set != null;
  }

  /**
   * Returns the set.
   *
   * @throws NoSolutionException with the {@link #reason}, if there is none
   */
  public RpiSet set() {
    if (set == null) {
      throw new NoSolutionException(reason);
    }
    return set;
  }

  /** Returns why there is no set and what to try, or an empty string if there is one. */
  public String reason() {
    return reason;
  }

  @Override
  public String toString() {
    return set == null ? reason : set.toString();
  }
}
