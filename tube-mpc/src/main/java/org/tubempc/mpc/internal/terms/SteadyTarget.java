package org.tubempc.mpc.internal.terms;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.Tightening;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.DualActiveSet;

/** Finds the admissible steady state that puts the centre of the tube nearest to a reference. */
public final class SteadyTarget {
  /** A reference that rounding hides is moved this much nearer, until it shows. */
  private static final double NEARER = 1e-3;

  /** What a forecast and a schedule take of each bound, and what the forecast adds to (x, u). */
  final double[] boundShift;

  final double[] pairShift;

  private final double[] shiftedCenter;

  /** The bounds of the present search. */
  private final double[] bounds;

  private final LimitTable limits;
  private final SteadyStates steady;
  private final double[] stretch;
  private final DenseInequalities rows;
  private final DualActiveSet kernel;
  private final double[] ideal;
  private final double[] wanted;
  private final double[] change;
  private final double[] nearer;
  private final double[] pair;

  /** The workspace in whose coordinates a target is written. */
  private SteadyTarget asker = this;

  /** Creates a workspace for designs of one structure. */
  public SteadyTarget(Structure structure) {
    limits = structure.limits();
    steady = structure.steady();
    stretch = structure.prediction().tracking().stretch();
    rows =
        new DenseInequalities(
            Matrices.scale(Vectors.filled(limits.count(), 1), limits.onSteady(), stretch));
    kernel = new DualActiveSet(stretch.length);
    kernel.reserve(stretch.length);
    ideal = new double[stretch.length];
    boundShift = new double[limits.count()];
    pairShift = new double[structure.model().states() + structure.model().inputs()];
    shiftedCenter = new double[pairShift.length];
    bounds = new double[limits.hardCount()];
    wanted = new double[stretch.length];
    change = new double[steady.output().length];
    nearer = new double[change.length];
    pair = new double[pairShift.length];
  }

  /** Returns whether rounding lets a target be found for a reference. */
  public boolean canReach(Tightening tightening, double[] reference) {
    // A row that leaves no steady state is no fault of the reference.
    Arrays.fill(boundShift, 0);
    Arrays.fill(pairShift, 0);
    return search(tightening, tightening.center(), reference);
  }

  /** Writes targets in the coordinates of a workspace for the same plant and locks, from now on. */
  public void answerIn(SteadyTarget other) {
    asker = other;
  }

  /**
   * Writes the coordinates of the target. If none is ever found, out stays as it was.
   *
   * @param center where the loop rests about a steady state, as a pair (x, u)
   */
  void find(Tightening tightening, double[] center, double[] reference, double[] out) {
    for (double share = 1; share > 1 / Tolerances.LARGEST_VALUE; share *= NEARER) {
      Vectors.scale(share, reference, nearer);
      if (search(tightening, center, nearer)) {
        write(out);
        return;
      }
    }
  }

  private void write(double[] out) {
    if (asker == this) {
      Vectors.copy(wanted, out);
      return;
    }
    Matrices.multiply(steady.map(), wanted, pair);
    for (int j = 0; j < pair.length; j++) {
      pair[j] += origin(j) - asker.origin(j);
    }
    asker.steady.coordinatesOf(pair, change, out);
  }

  private double origin(int entry) {
    Model model = steady.model();
    int input = entry - model.states();
    return pairShift[entry] + (input < 0 ? model.originState()[entry] : model.originInput()[input]);
  }

  private boolean search(Tightening tightening, double[] center, double[] reference) {
    for (int j = 0; j < center.length; j++) {
      shiftedCenter[j] = center[j] + pairShift[j];
    }
    findBounds(tightening);
    steady.nearest(reference, shiftedCenter, change, ideal);
    Vectors.copy(ideal, wanted);
    if (isAdmissible()) {
      return true;
    }
    boolean isNear = project() && isInside(tightening);
    // A second pass removes the rounding that a far reference leaves, most of all in the
    // coordinates that leave the output alone.
    System.arraycopy(
        ideal, steady.tracked(), wanted, steady.tracked(), ideal.length - steady.tracked());
    return isNear && project();
  }

  private void findBounds(Tightening tightening) {
    for (int i = 0; i < bounds.length; i++) {
      bounds[i] = tightening.steadyBound(i) - boundShift[i];
    }
  }

  private boolean isAdmissible() {
    for (int i = 0; i < limits.hardCount(); i++) {
      if (!(Vectors.dot(limits.onSteady()[i], wanted) <= bounds[i])) {
        return false;
      }
    }
    return true;
  }

  private boolean project() {
    for (int i = 0; i < limits.hardCount(); i++) {
      rows.setBound(i, bounds[i] - Vectors.dot(limits.onSteady()[i], wanted));
    }
    boolean solved = kernel.solve(rows) == DualActiveSet.Outcome.OPTIMAL;
    for (int j = 0; j < wanted.length; j++) {
      wanted[j] += stretch[j] * kernel.solution()[j];
    }
    return solved;
  }

  // A reference that is astronomically far loses the answer to rounding.
  private boolean isInside(Tightening tightening) {
    // Scales cost so little that their rows are long, and the projection meets those less exactly.
    double ofTerms =
        steady.firstScale() < steady.count() ? Tolerances.TARGET_MISS : Tolerances.TARGET_ROUNDING;
    for (int i = 0; i < limits.hardCount(); i++) {
      double[] row = limits.onSteady()[i];
      double slack =
          ofTerms * Vectors.absDot(row, wanted) + Tolerances.TARGET_MISS * limits.costReach(i);
      if (!(Vectors.dot(row, wanted) <= tightening.tightened(i) - boundShift[i] + slack)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns what a forecast adds to the pair (x, u) of every steady state. The array is its own.
   */
  public double[] pairShift() {
    return pairShift;
  }
}
