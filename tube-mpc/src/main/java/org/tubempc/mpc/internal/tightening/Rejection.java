package org.tubempc.mpc.internal.tightening;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.model.Limit;

/**
 * Why no design was made.
 *
 * @param limit the limit that has no room, or null for any other reason
 */
public record Rejection(
    String reason, @Nullable String limit, double shortfall, double largestScale) {
  /** Returns a rejection that no single limit is the cause of. */
  public static Rejection because(String reason) {
    return new Rejection(reason, null, 0, 0);
  }

  static Rejection noRoom(Limit limit, double margin, double shortfall, double largestScale) {
    String problem =
        Text.format(
            "the limit %s has no room left: the tube takes %s of it, which is %s too much",
            limit.name(), Text.number(margin), Text.number(shortfall));
    // Rounding down keeps the printed scale one that fits.
    String remedy =
        largestScale > 0
            ? "W would fit if scaled by " + Text.number(largestScale * (1 - 1e-5)) + " or less"
            : "No scale of W would fit, as there is no steady state to aim at strictly inside the limits";
    return new Rejection(problem + ". " + remedy, limit.name(), shortfall, largestScale);
  }
}
