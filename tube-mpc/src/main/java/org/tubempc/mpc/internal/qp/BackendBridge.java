package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;

/** Writes out some {@link Inequalities} for a plug-in back end, and checks what it returns. */
public final class BackendBridge {
  private static final double OPPOSITE_TOLERANCE = 1e-14;

  private final Inequalities problem;
  private final int[] upperRow;
  private final int[] lowerRow;
  private final double[][] matrix;
  private final double[] lower;
  private final double[] upper;
  private final double[] solution;
  private final QpBackend backend;
  private @Nullable QpSolver solver;

  /** Joins opposite rows into two-sided ones, as general solvers expect. */
  public BackendBridge(QpBackend backend, Inequalities problem, int[] rows, int variables) {
    this.backend = backend;
    this.problem = problem;
    double[][] normals = new double[rows.length][variables];
    for (int i = 0; i < rows.length; i++) {
      problem.normal(rows[i], normals[i]);
    }
    int[] opposite = Opposites.of(normals, OPPOSITE_TOLERANCE);
    int[] kept = Opposites.representatives(opposite);
    upperRow = Arrays.stream(kept).map(i -> rows[i]).toArray();
    lowerRow =
        Arrays.stream(kept)
            .map(i -> opposite[i] == Opposites.NONE ? Inequalities.NONE : rows[opposite[i]])
            .toArray();
    matrix = Arrays.stream(kept).mapToObj(i -> normals[i]).toArray(double[][]::new);
    lower = new double[kept.length];
    upper = new double[kept.length];
    solution = new double[variables];
  }

  /** Returns whether the back end produced a feasible point. */
  public boolean solve() {
    for (int i = 0; i < upper.length; i++) {
      upper[i] = problem.bound(upperRow[i]);
      lower[i] =
          lowerRow[i] == Inequalities.NONE
              ? Double.NEGATIVE_INFINITY
              : Math.min(upper[i], -problem.bound(lowerRow[i]));
    }
    Arrays.fill(solution, Double.NaN);
    try {
      if (solver == null) {
        solver = backend.newSolver(matrix);
      }
      if (!solver.solve(lower, upper, solution)) {
        return false;
      }
    } catch (RuntimeException failure) {
      // The control loop must go on, and the status of the step reports this.
      return false;
    }
    double length = Vectors.norm(solution);
    return Double.isFinite(length)
        && problem.violatedRow(solution, DualActiveSet.NEAR_FEASIBLE * length) == Inequalities.NONE;
  }

  /** Returns that point. */
  public double[] solution() {
    return solution;
  }
}
