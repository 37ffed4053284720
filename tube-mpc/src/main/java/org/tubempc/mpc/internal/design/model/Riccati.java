package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Sizes;
import org.tubempc.internal.Vectors;

/**
 * The stabilising solution of S = A'SA - G' (R + B'SB)^-1 G + Q, where G = B'SA + N. Doubling finds
 * a stabilising gain, and Newton's method polishes it. The arrays are shared, and never changed.
 *
 * @param cost S
 * @param gain K, in u = Kx
 * @param curvature R + B'SB
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Riccati(
    double[][] cost, double[][] gain, double[][] curvature, double[][] closedLoop) {
  private static final int MOST_DOUBLINGS = 60;
  private static final int MOST_NEWTON_STEPS = 60;
  private static final double SETTLED = 1e-13;
  private static final double CANCELLED = 1e-24;
  private static final double RESIDUAL_TOLERANCE = 1e-8;

  /** Newton's method creeps towards the unit circle when no stabilising solution exists. */
  private static final double SLOWEST_UNWEIGHTED_MODE = 1 - 1e-6;

  /** The plant, and the stage cost x'Qx + u'Ru + 2 u'Nx. */
  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Problem(double[][] a, double[][] b, double[][] q, double[][] r, double[][] cross) {
    Problem(double[][] a, double[][] b, double[][] q, double[][] r) {
      this(a, b, q, r, new double[r.length][a.length]);
    }
  }

  private static Riccati of(Problem problem, double[][] s) {
    double[][] curvature =
        Matrices.symmetrize(Matrices.plus(problem.r, Matrices.congruence(problem.b, s)));
    // K = -(R + B'SB)^-1 G
    double[][] bsa = Matrices.times(Matrices.transpose(problem.b), Matrices.times(s, problem.a));
    double[][] gain =
        Matrices.scale(-1, Decompositions.solve(curvature, Matrices.plus(bsa, problem.cross)));
    return new Riccati(
        s, gain, curvature, Matrices.plus(problem.a, Matrices.times(problem.b, gain)));
  }

  /** Solves for the regulator: of x, or with a weight on the rate of (x, previous input). */
  public static Riccati forControl(Plant plant, LockedInputs locked, Weights given) {
    double[][] b = locked.withoutColumns(plant.b());
    Weights weights = locked.decoupled(given, plant.b());
    double[][] rate = weights.rate();
    return solve(
        rate == null
            ? new Problem(plant.a(), b, weights.q(), weights.r())
            : withPreviousInput(plant.a(), b, weights.q(), weights.r(), rate),
        () -> Refusals.unstabilizable(plant, locked),
        () -> Refusals.unweighted(plant, given));
  }

  private static Problem withPreviousInput(
      double[][] a, double[][] b, double[][] q, double[][] r, double[][] rate) {
    int size = a.length + r.length;
    double[][] onBoth = Matrices.block(q, 0, 0, size, size);
    Matrices.place(rate, a.length, a.length, onBoth);
    return new Problem(
        Matrices.block(a, 0, 0, size, size),
        Matrices.above(b, Matrices.identity(r.length)),
        onBoth,
        Matrices.plus(r, rate),
        Matrices.beside(new double[r.length][a.length], Matrices.scale(-1, rate)));
  }

  /** Returns the gain L of the predictor, from the dual equation. */
  static double[][] observerGain(Plant plant, double[][] c, double[][] q, double[][] r) {
    var dual = new Problem(Matrices.transpose(plant.a()), Matrices.transpose(c), q, r);
    Riccati solution =
        solve(dual, () -> Refusals.undetectable(plant, c), () -> Refusals.undisturbed(plant, q));
    return Matrices.scale(-1, Matrices.transpose(solution.gain));
  }

  /**
   * Solves the equation, or refuses it.
   *
   * @param unstabilizable what to say if no gain stabilises
   * @param unweighted what to say if the weights make no stabilising gain the best
   */
  private static Riccati solve(
      Problem problem, Supplier<String> unstabilizable, Supplier<String> unweighted) {
    double[][] a = problem.a;
    double[][] b = problem.b;
    boolean regular = Decompositions.isDefinite(problem.r);
    // Doubling needs a regular R and no cross term. Newton's method mends whatever that changes.
    double[][] r = regular ? problem.r : Matrices.plus(problem.r, weightOnEveryInput(problem));
    Riccati start = byDoubling(a, b, problem.q, r);
    boolean plain = start != null && regular && Matrices.maxAbs(problem.cross) == 0;
    if (start == null) {
      start = byDoubling(a, b, Matrices.plus(problem.q, weightOnEveryState(a, b, r)), r);
    }
    if (start == null) {
      throw new NoSolutionException(unstabilizable.get());
    }
    if (regular) {
      return start.polished(problem).checked(problem, plain, unweighted);
    }
    try {
      Riccati solution = start.polished(problem).checked(problem, false, unweighted);
      if (Decompositions.isDefinite(solution.curvature)) {
        return solution;
      }
    } catch (NoSolutionException illPosed) {
      throw new NoSolutionException(unweighted.get());
    }
    throw new NoSolutionException(unweighted.get());
  }

  private Riccati checked(Problem problem, boolean converges, Supplier<String> unweighted) {
    double radius = Decompositions.spectralRadius(closedLoop);
    if (converges ? !Decompositions.isStable(radius) : !(radius < SLOWEST_UNWEIGHTED_MODE)) {
      throw new NoSolutionException(unweighted.get());
    }
    double[][] next = Matrices.plus(stageCost(problem), Matrices.congruence(closedLoop, cost));
    if (!(relativeChange(cost, withoutNoise(next, problem.a)) <= RESIDUAL_TOLERANCE)) {
      throw new NoSolutionException(Refusals.ILL_CONDITIONED);
    }
    return this;
  }

  /** Weighs each input by the cost that it causes in its first steps. */
  private static double[][] weightOnEveryInput(Problem problem) {
    double[] weight = new double[problem.r.length];
    double[][] effect = problem.b;
    double[][] cost = problem.r;
    for (int k = 0; k <= effect.length && Arrays.stream(weight).anyMatch(each -> each == 0); k++) {
      for (int j = 0; j < weight.length; j++) {
        weight[j] = weight[j] > 0 ? weight[j] : Math.max(0, cost[j][j]);
      }
      cost = Matrices.congruence(effect, problem.q);
      effect = Matrices.times(problem.a, effect);
    }
    return Matrices.diagonal(Arrays.stream(weight).map(each -> each > 0 ? each : 1).toArray());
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
        var candidate = of(new Problem(a, b, q, r), h);
        return Decompositions.isStable(Decompositions.spectralRadius(candidate.closedLoop))
            ? candidate
            : null;
      }
    }
    return null;
  }

  private Riccati polished(Problem problem) {
    Riccati current = this;
    double lastChange = Double.POSITIVE_INFINITY;
    for (int k = 0; k < MOST_NEWTON_STEPS; k++) {
      double[][] s =
          withoutNoise(lyapunov(current.closedLoop, current.stageCost(problem)), problem.a);
      double change = relativeChange(s, current.cost);
      if (!Double.isFinite(change) || (change < RESIDUAL_TOLERANCE && change >= lastChange)) {
        break;
      }
      current = of(problem, s);
      if (change <= SETTLED) {
        break;
      }
      lastChange = change;
    }
    return current;
  }

  /** Clears the cost of a state whose effect a free input cancels, which leaves rounding behind. */
  private static double[][] withoutNoise(double[][] s, double[][] a) {
    double[] kept = new double[s.length];
    for (int j = 0; j < s.length; j++) {
      double uncontrolled = 0;
      for (int i = 0; i < s.length; i++) {
        uncontrolled += a[i][j] * a[i][j] * s[i][i];
      }
      kept[j] = s[j][j] <= CANCELLED * uncontrolled ? 0 : 1;
    }
    return Matrices.scale(kept, s, kept);
  }

  private double[][] stageCost(Problem problem) {
    double[][] mixed = Matrices.symmetrize(Matrices.times(Matrices.transpose(gain), problem.cross));
    return Matrices.plusScaled(
        Matrices.plus(problem.q, Matrices.congruence(gain, problem.r)), 2, mixed);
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
