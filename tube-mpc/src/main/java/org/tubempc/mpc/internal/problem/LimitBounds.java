package org.tubempc.mpc.internal.problem;

import org.tubempc.mpc.internal.Tolerances;

/**
 * For each limit its tightened bounds, and how closely a plan must keep them.
 *
 * <p>An input is clipped to its limits before it is applied, and what is clipped acts as a
 * disturbance that no tube allows for. So the tolerance of an input limit lies inside it: later
 * stages keep that much in reserve, and the first may go up to the limit but not past it.
 *
 * @param bound g, which holds in the long run
 * @param steadyBound g_s
 * @param size what {@link Tolerances} are shares of
 * @param reserve how far inside g the later stages stay, which is 0 but for an input limit
 * @param tolerance by how much a plan may pass g less that reserve
 * @param atZero whether the bound is so near zero that it gives rounding no size to be held to
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record LimitBounds(
    double[] bound,
    double[] steadyBound,
    double[] size,
    double[] reserve,
    double[] tolerance,
    boolean[] atZero) {
  static LimitBounds of(int count) {
    return new LimitBounds(
        new double[count],
        new double[count],
        new double[count],
        new double[count],
        new double[count],
        new boolean[count]);
  }
}
