package org.tubempc.simulator.internal.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.event.BoundTable;

/**
 * Checks the true states and the applied inputs against the limits as the user gave and scheduled
 * them.
 */
public final class LimitAudit {
  private static final double TOLERANCE = 1e-8;

  private final class Rows {
    private final double[][] normals;
    private final double[] bounds;
    private final double[] allowed;

    /** Where the rows' first coordinate is in (x, u). */
    private final int firstEntry;

    Rows(Optional<Polyhedron> limits, int firstEntry) {
      this.firstEntry = firstEntry;
      Polytope set = limits.map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
      normals = set.normals();
      bounds = set.offsets();
      allowed = set.offsets();
      Arrays.setAll(allowed, i -> allowed[i] + TOLERANCE * Math.abs(allowed[i]));
    }

    /** A limit at zero has no size, so it takes that of the terms along it. */
    private double toleranceOf(int row) {
      return allowed[row] == 0 ? TOLERANCE * termsAlong(row) : 0;
    }

    private double termsAlong(int row) {
      double size = 0;
      for (int j = 0; j < normals[row].length; j++) {
        size += Math.abs(normals[row][j]) * magnitudes.of(firstEntry + j);
      }
      return size;
    }

    /** A scheduled bound may pass through zero, so its tolerance is at least that of the terms. */
    boolean areBroken(double[] x, BoundTable table, int ahead) {
      for (int i = 0; table.rowCount() > 0 && i < bounds.length; i++) {
        double bound = scheduled(i, table, ahead);
        double excess = Vectors.dot(x, normals[i]) - bound;
        if (excess > 0 && excess > TOLERANCE * Math.max(Math.abs(bound), termsAlong(i))) {
          return noteBreach(i, ahead, bound + excess, bound);
        }
      }
      return areBroken(x, 0, NOTHING, 0, ahead);
    }

    private boolean noteBreach(int row, int ahead, double value, double bound) {
      if (this != soft) {
        breaches.add(new Breach(ahead, normals[row], firstEntry, this == rate, value, bound));
      }
      return true;
    }

    private double scheduled(int row, BoundTable table, int ahead) {
      return table.narrow(outlook.scheduleRow() + ahead, row, normals[row], bounds[row]);
    }

    /** Tests the vector a + sign * b, with b placed at a given position. */
    boolean areBroken(double[] a, double sign, double[] b, int position, int ahead) {
      for (int i = 0; i < allowed.length; i++) {
        double value = Vectors.dot(a, normals[i]);
        for (int j = 0; j < b.length; j++) {
          value += sign * b[j] * normals[i][position + j];
        }
        if (!(value <= allowed[i]) && !(value <= allowed[i] + toleranceOf(i))) {
          return noteBreach(i, ahead, value, bounds[i]);
        }
      }
      return false;
    }

    void nearestNormal(double[] x, double[] harmful) {
      Arrays.fill(harmful, 0);
      double worst = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < allowed.length; i++) {
        double narrowing = bounds[i] - scheduled(i, outlook.schedule().state(), 1);
        double excess =
            (Vectors.dot(x, normals[i]) - allowed[i] + narrowing)
                / (Math.abs(allowed[i]) + toleranceOf(i));
        if (excess > worst) {
          worst = excess;
          Vectors.copy(normals[i], harmful);
        }
      }
    }
  }

  private static final double[] NOTHING = {};

  private final Magnitudes magnitudes;
  private final Outlook outlook;
  private final List<Breach> breaches = new ArrayList<>();
  private Limits loaded = Limits.none();
  private Rows state = new Rows(loaded.get(LimitKind.STATE), 0);
  private Rows input = state;
  private Rows rate = state;
  private Rows mixed = state;
  private Rows soft = state;
  private Polytope output = Polytope.wholeSpace(1);

  /** Creates an audit that still needs limits. */
  public LimitAudit(Magnitudes magnitudes, Outlook outlook) {
    this.outlook = outlook;
    this.magnitudes = magnitudes;
  }

  /** Returns the limits that it checks. */
  public Limits limits() {
    return loaded;
  }

  /**
   * Returns the hard limits that were found broken, one of each kind, until the caller clears it.
   */
  public List<Breach> breaches() {
    return breaches;
  }

  /** Takes the limits to check. */
  public void load(Limits limits) {
    if (!limits.equals(loaded)) {
      loaded = limits;
      state = new Rows(limits.get(LimitKind.STATE), 0);
      input = new Rows(limits.get(LimitKind.INPUT), magnitudes.stateCount());
      rate = new Rows(limits.get(LimitKind.INPUT_RATE), magnitudes.stateCount());
      soft = new Rows(limits.soft(), 0);
      mixed = new Rows(limits.get(LimitKind.MIXED), 0);
      output = limits.output().map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
    }
  }

  /** Returns whether an input broke its own limits. */
  public boolean isInputBroken(double[] u, double[] previousInput) {
    return input.areBroken(u, outlook.schedule().input(), 0)
        || rate.areBroken(u, -1, previousInput, 0, 0);
  }

  /** Returns whether the last measurement y = Cx + v is beyond its limits. */
  public boolean isOutputBroken(Sensor sensor) {
    double[] y = sensor.measurement();
    double[][] c = sensor.matrix();
    for (int i = 0; i < output.rowCount(); i++) {
      double value = 0;
      double terms = 0;
      for (int j = 0; j < y.length; j++) {
        value += output.normal(i, j) * y[j];
        for (int k = 0; k < c[j].length; k++) {
          terms += Math.abs(output.normal(i, j) * c[j][k]) * magnitudes.of(k);
        }
      }
      double bound = output.offset(i);
      if (!(value <= bound + TOLERANCE * (bound == 0 ? terms : Math.abs(bound)))) {
        breaches.add(
            new Breach(0, output.normals()[i], magnitudes.entryCount(), false, value, bound));
        return true;
      }
    }
    return false;
  }

  /** Returns whether a state with the input that acted on it, or the next state, broke a limit. */
  public boolean isStateBroken(double[] x, double[] acting, double[] next) {
    boolean together = mixed.areBroken(x, 1, acting, x.length, 0);
    return isStateBroken(next, 1) || together;
  }

  /** Returns whether the state of some steps ahead is beyond a limit on the state alone. */
  public boolean isStateBroken(double[] x, int ahead) {
    return state.areBroken(x, outlook.schedule().state(), ahead);
  }

  /** Returns whether the state of some steps ahead is beyond a soft limit. */
  public boolean isSoftBroken(double[] x, int ahead) {
    return soft.areBroken(x, outlook.schedule().soft(), ahead);
  }

  /** Writes the normal of the state limit that a state is nearest to or furthest beyond. */
  public void findHarm(double[] x, double[] harmful) {
    state.nearestNormal(x, harmful);
  }
}
