package org.tubempc.mpc.internal.design;

import java.util.Comparator;
import java.util.stream.IntStream;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;

/** Whether tightened limits leave room around some steady state, and which limit leaves least. */
final class SteadyFeasibility {

  private static final int BISECTIONS = 60;

  /** The limit that leaves least room, and how much more it would need. */
  record Shortage(int limit, double amount) {}

  final LimitTable limits;
  private final boolean tracking;
  private final DenseInequalities rows;
  private final DualActiveSet kernel;

  SteadyFeasibility(Structure structure) {
    limits = structure.limits();
    tracking = structure.steady().isTracking();
    rows = new DenseInequalities(limits.onSteady());
    kernel = new DualActiveSet(structure.steady().count());
  }

  boolean exists(Tightening tightening) {
    return leaves(tightening, Tolerances.LEAST_INTERIOR);
  }

  /** Returns whether some steady state is a share of its size inside every limit. */
  private boolean leaves(Tightening tightening, double share) {
    boolean holdsOrigin = true;
    for (int i = 0; i < limits.hardCount(); i++) {
      double bound = tightening.steadyBound(i) - share * tightening.size(i);
      rows.setBound(i, bound);
      holdsOrigin &= bound > limits.get(i).rounding();
    }
    return holdsOrigin || (tracking && kernel.solve(rows) == DualActiveSet.Outcome.OPTIMAL);
  }

  /** Finds the limit that is most violated, for a tightening that leaves no steady state. */
  Shortage shortage(Tightening tightening) {
    if (!tracking) {
      int limit =
          IntStream.range(0, limits.hardCount())
              .boxed()
              .min(Comparator.comparingDouble(i -> tightening.tightened(i) / tightening.size(i)))
              .orElseThrow();
      return new Shortage(limit, Math.max(0, -tightening.tightened(limit)));
    }
    double lacking = Tolerances.LEAST_INTERIOR;
    double enough = -1;
    while (!leaves(tightening, enough) && Double.isFinite(enough)) {
      enough *= 2;
    }
    for (int k = 0; k < BISECTIONS; k++) {
      double middle = (lacking + enough) / 2;
      if (leaves(tightening, middle)) {
        enough = middle;
      } else {
        lacking = middle;
      }
    }
    leaves(tightening, lacking);
    int limit = kernel.conflict()[0];
    return new Shortage(limit, Math.max(0, -enough) * tightening.size(limit));
  }
}
