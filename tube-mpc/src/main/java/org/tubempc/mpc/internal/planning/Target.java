package org.tubempc.mpc.internal.planning;

import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Tightening;

/** Finds the admissible steady state that puts the centre of the tube nearest to a reference. */
final class Target {
  /**
   * How far the coordinates that leave the output alone are stretched, to make them nearly free.
   */
  private static final double IDLE_STRETCH = 1e5;

  private static final double ROUNDING = 1e-12;

  private final LimitTable limits;
  private final SteadyStates steady;
  private final double[] stretch;
  private final DenseInequalities rows;
  private final DualActiveSet kernel;
  private final double[] wanted;
  private final double[] change;

  Target(Geometry geometry) {
    limits = geometry.limits();
    steady = geometry.steady();
    stretch = stretch(steady);
    rows =
        new DenseInequalities(
            Matrices.scale(Vectors.filled(limits.count(), 1), limits.onSteady(), stretch));
    kernel = new DualActiveSet(stretch.length);
    kernel.reserve(stretch.length);
    wanted = new double[stretch.length];
    change = new double[steady.output().length];
  }

  static double[] stretch(SteadyStates steady) {
    return IntStream.range(0, steady.count())
        .mapToDouble(j -> j < steady.tracked() ? 1 : IDLE_STRETCH)
        .toArray();
  }

  /**
   * Writes its steady coordinates and returns true, or returns false and writes nothing.
   *
   * @param center where the loop rests about a steady state, as a pair (x, u)
   */
  boolean find(Tightening tightening, double[] center, double[] reference, double[] out) {
    steady.nearest(reference, center, change, wanted);
    // The second pass removes the rounding that a far reference leaves in the first.
    if (!isAdmissible(tightening)
        && !(project(tightening) && isInside(tightening) && project(tightening))) {
      return false;
    }
    Vectors.copy(wanted, out);
    return true;
  }

  private boolean isAdmissible(Tightening tightening) {
    for (int i = 0; i < limits.hardCount(); i++) {
      if (!(Vectors.dot(limits.onSteady()[i], wanted) <= tightening.steadyBound(i))) {
        return false;
      }
    }
    return true;
  }

  private boolean project(Tightening tightening) {
    for (int i = 0; i < limits.hardCount(); i++) {
      rows.setBound(i, tightening.steadyBound(i) - Vectors.dot(limits.onSteady()[i], wanted));
    }
    boolean solved = kernel.solve(rows) == DualActiveSet.Outcome.OPTIMAL;
    for (int j = 0; j < wanted.length; j++) {
      wanted[j] += stretch[j] * kernel.solution()[j];
    }
    return solved;
  }

  // A reference that is astronomically far loses the answer to rounding.
  private boolean isInside(Tightening tightening) {
    for (int i = 0; i < limits.hardCount(); i++) {
      double[] row = limits.onSteady()[i];
      double slack = ROUNDING * Vectors.absDot(row, wanted) + 1e-6 * limits.costReach(i);
      if (!(Vectors.dot(row, wanted) <= tightening.tightened(i) + slack)) {
        return false;
      }
    }
    return true;
  }
}
