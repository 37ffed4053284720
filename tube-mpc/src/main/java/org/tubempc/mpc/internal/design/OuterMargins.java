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
 * The tightening of each limit besides the tube's: for the disturbances during an input delay, and
 * for the feed-forward of a measured disturbance. Immutable.
 */
public final class OuterMargins {
  private final int delay;
  private final int count;

  /** For each step of the delay and each limit, the row F A^i. */
  private final double[][] rows;

  private final @Nullable SupportTable table;

  /** By step k from 0 to D, and by limit: the sum over i &lt; k of d's support along F A^i E. */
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

  /** Returns an array for {@link #measure} to write to. */
  public double[] newSupports() {
    return new double[rows.length];
  }

  /** Writes the support of W along F A^i, for each step i of the delay and each limit. */
  public void measure(ConvexSet disturbance, double[] supports) {
    if (table != null) {
      table.measure(disturbance, supports);
    }
  }

  /** Returns the sum of those supports for a limit, over the first steps. */
  public double ofDisturbance(double[] supports, int steps, int limit) {
    double sum = 0;
    for (int step = 0; step < steps; step++) {
      sum += supports[step * count + limit];
    }
    return sum;
  }

  /** Returns the sum of the measured disturbance's supports for a limit, over the first steps. */
  public double ofMeasured(int steps, int limit) {
    return ofMeasured[steps * count + limit];
  }

  /** Returns the tightening that does not depend on W, less the {@link LimitTable#credit}. */
  public double fixed(int limit) {
    return ofMeasured(delay, limit) + ofFeedforward[limit] - credit[limit];
  }

  /** Returns F A^step of a limit, for a step before the end of the delay. The array is shared. */
  public double[] row(int step, int limit) {
    return rows[step * count + limit];
  }
}
