package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;

/** Writes out some {@link Inequalities} for a plug-in back end. The caller checks its answer. */
public final class BackendBridge {
  private static final double OPPOSITE_TOLERANCE = 1e-14;

  /** No variable has a hold on a row whose squared length is below this, so it is left out. */
  private static final double VANISHING = 1e-22;

  private final QpBackend backend;
  private final Inequalities problem;

  /** The rows of the problem, and what gives each of them length 1. */
  private final int[] rows;

  private final double[] factor;

  /** For each row of the matrix, the position of its upper side and of its lower one, if any. */
  private final int[] upperSide;

  private final int[] lowerSide;
  private final double[][] matrix;
  private final double[] lower;
  private final double[] upper;
  private final double[] solution;
  private @Nullable QpSolver solver;

  /** Joins opposite rows into two-sided ones, as general solvers expect. */
  public BackendBridge(QpBackend backend, Inequalities problem, int[] candidates, int variables) {
    this.backend = backend;
    this.problem = problem;
    double[] scratch = new double[variables];
    rows =
        Arrays.stream(candidates)
            .filter(row -> Vectors.dot(scratch, scratch, problem.normal(row, scratch)) > VANISHING)
            .toArray();
    double[][] normals = new double[rows.length][variables];
    factor = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      problem.normal(rows[i], normals[i]);
      factor[i] = DenseInequalities.inverseLength(normals[i]);
      Vectors.scale(factor[i], normals[i], normals[i]);
    }
    int[] opposite = Opposites.of(normals, OPPOSITE_TOLERANCE);
    upperSide = Opposites.representatives(opposite);
    lowerSide = Arrays.stream(upperSide).map(i -> opposite[i]).toArray();
    matrix = Arrays.stream(upperSide).mapToObj(i -> normals[i]).toArray(double[][]::new);
    lower = new double[matrix.length];
    upper = new double[matrix.length];
    solution = new double[variables];
  }

  /** Asks for the point nearest to a centre, given as a prefix. Returns whether there is one. */
  public boolean solve(double[] center, int centerLength) {
    for (int i = 0; i < upper.length; i++) {
      double atCenter = Vectors.dot(matrix[i], center, centerLength);
      upper[i] = bound(upperSide[i]) - atCenter;
      lower[i] =
          lowerSide[i] == Opposites.NONE
              ? Double.NEGATIVE_INFINITY
              : Math.min(upper[i], -bound(lowerSide[i]) - atCenter);
    }
    Arrays.fill(solution, matrix.length == 0 ? 0 : Double.NaN);
    if (matrix.length > 0 && !askBackend()) {
      return false;
    }
    Vectors.addScaled(1, center, centerLength, solution);
    return Double.isFinite(Vectors.norm(solution));
  }

  private double bound(int position) {
    return factor[position] * problem.bound(rows[position]);
  }

  private boolean askBackend() {
    try {
      if (solver == null) {
        solver = backend.newSolver(matrix);
      }
      return solver.solve(lower, upper, solution);
    } catch (RuntimeException failure) {
      // The control loop must go on, and the status of the step reports this.
      return false;
    }
  }

  /** Returns that point. The array is this object's own. */
  public double[] solution() {
    return solution;
  }
}
