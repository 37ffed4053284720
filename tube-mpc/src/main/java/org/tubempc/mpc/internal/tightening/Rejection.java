package org.tubempc.mpc.internal.tightening;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.limits.Limit;

/**
 * Why no design was made.
 *
 * @param limit the limit that has no room, or null for any other reason
 */
public record Rejection(
    String reason, @Nullable String limit, double shortfall, double largestScale)
    implements Attempt {
  /** Returns a rejection that no single limit is the cause of. */
  public static Rejection because(NoSolutionException failure) {
    return new Rejection(String.valueOf(failure.getMessage()), null, 0, 0);
  }

  static Rejection noRoom(
      Limit limit, double margin, double shortfall, double largestScale, String remedy) {
    return new Rejection(
        Text.format(
            "the limit %s has no room left: the tube takes %s of it, which is %s too much. %s",
            limit.name(), Text.number(margin), Text.number(shortfall), remedy),
        limit.name(),
        shortfall,
        largestScale);
  }
}
