package org.tubempc.mpc.internal.tightening;

import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.SupportLp;

/**
 * How much room tightened limits leave around the best steady state, and which limit leaves least.
 */
final class SteadyRoom {
  private final SupportLp lp;
  private final Bases basis;
  private final double[] objective;
  private double[] bounds = new double[0];
  private double share;
  private int tightest;

  SteadyRoom(int steadyCoordinates) {
    lp = new SupportLp(steadyCoordinates + 1);
    basis = Bases.uniform(1, steadyCoordinates + 1);
    objective = Vectors.axis(steadyCoordinates + 1, steadyCoordinates, 1);
  }

  /** Returns the largest t <= 1 such that some steady state is t sizes inside every limit. */
  double measure(LimitGeometry limits, double[] tightened) {
    if (limits.shape.steady.isTracking()) {
      measureByLp(limits, tightened);
      return share;
    }
    share = 1;
    for (int i = 0; i < tightened.length; i++) {
      if (!(tightened[i] / limits.table.size[i] >= share)) {
        share = tightened[i] / limits.table.size[i];
        tightest = i;
      }
    }
    return share;
  }

  private void measureByLp(LimitGeometry limits, double[] tightened) {
    int count = tightened.length;
    if (bounds.length != count + 1) {
      bounds = Vectors.filled(count + 1, 1);
    }
    for (int i = 0; i < count; i++) {
      bounds[i] = limits.steadyBound(i, tightened);
    }
    lp.bind(limits.roomRows, bounds);
    lp.maximize(objective);
    lp.save(basis, 0);
    share = lp.value();
    double heaviest = 0;
    for (int slot = 0; slot < objective.length; slot++) {
      int limit = basis.normal[slot];
      if (limit != Bases.NONE
          && limit < count
          && basis.weight[slot] * limits.table.size[limit] > heaviest) {
        heaviest = basis.weight[slot] * limits.table.size[limit];
        tightest = limit;
      }
    }
  }

  double share() {
    return share;
  }

  int tightestLimit() {
    return tightest;
  }
}
