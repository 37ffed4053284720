package org.tubempc.simulator.internal.report;

import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/** The range of one quantity that its charts show. */
record ViewWindow(double low, double high) {
  static final ViewWindow ALL = new ViewWindow(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /** A limit this many times further off than all that happens stands for no limit. */
  private static final double FAR = 1e4;

  /** Returns the range of some values, which is never a point. */
  static ViewWindow around(DoubleStream values) {
    DoubleSummaryStatistics seen = values.filter(Double::isFinite).summaryStatistics();
    double low = seen.getCount() == 0 ? 0 : seen.getMin();
    double high = seen.getCount() == 0 ? 0 : seen.getMax();
    double size = Math.max(Math.abs(low), Math.abs(high));
    double pad = high - low > 1e-6 * size ? 0 : size == 0 ? 1 : 0.01 * size;
    return new ViewWindow(low - pad, high + pad);
  }

  /** Returns this range with the limits that are near enough to show. */
  ViewWindow with(DoubleStream limits) {
    double reach = FAR * (high - low);
    return around(
        DoubleStream.concat(
            DoubleStream.of(low, high),
            limits.filter(limit -> limit >= low - reach && limit <= high + reach)));
  }

  /** Returns this range with its own width added on both sides. */
  ViewWindow widened() {
    return new ViewWindow(2 * low - high, 2 * high - low);
  }

  /** Returns the two bounds of a set's coordinate. One beyond this range counts as none. */
  double[] boundsOf(ConvexSet set, int coordinate) {
    double lower = ConvexSets.lower(set, coordinate);
    double upper = ConvexSets.upper(set, coordinate);
    return new double[] {
      lower < low ? Double.NEGATIVE_INFINITY : lower,
      upper > high ? Double.POSITIVE_INFINITY : upper
    };
  }

  double[] toArray() {
    return new double[] {low, high};
  }
}
