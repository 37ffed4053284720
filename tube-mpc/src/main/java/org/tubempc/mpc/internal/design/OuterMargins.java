package org.tubempc.mpc.internal.design;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.MeasuredDisturbance;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.rpi.SupportTable;
import org.tubempc.sets.ConvexSet;

/**
 * What each limit loses besides the tube: to the disturbances that act while an input is on its
 * way, and to the feed-forward of a measured one. Immutable.
 */
public final class OuterMargins {
  private final int delay;
  private final int count;

  /** For each step of the delay and each limit, the row F A^i. */
  private final double[][] rows;

  private final @Nullable SupportTable table;

  /** By steps gone, from none to the whole delay, and by limit: what d can have done. */
  private final double[] ofMeasured;

  private final double[] ofFeedforward;
  private final double[] credit;

  /** Tabulates all that no W changes. */
  public OuterMargins(Model model, LimitTable limits) {
    Plant plant = model.plant();
    delay = plant.delay();
    count = limits.count();
    rows = new double[delay * count][];
    for (int k = 0; k < rows.length; k++) {
      rows[k] =
          k < count
              ? Arrays.copyOf(limits.get(k).onState(), plant.states())
              : Matrices.times(rows[k - count], plant.a());
    }
    table = rows.length == 0 ? null : SupportTable.of(rows);
    ofMeasured = new double[rows.length + count];
    ofFeedforward = new double[count];
    credit = new double[count];
    Arrays.setAll(credit, limits::credit);
    Feedforward feedforward = model.feedforward();
    if (feedforward != null) {
      MeasuredDisturbance measured = feedforward.measured();
      for (int k = 0; k < rows.length; k++) {
        ofMeasured[k + count] =
            ofMeasured[k]
                + measured.centeredRange().support(Matrices.times(rows[k], measured.effect()));
      }
      Arrays.setAll(ofFeedforward, i -> takenBy(feedforward, limits.get(i)));
    }
  }

  private static double takenBy(Feedforward feedforward, Limit limit) {
    double[] row = Matrices.times(limit.onInput(), feedforward.gain());
    ConvexSet centeredRange = feedforward.measured().centeredRange();
    return centeredRange.support(row)
        + (limit.quantity() == Quantity.INPUT_RATE
            ? centeredRange.support(Vectors.negated(row))
            : 0);
  }

  /** Returns room for what {@link #measure} writes. */
  public double[] newSupports() {
    return new double[rows.length];
  }

  /** Writes how far W pushes each limit at each step of the delay. */
  public void measure(ConvexSet disturbance, double[] supports) {
    if (table != null) {
      table.measure(disturbance, supports);
    }
  }

  /** Returns the sum of those pushes on a limit, over the first steps. */
  public double ofDisturbance(double[] supports, int steps, int limit) {
    double sum = 0;
    for (int step = 0; step < steps; step++) {
      sum += supports[step * count + limit];
    }
    return sum;
  }

  /** Returns what the measured disturbance can have done to a limit in those steps. */
  public double ofMeasured(int steps, int limit) {
    return ofMeasured[steps * count + limit];
  }

  /** Returns all that a limit loses whatever W is, less its {@link LimitTable#credit}. */
  public double fixed(int limit) {
    return ofMeasured(delay, limit) + ofFeedforward[limit] - credit[limit];
  }

  /** Returns F A^step of a limit, for a step before the end of the delay. The array is shared. */
  public double[] row(int step, int limit) {
    return rows[step * count + limit];
  }
}
