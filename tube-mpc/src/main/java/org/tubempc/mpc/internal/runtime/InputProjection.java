package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.problem.LimitBounds;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;

/** The last thing that happens to every input: it moves to the nearest within its own limits. */
final class InputProjection {
  /** Projecting from afar leaves a rounding error, which the next pass removes. */
  private static final int MOST_PASSES = 20;

  private final Model model;

  private final int[] rowsOfLimits;

  private final DenseInequalities rows;
  private final DualActiveSet kernel;

  /** A planned state, of which these limits read only the previous input. */
  private final double[] state;

  private final double[] wanted;
  private final double[] noNarrowing;

  InputProjection(Structure structure) {
    model = structure.model();
    LimitTable table = structure.limits();
    state = new double[model.planned()];
    wanted = new double[model.inputs()];
    noNarrowing = new double[table.count()];
    rowsOfLimits =
        IntStream.range(0, table.count())
            .filter(i -> table.get(i).isOnInputAlone() && !table.get(i).onLockedInputs())
            .toArray();

    rows =
        new DenseInequalities(
            Arrays.stream(rowsOfLimits)
                .mapToObj(table::get)
                .map(limit -> Matrices.times(limit.onInput(), model.lqr().moveMap()))
                .toArray(double[][]::new));
    kernel = new DualActiveSet(model.inputs());
    kernel.reserve(model.inputs());
  }

  /**
   * Changes an input that is measured from the origin. If the previous one, in the user's units,
   * was far outside, the rate limits give way. A schedule that contradicts the limits gives way
   * before them.
   *
   * @param narrowing what the schedule takes of each limit at this step
   * @return false if the schedule gave way
   */
  boolean project(
      LimitTable table, double[] previous, LimitBounds bounds, double[] narrowing, double[] input) {
    for (int i = model.states(); i < state.length; i++) {
      state[i] = previous[i - model.states()] - model.originState()[i];
    }
    if (isInside(table, input, bounds, narrowing)) {
      return true;
    }
    Vectors.scale(table.resolvableShare(input), input, input);
    Vectors.copy(input, wanted);
    boolean asScheduled = project(table, input, true, narrowing);
    if (!asScheduled && !project(table, input, true, noNarrowing)) {
      project(table, input, false, noNarrowing);
    }
    return asScheduled;
  }

  // Moving a planned input by its tolerance would be a disturbance that no tube allows for.
  private boolean isInside(
      LimitTable table, double[] input, LimitBounds bounds, double[] narrowing) {
    for (int i : rowsOfLimits) {
      Limit limit = table.get(i);
      double value = Vectors.dot(limit.onState(), state) + Vectors.dot(limit.onInput(), input);
      if (!(value
          <= limit.bound()
              - narrowing[i]
              + 2 * Tolerances.LIMIT * bounds.size()[i]
              + limit.rounding())) {
        return false;
      }
    }
    return true;
  }

  private boolean project(LimitTable table, double[] input, boolean withRates, double[] narrowing) {
    Vectors.copy(wanted, input);
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      for (int i = 0; i < rowsOfLimits.length; i++) {
        Limit limit = table.get(rowsOfLimits[i]);
        double room =
            limit.bound()
                - narrowing[rowsOfLimits[i]]
                - Vectors.dot(limit.onState(), state)
                - Vectors.dot(limit.onInput(), input);
        rows.setBound(
            i, withRates || limit.quantity() == Quantity.INPUT ? room : Double.POSITIVE_INFINITY);
      }
      if (kernel.solve(rows) != DualActiveSet.Outcome.OPTIMAL) {
        // From afar, two sides of a limit are one number. Coming closer tells them apart.
        if (Vectors.maxAbs(input) == 0) {
          return false;
        }
        Vectors.scale(pass < MOST_PASSES / 2 ? 1e-15 : 0, input, input);
      } else if (kernel.iterations() == 0) {
        return true;
      } else {
        Matrices.multiplyAdd(model.lqr().moveMap(), kernel.solution(), input);
      }
    }
    return true;
  }
}
