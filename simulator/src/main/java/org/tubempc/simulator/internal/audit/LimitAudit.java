package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** Checks the true states and the applied inputs against the limits as the user gave them. */
public final class LimitAudit {
  private static final double TOLERANCE = 1e-8;

  private static final class Rows {
    private final double[][] normals;
    private final double[] allowed;

    Rows(Limits limits, LimitKind kind) {
      Polytope set = limits.get(kind).map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
      normals = set.normals();
      allowed = set.offsets();
      Arrays.setAll(
          allowed,
          i ->
              allowed[i]
                  + TOLERANCE
                      * (allowed[i] == 0 ? Vectors.maxAbs(normals[i]) : Math.abs(allowed[i])));
    }

    /** Tests the vector a + sign * b, with b placed at a given position. */
    boolean areBroken(double[] a, double sign, double[] b, int position) {
      for (int i = 0; i < allowed.length; i++) {
        double value = Vectors.dot(a, normals[i]);
        for (int j = 0; j < b.length; j++) {
          value += sign * b[j] * normals[i][position + j];
        }
        if (!(value <= allowed[i])) {
          return true;
        }
      }
      return false;
    }

    void nearestNormal(double[] x, double[] harmful) {
      Arrays.fill(harmful, 0);
      double worst = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < allowed.length; i++) {
        double excess = (Vectors.dot(x, normals[i]) - allowed[i]) / Math.abs(allowed[i]);
        if (excess > worst) {
          worst = excess;
          Vectors.copy(normals[i], harmful);
        }
      }
    }
  }

  private static final double[] NOTHING = {};

  private Limits loaded = Limits.none();
  private Rows state = new Rows(loaded, LimitKind.STATE);
  private Rows input = state;
  private Rows rate = state;
  private Rows mixed = state;

  /** Takes the limits in force. */
  public void load(Limits limits) {
    if (limits != loaded) {
      loaded = limits;
      state = new Rows(limits, LimitKind.STATE);
      input = new Rows(limits, LimitKind.INPUT);
      rate = new Rows(limits, LimitKind.INPUT_RATE);
      mixed = new Rows(limits, LimitKind.MIXED);
    }
  }

  /** Returns whether the input of a step, or the state that it led to, broke a limit. */
  public boolean isBroken(double[] x, double[] u, double[] previousInput, double[] next) {
    return state.areBroken(next, 0, NOTHING, 0)
        || input.areBroken(u, 0, NOTHING, 0)
        || rate.areBroken(u, -1, previousInput, 0)
        || mixed.areBroken(x, 1, u, x.length);
  }

  /** Writes the normal of the state limit that a state is nearest to or furthest beyond. */
  public void findHarm(double[] x, double[] harmful) {
    state.nearestNormal(x, harmful);
  }
}
