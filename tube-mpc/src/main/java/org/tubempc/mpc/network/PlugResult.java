package org.tubempc.mpc.network;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Whether a request to plug or unplug was accepted, and if not, why. Immutable. */
public final class PlugResult {
  static final PlugResult ACCEPTED = new PlugResult(null, "");

  private final @Nullable String subsystem;
  private final String reason;

  PlugResult(@Nullable String subsystem, String reason) {
    this.subsystem = subsystem;
    this.reason = reason;
  }

  /** Returns whether the request was accepted. */
  public boolean accepted() {
    return subsystem == null;
  }

  /** Returns why it was rejected, naming the subsystem and the limit, or an empty string. */
  public String reason() {
    return reason;
  }

  /** Returns the subsystem that stood in the way. */
  public Optional<String> subsystem() {
    return Optional.ofNullable(subsystem);
  }

  @Override
  public String toString() {
    return accepted() ? "accepted" : "rejected: " + reason;
  }
}
