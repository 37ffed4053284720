package org.tubempc.mpc;

import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.design.Rejection;

/** Whether an online update was accepted, and if not, why. Immutable. */
public final class UpdateResult {
  static final UpdateResult ACCEPTED = new UpdateResult(null);

  private final @Nullable Rejection rejection;

  private UpdateResult(@Nullable Rejection rejection) {
    this.rejection = rejection;
  }

  static UpdateResult of(@Nullable Rejection rejection) {
    return rejection == null ? ACCEPTED : new UpdateResult(rejection);
  }

  /** Returns whether the update was accepted. */
  public boolean accepted() {
    return rejection == null;
  }

  /** Returns why it was rejected, or an empty string. */
  public String reason() {
    return rejection == null ? "" : rejection.reason();
  }

  /** Returns the limit that has no room left, if that is why it was rejected. */
  public Optional<String> limit() {
    return Optional.ofNullable(rejection).map(Rejection::limit);
  }

  /** Returns how much more room that limit would need, in its own units. */
  public OptionalDouble shortfall() {
    return rejection == null || rejection.limit() == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(rejection.shortfall());
  }

  /** Returns the largest factor on W, about the origin, that would fit; 0 if none does. */
  public OptionalDouble largestScale() {
    return rejection == null || rejection.limit() == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(rejection.largestScale());
  }

  @Override
  public String toString() {
    return accepted() ? "accepted" : "rejected: " + reason();
  }
}
