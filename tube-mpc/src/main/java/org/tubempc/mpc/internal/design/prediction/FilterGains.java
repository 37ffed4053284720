package org.tubempc.mpc.internal.design.prediction;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.sets.Box;

/**
 * The rows L (u - wanted) = gamma sigma of a safety filter, for the input u = v_0 + K (x - z_0) and
 * the weight M = L'L on its change. The slack sigma costs |sigma|^2, and gamma is so small that
 * nothing else in the cost competes with it. Without a filter there is no row. The arrays are
 * shared, and never changed.
 *
 * @param root L, with each row scaled so that the whole row on the QP's variables has length 1
 * @param onDeviation the rows on d_0
 * @param onSteady the rows on t
 * @param onMove the rows on the first move
 * @param onSlack gamma, in the scale of each row
 * @param nearestSteady turns z into the coordinates of the steady state nearest to it by S
 * @param least how far below the origin a wanted input is taken at its word, for each input
 * @param most how far above
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FilterGains(
    double[][] weight,
    double[][] root,
    double[][] onDeviation,
    double[][] onSteady,
    double[][] onMove,
    double[] onSlack,
    double[][] nearestSteady,
    double[] least,
    double[] most) {

  private static final double REGULARIZATION = 1e-9;

  /** Returns the absence of a filter. */
  public static FilterGains none() {
    double[][] none = {};
    return new FilterGains(
        none, none, none, none, none, new double[0], none, new double[0], new double[0]);
  }

  /** Computes the rows for a weight, or for null for one that divides each input by its range. */
  public static FilterGains of(
      ErrorModel error, SteadyStates steady, LimitTable limits, double @Nullable [][] given) {
    Model model = error.model();
    LqrLaw lqr = model.lqr();
    Box box = limits.sets().boundingBox(model.plant());
    // A wanted input so many ranges beyond its limit would leave the plan to rounding.
    double far = model.precision().choose(100, 2);
    double[] range = new double[model.inputs()];
    double[] least = new double[range.length];
    double[] most = new double[range.length];
    for (int j = 0; j < range.length; j++) {
      int entry = model.states() + j;
      double width = box.upper(entry) - box.lower(entry);
      double size = lqr.costSizes()[entry];
      range[j] = width > 0 && width < Tolerances.NO_LIMIT * size ? width : size;
      double lower = box.lower(entry) - model.originInput()[j];
      double upper = box.upper(entry) - model.originInput()[j];
      double withoutLimit = model.precision().choose(Tolerances.NO_LIMIT, 1e3) * range[j];
      least[j] = Math.max(lower - far * range[j], Math.min(0, upper) - withoutLimit);
      most[j] = Math.min(upper + far * range[j], Math.max(0, lower) + withoutLimit);
    }
    double[][] weight =
        given == null ? Matrices.diagonal(Vectors.reciprocal(Vectors.times(range, range))) : given;
    double[][] root = Decompositions.cholesky(weight);
    double[][] onDeviation = Matrices.minus(lqr.gain(), error.gain());
    double[][] onSteady =
        Matrices.minus(steady.inputMap(), Matrices.times(error.gain(), steady.stateMap()));
    double[][] onMove = Matrices.times(root, lqr.moveMap());
    // A change of the input costs 1e12 times what the move for it would, or in single precision
    // 1e5.
    double gamma =
        model.precision().choose(1e-6, 3e-3)
            * Arrays.stream(onMove)
                .mapToDouble(Vectors::norm)
                .filter(length -> length > 0)
                .min()
                .orElse(1);
    double[][] onStart =
        Matrices.times(
            root, Matrices.beside(Matrices.times(onDeviation, lqr.startMap()), onSteady));
    double[] onSlack = new double[range.length];
    for (int i = 0; i < root.length; i++) {
      double length = Math.hypot(gamma, Vectors.norm(Vectors.concat(onStart[i], onMove[i])));
      root[i] = Vectors.scaled(1 / length, root[i]);
      onSlack[i] = gamma / length;
    }
    return new FilterGains(
        weight,
        root,
        Matrices.times(root, onDeviation),
        Matrices.times(root, onSteady),
        Matrices.times(root, lqr.moveMap()),
        onSlack,
        nearestSteady(lqr, steady),
        least,
        most);
  }

  private static double[][] nearestSteady(LqrLaw lqr, SteadyStates steady) {
    if (steady.firstScale() == 0) {
      return new double[0][];
    }
    double[][] states =
        Matrices.block(steady.stateMap(), 0, 0, steady.stateMap().length, steady.firstScale());
    double[][] pull = Matrices.times(Matrices.transpose(states), lqr.startWeight());
    double[][] hessian = Matrices.times(pull, states);
    double floor = Math.max(REGULARIZATION * Matrices.maxAbs(hessian), Double.MIN_NORMAL);
    return Decompositions.solve(
        Matrices.plusScaled(hessian, floor, Matrices.identity(hessian.length)), pull);
  }

  /** Returns the number of rows, and of slacks. */
  public int count() {
    return onSlack.length;
  }
}
