package org.tubempc.mpc.internal.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Sizes;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;

/**
 * The stabilising solution of S = A'SA - A'SB (R + B'SB)^-1 B'SA + Q. Doubling finds a stabilising
 * gain, and Newton's method polishes it.
 */
public final class Riccati {
  private static final int MOST_DOUBLINGS = 60;
  private static final int MOST_NEWTON_STEPS = 60;
  private static final double SETTLED = 1e-13;
  private static final double RESIDUAL_TOLERANCE = 1e-8;

  /** Newton's method creeps towards the unit circle when no stabilising solution exists. */
  private static final double SLOWEST_UNWEIGHTED_MODE = 1 - 1e-6;

  private final double[][] cost;
  private final double[][] gain;
  private final double[][] curvature;

  private final double[][] closedLoop;

  private Riccati(double[][] a, double[][] b, double[][] r, double[][] s) {
    cost = s;
    curvature = Matrices.symmetrize(Matrices.plus(r, Matrices.congruence(b, s)));
    // K = -(R + B'SB)^-1 B'SA
    gain =
        Matrices.scale(
            -1,
            Decompositions.solve(
                curvature, Matrices.times(Matrices.transpose(b), Matrices.times(s, a))));
    closedLoop = Matrices.plus(a, Matrices.times(b, gain));
  }

  /** Returns S, which must not be changed. */
  public double[][] cost() {
    return cost;
  }

  /** Returns K, in u = Kx, which must not be changed. */
  public double[][] gain() {
    return gain;
  }

  /** Returns R + B'SB. */
  double[][] curvature() {
    return curvature;
  }

  /** Solves for the regulator. */
  public static Riccati forControl(double[][] a, double[][] b, double[][] q, double[][] r) {
    return solve(
        a,
        b,
        q,
        r,
        "the plant cannot be stabilised: A = "
            + Text.matrix(a)
            + " has a mode on or outside the unit circle that no input reaches");
  }

  /** Returns the gain L of the predictor, from the dual equation. */
  public static double[][] observerGain(double[][] a, double[][] c, double[][] q, double[][] r) {
    String undetectable =
        "the plant is not detectable: A = "
            + Text.matrix(a)
            + " has a mode on or outside the unit circle that the measurement does not see";
    return Matrices.scale(
        -1,
        Matrices.transpose(
            solve(Matrices.transpose(a), Matrices.transpose(c), q, r, undetectable).gain));
  }

  private static Riccati solve(
      double[][] a, double[][] b, double[][] q, double[][] r, String hopeless) {
    Riccati start = byDoubling(a, b, q, r);
    boolean detectable = start != null;
    if (start == null) {
      start = byDoubling(a, b, Matrices.plus(q, weightOnEveryState(a, b, r)), r);
    }
    if (start == null) {
      throw new NoSolutionException(hopeless);
    }
    Riccati solution = start.polished(a, b, q, r);
    double radius = Decompositions.spectralRadius(solution.closedLoop);
    if (detectable ? !Decompositions.isStable(radius) : !(radius < SLOWEST_UNWEIGHTED_MODE)) {
      throw new NoSolutionException(
          "the optimal loop is not stable, because Q = "
              + Text.matrix(q)
              + " gives no weight to a mode on the unit circle. Weigh that state too");
    }
    double[][] next =
        Matrices.plus(
            solution.stageCost(q, r), Matrices.congruence(solution.closedLoop, solution.cost));
    if (!(relativeChange(solution.cost, next) <= RESIDUAL_TOLERANCE)) {
      throw new NoSolutionException(
          "the Riccati equation is too ill-conditioned for double precision. Choose weights and units that are closer together");
    }
    return solution;
  }

  /** Weighs each state by how far an input of cost 1 moves it, which follows a change of units. */
  private static double[][] weightOnEveryState(double[][] a, double[][] b, double[][] r) {
    double[] inputSizes = Matrices.unitDiagonalScale(r);
    double[] moved = Arrays.stream(b).mapToDouble(row -> Vectors.absDot(row, inputSizes)).toArray();
    double[] size = Sizes.completed(a, moved, Vectors.filled(a.length, 1));
    return Matrices.diagonal(Vectors.reciprocal(Vectors.times(size, size)));
  }

  /**
   * The structure-preserving doubling algorithm. Returns null unless it finds a stabilising gain.
   */
  private static @Nullable Riccati byDoubling(
      double[][] a, double[][] b, double[][] q, double[][] r) {
    int n = a.length;
    double[][] power = a;
    double[][] g = Matrices.times(b, Decompositions.solve(r, Matrices.transpose(b)));
    double[][] h = q;
    for (int k = 0; k < MOST_DOUBLINGS; k++) {
      double[][] solved =
          Decompositions.trySolve(
              Matrices.plus(Matrices.identity(n), Matrices.times(g, h)), Matrices.beside(power, g));
      if (solved == null) {
        return null;
      }
      double[][] damped = Matrices.block(solved, 0, 0, n, n);
      double[][] last = h;
      h =
          Matrices.symmetrize(
              Matrices.plus(
                  h, Matrices.times(Matrices.transpose(power), Matrices.times(h, damped))));
      g =
          Matrices.symmetrize(
              Matrices.plus(
                  g,
                  Matrices.congruence(
                      Matrices.transpose(power), Matrices.block(solved, 0, n, n, n))));
      power = Matrices.times(power, damped);
      if (relativeChange(h, last) <= SETTLED) {
        var candidate = new Riccati(a, b, r, h);
        return Decompositions.isStable(Decompositions.spectralRadius(candidate.closedLoop))
            ? candidate
            : null;
      }
    }
    return null;
  }

  private Riccati polished(double[][] a, double[][] b, double[][] q, double[][] r) {
    Riccati current = this;
    double lastChange = Double.POSITIVE_INFINITY;
    for (int k = 0; k < MOST_NEWTON_STEPS; k++) {
      double[][] s = lyapunov(current.closedLoop, current.stageCost(q, r));
      double change = relativeChange(s, current.cost);
      if (!Double.isFinite(change) || (change < RESIDUAL_TOLERANCE && change >= lastChange)) {
        break;
      }
      current = new Riccati(a, b, r, s);
      if (change <= SETTLED) {
        break;
      }
      lastChange = change;
    }
    return current;
  }

  private double[][] stageCost(double[][] q, double[][] r) {
    return Matrices.plus(q, Matrices.congruence(gain, r));
  }

  /** Returns the sum of A'^k Q A^k, by doubling. */
  public static double[][] lyapunov(double[][] a, double[][] q) {
    double[][] sum = q;
    double[][] power = a;
    for (int k = 0; k < MOST_DOUBLINGS; k++) {
      double[][] last = sum;
      sum = Matrices.plus(sum, Matrices.congruence(power, sum));
      power = Matrices.times(power, power);
      if (!(relativeChange(sum, last) > 1e-16)) {
        break;
      }
    }
    return Matrices.symmetrize(sum);
  }

  private static double relativeChange(double[][] s, double[][] other) {
    double[] scale = Matrices.unitDiagonalScale(s);
    return Matrices.maxAbs(Matrices.scale(scale, Matrices.minus(s, other), scale));
  }
}
