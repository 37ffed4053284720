package org.tubempc.mpc.internal.design.model;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.MinkowskiSum;

/**
 * A disturbance d that is measured, and may jump anywhere in its range. Its arrays are shared, and
 * never changed.
 *
 * @param effect E
 * @param center a point in the middle of the range
 * @param centeredRange the range less that centre
 * @param rounding how far outside the range each entry of d may be by rounding alone
 * @param forecastError if d is announced ahead instead, the set of its true value less that. The
 *     range is then the point 0.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record MeasuredDisturbance(
    double[][] effect,
    ConvexSet range,
    double[] center,
    ConvexSet centeredRange,
    double[] rounding,
    @Nullable ConvexSet forecastError) {
  private static final double ROUNDING = 1e-12;

  /** Finds the centre of a bounded range. */
  public static MeasuredDisturbance of(double[][] effect, ConvexSet range) {
    Box box = range.boundingBox();
    double[] middle = Vectors.scaled(0.5, Vectors.plus(box.lower(), box.upper()));
    double[] center = range.contains(middle) ? middle : meanOfExtremes(range);
    double[] back = Vectors.negated(center);
    ConvexSet centeredRange =
        range instanceof Box
            ? Box.of(Vectors.plus(box.lower(), back), Vectors.plus(box.upper(), back))
            : MinkowskiSum.of(range, Box.of(back, back));
    double[] size = Vectors.plus(Vectors.abs(box.lower()), Vectors.abs(box.upper()));
    return new MeasuredDisturbance(
        effect, range, center, centeredRange, Vectors.scaled(ROUNDING, size), null);
  }

  /** Returns a disturbance that is announced ahead, and starts at 0. */
  public static MeasuredDisturbance forecast(double[][] effect, ConvexSet error) {
    double[] zero = new double[error.dimension()];
    return new MeasuredDisturbance(
        effect, Box.symmetric(zero), zero, Box.symmetric(zero), zero, error);
  }

  /** Returns the same d with another E. */
  MeasuredDisturbance withEffect(double[][] other) {
    return new MeasuredDisturbance(other, range, center, centeredRange, rounding, forecastError);
  }

  // From three dimensions on, a set can miss the middle of its bounding box.
  private static double[] meanOfExtremes(ConvexSet range) {
    int count = range.dimension();
    double[] mean = new double[count];
    double[] point = new double[count];
    for (int k = 0; k < 2 * count; k++) {
      range.supportPoint(Vectors.axis(count, k / 2, k % 2 == 0 ? 1 : -1), point);
      Vectors.addScaled(0.5 / count, point, mean);
    }
    return mean;
  }
}
