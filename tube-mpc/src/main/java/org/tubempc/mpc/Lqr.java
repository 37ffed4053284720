package org.tubempc.mpc;

import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.model.LockedInputs;
import org.tubempc.mpc.internal.design.model.Riccati;
import org.tubempc.mpc.internal.design.model.Weights;

/** The law u = Kx that minimises the sum of x'Qx + u'Ru for ever. Note the sign of K. Immutable. */
public final class Lqr {
  private final Riccati solution;

  private Lqr(Riccati solution) {
    this.solution = solution;
  }

  /**
   * Solves the discrete Riccati equation, and checks its residual and that A + BK is stable.
   *
   * @param q symmetric and positive semidefinite
   * @param r symmetric and positive definite
   * @throws NoSolutionException if the plant cannot be stabilised, or Q overlooks a mode on the
   *     unit circle
   */
  public static Lqr of(LinearSystem system, double[][] q, double[][] r) {
    return new Lqr(
        Riccati.forControl(
            system.plant(),
            LockedInputs.NONE,
            new Weights(
                Checks.semidefinite("Q", q, system.stateCount()),
                Checks.definite("R", r, system.inputCount()),
                null)));
  }

  /** Returns K. */
  public double[][] gain() {
    return Matrices.copy(solution.gain());
  }

  /** Returns S, for which x'Sx is the least cost from x. */
  public double[][] costToGo() {
    return Matrices.copy(solution.cost());
  }
}
