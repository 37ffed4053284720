package org.tubempc.mpc.internal.design;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Channels;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;

/** Whether tightened limits leave room around some steady state, and which limit leaves least. */
final class SteadyFeasibility {

  private static final int BISECTIONS = 60;

  /** The limit that leaves least room, and how much more it would need. */
  record Shortage(int limit, double amount) {}

  final LimitTable limits;
  private final boolean movable;
  private final int firstScale;
  private final double[][] normals;
  private final DenseInequalities rows;
  private final DualActiveSet kernel;

  /** Prepares for models whose differences from the nominal plant are multiplied by a spread. */
  SteadyFeasibility(Structure structure, double spread) {
    limits = structure.limits();
    int count = structure.steady().count();
    movable = count > 0;
    firstScale = structure.steady().firstScale();
    double[][] normals =
        Matrices.block(limits.onSteady(), 0, 0, limits.count() + count - firstScale, count);
    // spread * error <= s is error <= s / spread.
    for (int i = limits.firstOnModel(); i < limits.hardCount(); i++) {
      int channel = limits.get(i).channel();
      normals[i][firstScale + channel] =
          structure.channels().margins(i)[channel] - Channels.UNIT / spread;
    }
    // Where the error feeds itself with a gain over 1, negative scales would meet its rows.
    for (int j = firstScale; j < count; j++) {
      normals[limits.count() + j - firstScale][j] = -1;
    }
    this.normals = normals;
    rows = withPositiveScales(normals);
    kernel = new DualActiveSet(count);
  }

  private DenseInequalities withPositiveScales(double[][] all) {
    var inequalities = new DenseInequalities(all);
    IntStream.range(limits.count(), all.length).forEach(i -> inequalities.setBound(i, 0));
    return inequalities;
  }

  /**
   * Returns t at the origin with the least scales, unless the models' error grows without bound.
   */
  Optional<double[]> leastScales(Tightening tightening) {
    double[][] onScales = Matrices.copy(normals);
    Stream.of(onScales).forEach(row -> Arrays.fill(row, 0, firstScale, 0));
    DenseInequalities onModels = withPositiveScales(onScales);
    IntStream.range(limits.firstOnModel(), limits.hardCount())
        .forEach(i -> onModels.setBound(i, tightening.steadyBound(i)));
    var least = new DualActiveSet(kernel.solution().length);
    return least.solve(onModels) == DualActiveSet.Outcome.OPTIMAL
        ? Optional.of(least.solution())
        : Optional.empty();
  }

  boolean exists(Tightening tightening) {
    return leaves(tightening, Tolerances.LEAST_INTERIOR);
  }

  /** Returns whether some steady state is a share of its size inside every limit. */
  private boolean leaves(Tightening tightening, double share) {
    boolean holdsOrigin = true;
    for (int i = 0; i < limits.hardCount(); i++) {
      double bound =
          tightening.steadyBound(i)
              - (i < limits.firstOnModel() ? share : Tolerances.LEAST_INTERIOR)
                  * tightening.size(i);
      rows.setBound(i, bound);
      holdsOrigin &= bound > limits.get(i).rounding();
    }
    return holdsOrigin || (movable && kernel.solve(rows) == DualActiveSet.Outcome.OPTIMAL);
  }

  /** Finds the limit that is most violated, for a tightening that leaves no steady state. */
  Shortage shortage(Tightening tightening) {
    if (!movable) {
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
    int limit =
        Arrays.stream(kernel.conflict())
            .filter(i -> i < limits.firstOnModel())
            .findFirst()
            .orElse(0);
    return new Shortage(limit, Math.max(0, -enough) * tightening.size(limit));
  }
}
