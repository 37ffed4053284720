package org.tubempc.mpc.internal.design.gain;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoublePredicate;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;

/**
 * The scales s of the models' error in a search for the gain. For one gain, limit i holds under a
 * multiple m of W if m a_i + T_i s &lt;= room_i, where a limit on a model's error has its scale
 * added to its room.
 */
final class ScaleVariables {
  private static final double PRECISION = 1e-6;
  private static final double ENDLESS = 1e30;

  private final LimitTable limits;
  private final int count;
  private final double[] ofDisturbance;
  private final double[] room;

  /** T less the scale's own part, and then the rows that bound s below. */
  private final double[][] normals;

  ScaleVariables(LimitTable limits, int count) {
    this.limits = limits;
    this.count = count;
    ofDisturbance = new double[limits.hardCount()];
    room = new double[ofDisturbance.length];
    normals = new double[room.length + count][];
    for (int j = 0; j < count; j++) {
      normals[limits.hardCount() + j] = Vectors.axis(count, j, -1);
    }
  }

  /** Takes one limit under a gain. */
  void set(int limit, double fromDisturbance, double[] perScale, double left) {
    ofDisturbance[limit] = fromDisturbance;
    room[limit] = left;
    normals[limit] = perScale.clone();
    if (limits.get(limit).isOnModel()) {
      normals[limit][limits.get(limit).channel()] -= 1;
    }
  }

  /**
   * Returns the least scales above a floor with which every limit holds for a multiple of W, if any
   * do.
   */
  Optional<double[]> least(double multiple, double floor) {
    var rows = new DenseInequalities(normals);
    for (int i = 0; i < normals.length; i++) {
      rows.setBound(i, i < room.length ? room[i] - multiple * ofDisturbance[i] : -floor);
    }
    var kernel = new DualActiveSet(count);
    return kernel.solve(rows) == DualActiveSet.Outcome.OPTIMAL
        ? Optional.of(Arrays.copyOf(kernel.solution(), count))
        : Optional.empty();
  }

  /** Returns the largest multiple for which some do, or 0. */
  double largestMultiple() {
    return largest(multiple -> least(multiple, 0).isPresent());
  }

  /** Returns the highest floor for which some do, or 0. */
  double highestFloor(double multiple) {
    return largest(floor -> least(multiple, floor).isPresent());
  }

  private static double largest(DoublePredicate fits) {
    double fitting = 1 / ENDLESS;
    double failing = ENDLESS;
    if (!fits.test(fitting)) {
      return 0;
    }
    while (failing > (1 + PRECISION) * fitting) {
      double middle = Math.sqrt(fitting * failing);
      if (fits.test(middle)) {
        fitting = middle;
      } else {
        failing = middle;
      }
    }
    return failing == ENDLESS ? Double.POSITIVE_INFINITY : fitting;
  }
}
