package org.tubempc.mpc.internal.model;

import java.util.Arrays;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.sets.Polytope;

/**
 * The steady states (z, v) that a tracking plan may aim at, as a linear function of a few
 * coordinates. A regulator has no such coordinates, and aims at the origin. Immutable.
 *
 * <p>The first coordinates move the output, and are scaled so that the offset cost is their squared
 * distance from the reference. The others leave the output alone, and are zero at the cheapest
 * steady state that has it.
 */
public final class SteadyStates {
  private static final double NOISE = 1e-13;

  /** The number of coordinates, and how many of them move the output. */
  public final int count;

  public final int tracked;

  /** The planned state and the input, each as a matrix on the coordinates. */
  public final double[][] stateMap;

  public final double[][] inputMap;

  /** C, and the output y = Cz on the coordinates. */
  public final double[][] output;

  public final double[][] outputMap;

  /** Turns a reference into the coordinates that are nearest to it, limits aside. */
  public final double[][] referenceMap;

  private SteadyStates(Model model, double[][] map, int tracked, double[][] c, double[][] weight) {
    count = map[0].length;
    this.tracked = tracked;
    stateMap = Arrays.copyOf(map, model.planned);
    inputMap = Arrays.copyOfRange(map, model.states, map.length);
    output = c;
    outputMap = Matrices.times(c, Arrays.copyOf(map, model.states));
    referenceMap = c.length == 0 ? c : Matrices.times(Matrices.transpose(outputMap), weight);
  }

  /** Returns the origin alone. */
  public static SteadyStates origin(Model model) {
    return new SteadyStates(
        model, new double[model.states + model.inputs][0], 0, new double[0][], new double[0][]);
  }

  /** Returns all steady states, for the output y = Cz with an offset weight. */
  public static SteadyStates tracking(Model model, double[][] c, double[][] weight) {
    int n = model.states;
    int width = n + model.inputs;
    double[][] cost =
        Matrices.block(
            Matrices.plusScaled(model.q, 1e-6, Matrices.block(model.startWeight, 0, 0, n, n)),
            0,
            0,
            width,
            width);
    Matrices.place(model.r, n, n, cost);
    double[] scale = scale(model);
    double[][] atRest = atRest(model);
    double[][] output = Matrices.block(c, 0, 0, c.length, width);

    double[][] idle = nullSpace(Matrices.above(atRest, output), scale);
    double[][] moving = nullSpace(Matrices.above(atRest, Matrices.times(idle, cost)), scale);
    if (moving.length == 0) {
      throw new NoSolutionException(
          "nothing can be tracked: the output y = Cx with C = "
              + Text.matrix(c)
              + " is zero in every steady state");
    }
    double[][] basis =
        Matrices.above(
            orthonormal(moving, Matrices.congruence(output, weight)), orthonormal(idle, cost));
    return new SteadyStates(model, Matrices.transpose(basis), moving.length, c, weight);
  }

  /** Returns whether there is an output to track. */
  public boolean isTracking() {
    return count > 0;
  }

  /**
   * Rewrites a set over (deviation, coordinates) as one over (planned state, steady state, steady
   * input). Its last rows say that the latter two are at rest.
   */
  public Polytope inPlantCoordinates(Polytope set, Model model) {
    int n = model.states;
    int width = n + model.inputs;
    double[][] basis = Matrices.above(Arrays.copyOf(stateMap, n), inputMap);
    double[] scale = scale(model);
    double[][] metric = Matrices.diagonal(Vectors.reciprocal(Vectors.times(scale, scale)));
    double[][] coordinates =
        Decompositions.solve(
            Matrices.congruence(basis, metric), Matrices.times(Matrices.transpose(basis), metric));
    double[][] change = new double[model.planned + count][model.planned + width];
    Matrices.place(Matrices.identity(model.planned), 0, 0, change);
    Matrices.place(Matrices.scale(-1, Matrices.identity(model.planned)), 0, model.planned, change);
    Matrices.place(coordinates, model.planned, model.planned, change);
    double[][] resting = Matrices.beside(new double[n][model.planned], atRest(model));
    double[][] rows =
        Matrices.above(
            Matrices.times(set.normals(), change),
            Matrices.above(resting, Matrices.scale(-1, resting)));
    return Polytope.of(rows, Arrays.copyOf(set.offsets(), rows.length));
  }

  /** Returns [A - I, B]. */
  private static double[][] atRest(Model model) {
    return Matrices.beside(
        Matrices.minus(model.system.a(), Matrices.identity(model.states)), model.system.b());
  }

  private static double[] scale(Model model) {
    return Vectors.concat(
        Arrays.copyOf(Matrices.unitDiagonalScale(model.startWeight), model.states),
        Matrices.unitDiagonalScale(model.lqr.curvature));
  }

  // Entries that are zero in exact arithmetic are made so, or a limit on them would seem to bind.
  private static double[][] nullSpace(double[][] rows, double[] scale) {
    double[][] balanced = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] row = Vectors.times(rows[i], scale);
      balanced[i] = Vectors.scaled(DenseInequalities.inverseLength(row), row);
    }
    return Arrays.stream(Decompositions.nullSpace(balanced))
        .map(
            vector ->
                Vectors.times(
                    Arrays.stream(vector).map(x -> Math.abs(x) < NOISE ? 0 : x).toArray(), scale))
        .toArray(double[][]::new);
  }

  private static double[][] orthonormal(double[][] vectors, double[][] metric) {
    if (vectors.length == 0) {
      return vectors;
    }
    double[][] root =
        Decompositions.cholesky(
            Matrices.symmetrize(Matrices.congruence(Matrices.transpose(vectors), metric)));
    return Matrices.times(Matrices.transpose(Decompositions.invertUpper(root)), vectors);
  }
}
