package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Sizes;
import org.tubempc.internal.Vectors;

/**
 * The LQR law v = K_f z of a model, and the variables in which the cost of a plan is a squared
 * length. With v_k = K_f z_k + c_k that cost is
 *
 * <pre>
 * z_0' S z_0 + sum over k of c_k' (R + B'SB) c_k  =  |startRoot z_0|^2 + sum of |moveRoot c_k|^2,
 * </pre>
 *
 * and moveRoot c_k is called the <em>move</em> of stage k. The arrays are shared, and never
 * changed.
 *
 * @param gain K_f, on the planned state
 * @param loop A + B K_f
 * @param radius the spectral radius of that loop
 * @param curvature R + B'SB
 * @param moveMap turns a move into c. A locked input has a zero row.
 * @param moveEffect B times the move map
 * @param costToGo S, on as much of the planned state as a gain acts on
 * @param startWeight the weight on z_0, which is S made definite
 * @param startMap the inverse of startRoot
 * @param costSizes how far each entry of (x, u) goes for a cost of 1
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record LqrLaw(
    Weights weights,
    double[][] gain,
    double[][] loop,
    double radius,
    double[][] curvature,
    double[][] moveRoot,
    double[][] moveMap,
    double[][] moveEffect,
    double[][] costToGo,
    double[][] startWeight,
    double[][] startRoot,
    double[][] startMap,
    double[] costSizes) {
  /**
   * The weight on the previous input in z_0, as a share of R. It makes the QP strictly convex, and
   * any share under 1 keeps the cost falling.
   */
  private static final double PREVIOUS_INPUT_WEIGHT = 0.01;

  /** Added to the unit diagonal of an S that is singular, because Q ignores a stable mode. */
  private static final double REGULARIZATION = 1e-9;

  private static final double TIE_BREAK = 1e-6;

  /** Solves the Riccati equation, for a plant whose planned state has the matrices a and b. */
  static LqrLaw of(Plant plant, LockedInputs locked, Weights weights, double[][] a, double[][] b) {
    int n = plant.states();
    Riccati solution = Riccati.forControl(plant, locked, weights);
    double[][] curvature = solution.curvature();
    double[][] gain =
        locked.withoutRows(Matrices.block(solution.gain(), 0, 0, plant.inputs(), a.length));
    double[][] loop = Matrices.plus(a, Matrices.times(b, gain));
    double[][] moveRoot = Decompositions.cholesky(curvature);
    double[][] moveMap = locked.withoutRows(Decompositions.invertUpper(moveRoot));
    double[][] moveEffect = Matrices.times(b, moveMap);

    // A previous input has no cost to go if it is locked, or if its rate has no weight.
    double[][] s = Matrices.copy(solution.cost());
    for (int i = n; i < s.length; i++) {
      s[i][i] = locked.contains(i - n) ? PREVIOUS_INPUT_WEIGHT * curvature[i - n][i - n] : s[i][i];
    }
    double[][] startWeight =
        Matrices.block(definite(s, stateSizes(s, loop, moveEffect)), 0, 0, a.length, a.length);
    if (a.length > s.length) {
      Matrices.place(
          Matrices.scale(
              PREVIOUS_INPUT_WEIGHT,
              definiteR(locked.decoupled(weights, plant.b()).r(), curvature)),
          n,
          n,
          startWeight);
    }
    double[][] startRoot = Decompositions.cholesky(startWeight);
    double[] sizes =
        Vectors.concat(
            Arrays.copyOf(stateSizes(solution.cost(), loop, moveEffect), n),
            Matrices.unitDiagonalScale(curvature));
    return new LqrLaw(
        weights,
        gain,
        loop,
        Decompositions.spectralRadius(loop),
        curvature,
        moveRoot,
        moveMap,
        moveEffect,
        solution.cost(),
        startWeight,
        startRoot,
        Decompositions.invertUpper(startRoot),
        sizes);
  }

  private static double[][] definite(double[][] s, double[] size) {
    double[][] unit = Matrices.scale(size, s, size);
    if (Decompositions.smallestEigenvalue(unit) > 1e-12) {
      return s;
    }
    double[] back = Vectors.reciprocal(size);
    return Matrices.scale(
        back, Matrices.plusScaled(unit, REGULARIZATION, Matrices.identity(s.length)), back);
  }

  /** Returns 1 / sqrt(S_jj) for each state. One without cost is sized by those it is coupled to. */
  private static double[] stateSizes(double[][] s, double[][] loop, double[][] moveEffect) {
    double[] size = new double[s.length];
    Arrays.setAll(size, j -> s[j][j] > 0 ? 1 / Math.sqrt(s[j][j]) : Vectors.norm(moveEffect[j]));
    return Sizes.completed(loop, size, Vectors.filled(s.length, 1));
  }

  /**
   * Returns R, with a little added if it is singular, to choose among inputs that cost the same.
   */
  double[][] definiteR() {
    return definiteR(weights.r(), curvature);
  }

  private static double[][] definiteR(double[][] r, double[][] curvature) {
    return Decompositions.isDefinite(r) ? r : Matrices.plusScaled(r, TIE_BREAK, curvature);
  }

  /** Returns on how much of the planned state a gain acts: all of it if the rate is weighted. */
  public int gainWidth() {
    return costToGo.length;
  }

  /** Returns z' S z, the cost of following the law from a deviation z. */
  public double costFrom(double[] deviation) {
    double sum = 0;
    for (double[] row : startRoot) {
      double entry = Vectors.dot(row, deviation);
      sum += entry * entry;
    }
    return sum;
  }

  /** Returns about how many stages the loop takes to shrink a deviation to a share of itself. */
  public double stagesUntil(double share) {
    return StrictMath.log(share) / StrictMath.log(Math.max(0.5, radius));
  }
}
