package org.tubempc.mpc.internal.design;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Text;

/**
 * Why no design was made.
 *
 * @param limit the limit that has no room, or null for any other reason
 */
public record Rejection(
    String reason,
    @Nullable String limit,
    double shortfall,
    double largestScale,
    double largestSpread)
    implements DesignResult {
  /** A message gives a range if the tube's width is uncertain by more than this share. */
  private static final double LOOSE = 0.01;

  /** Returns a rejection that no single limit is the cause of. */
  public static Rejection because(NoSolutionException failure) {
    return new Rejection(String.valueOf(failure.getMessage()), null, 0, 0, 0);
  }

  /** Says that no scale bounds the models' error. */
  static Rejection ofGrowingError(double largestSpread, String remedy) {
    return new Rejection(
        "the models are at fault: they differ so much that under this tube gain their error feeds"
            + " itself, and no tube holds it. "
            + remedy,
        "the bound on the models' error",
        Double.POSITIVE_INFINITY,
        0,
        largestSpread);
  }

  /**
   * Says which limit of a fitted design has no room, and gives a range if its tube is loose.
   *
   * @param ofScales what the models take of it besides that tube
   */
  public static Rejection noRoom(
      Design design,
      int limit,
      double ofScales,
      double shortfall,
      double largestScale,
      double largestSpread,
      String remedy) {
    String name = design.limits().get(limit).name();
    double margin = design.tightening().margin(limit) + ofScales;
    double excess = design.tube().excess(limit);
    String why =
        design.model().channels().isFixed()
            ? ". With a rigid tube, a measurement or an input delay, the models' error is taken at its largest over the limits"
            : "";
    String reason =
        excess <= LOOSE * (design.tightening().width(limit) - excess)
            ? Text.format(
                "the limit %s has no room left: the tube takes %s of it, which is %s too much. %s",
                name, Text.number(margin), Text.number(shortfall), remedy)
            : Text.format(
                "the limit %s may have no room left: the loop is too slow for its tube to be summed, and"
                    + " the exact tube takes between %s and %s of it. Only the upper bound is safe to"
                    + " use, and that is %s too much. %s. A faster loop or a longer sample time gives a"
                    + " tighter bound",
                name,
                Text.number(margin - excess),
                Text.number(margin),
                Text.number(shortfall),
                remedy);
    return new Rejection(reason + why, name, shortfall, largestScale, largestSpread);
  }
}
