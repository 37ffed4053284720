package org.tubempc.mpc.internal.problem;

import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;

/**
 * For each limit its tightened bounds, and how closely a plan must keep them.
 *
 * <p>An input is clipped to its limits before it is applied, and what is clipped acts as a
 * disturbance that no tube allows for. So the tolerance of an input limit lies inside it: later
 * stages keep that much in reserve, and the first may go up to the limit but not past it. A model's
 * error beyond its scale would be such a disturbance too.
 *
 * @param bound g, which holds in the long run
 * @param steadyBound g_s
 * @param size what {@link Tolerances} are shares of
 * @param reserve how far inside g the later stages stay, which is 0 but for those two
 * @param tolerance by how much a plan may pass g less that reserve
 * @param rounding how much of g the move to the origin leaves uncertain
 * @param atZero whether the bound is so near zero that it gives rounding no size to be held to
 * @param roundingLoad for each entry of (z, v), the largest share of half a tolerance that rounding
 *     takes if its magnitude is 1. It is NaN if a limit is at zero.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record LimitBounds(
    double[] bound,
    double[] steadyBound,
    double[] size,
    double[] reserve,
    double[] tolerance,
    double[] rounding,
    boolean[] atZero,
    double[] roundingLoad) {
  static LimitBounds of(Structure structure) {
    LimitTable limits = structure.limits();
    int count = limits.count();
    double[] rounding = limits.rows().stream().mapToDouble(Limit::rounding).toArray();
    return new LimitBounds(
        new double[count],
        new double[count],
        new double[count],
        new double[count],
        new double[count],
        rounding,
        new boolean[count],
        new double[structure.model().planned() + structure.model().inputs()]);
  }
}
