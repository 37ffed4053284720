package org.tubempc.mpc.internal.design;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.sets.Polytope;

/** The room that the limits leave around the steady states, of which the margins take a share. */
public final class Room {
  private Room() {}

  /**
   * Returns the share t / d for a limit's margin t, where d is the limit's distance from the
   * furthest steady state that keeps all hard limits. If the steady state is free to move between
   * the limit and its opposite, both margins must also fit into the gap between those two.
   *
   * @return NaN if there is no room, as for a soft limit that excludes every steady state
   */
  public static double share(LimitTable limits, IntToDoubleFunction margins, int limit) {
    double margin = margins.applyAsDouble(limit);
    if (margin <= 0 || limits.get(limit).onLockedInputs()) {
      return 0;
    }
    double distance = limits.get(limit).bound();
    if (Vectors.maxAbs(limits.onSteadyState()[limit]) > 0) {
      double ofGap = shareOfGap(limits, margins, limit);
      // The origin is a steady state. If it is far enough away, no further one need be found.
      if (margin <= ofGap * distance && keepsHardLimits(limits)) {
        return ofGap;
      }
      distance += furthest(limits, limit);
      return distance > 0 ? Math.max(ofGap, margin / distance) : Double.NaN;
    }
    return distance > 0 ? margin / distance : Double.NaN;
  }

  private static double shareOfGap(LimitTable limits, IntToDoubleFunction margins, int limit) {
    int other = limits.opposites()[limit];
    return other == Opposites.NONE
        ? 0
        : (margins.applyAsDouble(limit) + margins.applyAsDouble(other))
            / (limits.get(limit).bound() + limits.get(other).bound());
  }

  private static boolean keepsHardLimits(LimitTable limits) {
    return IntStream.range(0, limits.firstOnModel()).allMatch(i -> limits.get(i).bound() >= 0);
  }

  /** Returns how much further from a limit than the origin a steady state can be. */
  private static double furthest(LimitTable limits, int limit) {
    double[][] rows = limits.onSteadyState();
    int[] binding =
        IntStream.range(0, limits.firstOnModel())
            .filter(i -> Vectors.maxAbs(rows[i]) > 0 && !limits.get(i).onLockedInputs())
            .toArray();
    if (binding.length == 0) {
      return Double.POSITIVE_INFINITY;
    }
    try {
      return Polytope.of(
              IntStream.of(binding).mapToObj(i -> rows[i]).toArray(double[][]::new),
              IntStream.of(binding).mapToDouble(i -> limits.get(i).bound()).toArray())
          .support(Vectors.negated(rows[limit]));
    } catch (NoSolutionException stalled) {
      return Double.NaN;
    }
  }
}
