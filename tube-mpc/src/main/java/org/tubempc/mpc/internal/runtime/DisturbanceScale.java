package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Membership;

/** The least t >= 0 for which a disturbance w lies in tW: the gauge function of W. */
final class DisturbanceScale {
  /** Beyond this multiple, rounding hides whether w is in a flat W's plane. */
  private static final double LARGEST = 1e9;

  private static final double PRECISION = 1e-10;

  private DisturbanceScale() {}

  /**
   * Returns t, or nothing if no multiple of W holds w.
   *
   * @param slack by how much rounding may have moved each entry of w
   */
  static OptionalDouble of(Uncertainty uncertainty, double[] w, double[] slack) {
    return uncertainty.isBox() ? ofBox(uncertainty, w, slack) : bisect(uncertainty, w, slack);
  }

  // Each side is one inequality, value <= t * bound, which limits t from below or from above.
  private static OptionalDouble ofBox(Uncertainty box, double[] w, double[] slack) {
    double least = 0;
    double most = Double.POSITIVE_INFINITY;
    for (int side = 0; side < 2 * w.length; side++) {
      int j = side / 2;
      double value = side % 2 == 0 ? w[j] : -w[j];
      double bound = side % 2 == 0 ? box.upper(j) : -box.lower(j);
      if (bound > 0) {
        least = Math.max(least, value / bound);
      } else if (bound < 0) {
        most = Math.min(most, (value - slack[j]) / bound);
      } else if (value > slack[j]) {
        return OptionalDouble.empty();
      }
    }
    return least <= most ? OptionalDouble.of(least) : OptionalDouble.empty();
  }

  /**
   * Returns the hull of W and the origin, which has the same gauge, and whose multiples are nested.
   */
  static ConvexSet withOrigin(ConvexSet set) {
    return new HullWithOrigin(set);
  }

  private static OptionalDouble bisect(Uncertainty uncertainty, double[] w, double[] slack) {
    ConvexSet hull = withOrigin(uncertainty.disturbance());
    var membership = new Membership(w.length);
    return least(
        t -> !membership.isOutside(hull, Vectors.scaled(1 / t, w), Vectors.scaled(1 / t, slack)));
  }

  /** Returns the least multiple from which a test holds, if it does for any. */
  static OptionalDouble least(DoublePredicate holds) {
    double enough = 1;
    while (!holds.test(enough)) {
      enough *= 2;
      if (enough > LARGEST) {
        return OptionalDouble.empty();
      }
    }
    double tooSmall = 0;
    while (enough - tooSmall > PRECISION * Math.max(1, enough)) {
      double middle = (tooSmall + enough) / 2;
      if (holds.test(middle)) {
        enough = middle;
      } else {
        tooSmall = middle;
      }
    }
    return OptionalDouble.of(tooSmall == 0 ? 0 : enough);
  }

  private record HullWithOrigin(ConvexSet set) implements ConvexSet {
    @Override
    public int dimension() {
      return set.dimension();
    }

    @Override
    public double support(double[] direction) {
      return Math.max(0, set.support(direction));
    }

    @Override
    public void supportPoint(double[] direction, double[] point) {
      set.supportPoint(direction.clone(), point);
      if (Vectors.dot(direction, point) < 0) {
        Arrays.fill(point, 0);
      }
    }
  }
}
