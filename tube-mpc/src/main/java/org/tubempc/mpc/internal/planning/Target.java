package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;
import org.tubempc.mpc.internal.tightening.LimitGeometry;
import org.tubempc.mpc.internal.tightening.Tube;

/** Finds the admissible steady state whose output is nearest to a reference. */
public final class Target {
  /**
   * How far the coordinates that leave the output alone are stretched, to make them nearly free.
   */
  private static final double IDLE_STRETCH = 1e5;

  private final LimitGeometry limits;
  private final SteadyStates steady;
  private final double[] stretch;
  private final DenseInequalities rows;
  private final DualActiveSet kernel;
  private final double[] wanted;

  Target(LimitGeometry limits) {
    this.limits = limits;
    steady = limits.shape.steady;
    stretch = new double[steady.count];
    Arrays.setAll(stretch, j -> j < steady.tracked ? 1 : IDLE_STRETCH);
    rows =
        new DenseInequalities(
            Matrices.scale(Vectors.filled(limits.table.count(), 1), limits.onSteady, stretch));
    kernel = new DualActiveSet(steady.count);
    wanted = new double[steady.count];
  }

  /** Writes its steady coordinates and returns true, or returns false and writes nothing. */
  public boolean find(Tube tube, double[] reference, double[] out) {
    for (int j = 0; j < steady.tracked; j++) {
      wanted[j] = Vectors.dot(steady.referenceMap[j], reference);
    }
    for (int i = 0; i < limits.onSteady.length; i++) {
      rows.setBound(
          i, limits.steadyBound(i, tube.tightened) - Vectors.dot(limits.onSteady[i], wanted));
    }
    if (kernel.solve(rows) != DualActiveSet.Outcome.OPTIMAL) {
      return false;
    }
    for (int j = 0; j < wanted.length; j++) {
      wanted[j] += stretch[j] * kernel.solution()[j];
    }
    // A reference that is astronomically far loses the answer to rounding.
    for (int i = 0; i < limits.onSteady.length; i++) {
      if (!(Vectors.dot(limits.onSteady[i], wanted) <= tube.tightened[i])) {
        return false;
      }
    }
    Vectors.copy(wanted, out);
    return true;
  }
}
