package org.tubempc.mpc.internal.model;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.mpc.LinearSystem;

/**
 * The nominal system that plans are made for, in variables that make the cost a squared length.
 * Immutable.
 *
 * <p>The <em>planned state</em> is x, followed by the previous input if its rate is limited. With v
 * = K_f z + c the cost of a plan is z_0' S z_0 + sum c' (R + B'SB) c, and the variables of the QP
 * are those terms' square roots.
 */
public final class Model {
  /**
   * The weight on the previous input in z_0, as a share of R. It makes the QP strictly convex, and
   * any share under 1 keeps the cost falling.
   */
  private static final double PREVIOUS_INPUT_WEIGHT = 0.01;

  /** Added to the unit diagonal of an S that is singular, because Q ignores a stable mode. */
  private static final double REGULARIZATION = 1e-9;

  public final LinearSystem system;
  public final int states;
  public final int inputs;
  public final int planned;
  public final int horizon;
  public final double[][] q;
  public final double[][] r;
  public final Riccati lqr;

  /** A and B of the planned state. */
  public final double[][] a;

  public final double[][] b;

  /** K of the tube and K_f of the plan, on the planned state. */
  public final double[][] tubeGain;

  public final double[][] planGain;

  /** A + B K_f. */
  public final double[][] planLoop;

  /** The weight on z_0, its Cholesky factor U, and U^-1, which turns variables into z_0. */
  public final double[][] startWeight;

  public final double[][] startRoot;
  public final double[][] startMap;

  /** Turns the variables of one stage into c. */
  public final double[][] moveMap;

  /** B times that. */
  public final double[][] moveEffect;

  /** Solves the Riccati equation, and checks that a given tube gain stabilises. */
  public Model(
      LinearSystem system,
      double[][] q,
      double[][] r,
      int horizon,
      double @Nullable [][] gain,
      boolean rateLimited) {
    this.system = system;
    this.q = q;
    this.r = r;
    this.horizon = horizon;
    states = system.stateCount();
    inputs = system.inputCount();
    planned = states + (rateLimited ? inputs : 0);
    lqr = Riccati.forControl(system.a(), system.b(), q, r);
    a = Matrices.block(system.a(), 0, 0, planned, planned);
    b = rateLimited ? Matrices.above(system.b(), Matrices.identity(inputs)) : system.b();
    planGain = Matrices.block(lqr.gain, 0, 0, inputs, planned);
    tubeGain = gain == null ? planGain : Matrices.block(gain, 0, 0, inputs, planned);
    planLoop = Matrices.plus(a, Matrices.times(b, planGain));
    if (gain != null) {
      requireStabilizing(gain);
    }
    startWeight = Matrices.block(definite(lqr.cost), 0, 0, planned, planned);
    if (rateLimited) {
      Matrices.place(Matrices.scale(PREVIOUS_INPUT_WEIGHT, r), states, states, startWeight);
    }
    startRoot = Decompositions.cholesky(startWeight);
    startMap = Decompositions.invertUpper(startRoot);
    moveMap = Decompositions.invertUpper(Decompositions.cholesky(lqr.curvature));
    moveEffect = Matrices.times(b, moveMap);
  }

  /** Returns whether the planned state carries the previous input. */
  public boolean rateLimited() {
    return planned > states;
  }

  private void requireStabilizing(double[][] gain) {
    double radius =
        Decompositions.spectralRadius(Matrices.plus(system.a(), Matrices.times(system.b(), gain)));
    if (!Loop.isStable(radius)) {
      throw new NoSolutionException(
          "no invariant set exists, because the gain K = "
              + Text.matrix(gain)
              + " does not stabilise the plant: A + BK has spectral radius "
              + Text.number(radius)
              + ". The sign convention is u = Kx");
    }
  }

  private static double[][] definite(double[][] s) {
    double[] scale = Matrices.unitDiagonalScale(s);
    double[][] unit = Matrices.scale(scale, s, scale);
    if (Decompositions.smallestEigenvalue(unit) > 1e-12) {
      return s;
    }
    double[] back = Vectors.reciprocal(scale);
    return Matrices.scale(
        back, Matrices.plusScaled(unit, REGULARIZATION, Matrices.identity(s.length)), back);
  }
}
