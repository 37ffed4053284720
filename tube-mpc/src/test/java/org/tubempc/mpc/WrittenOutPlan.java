package org.tubempc.mpc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/**
 * A regulator's plans as one polytope of moves, built from the public design alone. It shares
 * nothing with the controller's rollout or its QP solver.
 */
final class WrittenOutPlan {
  private static final double MODERATE = 1e3;
  private static final double CLEARANCE = 1e-6;

  private final TubeDesign design;
  private final LinearSystem system;

  WrittenOutPlan(TubeDesign design) {
    this.design = design;
    system = design.system();
  }

  static boolean covers(TubeDesign design) {
    return design.shape() == Shape.RIGID
        && design.trackedOutput().isEmpty()
        && design.noise().isEmpty()
        && design.limits().get(LimitKind.INPUT_RATE).isEmpty()
        && !design.hasAutomaticHorizon();
  }

  /** Returns whether some plan from the tube's centre is moderate, and clear of every limit. */
  boolean hasModeratePlanFrom(double[] x) {
    int n = system.stateCount();
    int m = system.inputCount();
    int moves = design.horizon() * m;
    double[][] gain = Lqr.of(system, design.stateWeight(), design.inputWeight()).gain();
    double[] center = new double[n];
    Box tube = design.stateError().boundingBox();
    Arrays.setAll(center, j -> (tube.lower(j) + tube.upper(j)) / 2);

    // Each quantity is a matrix on (moves, 1), measured from the steady state.
    double[][] z = new double[n][moves + 1];
    for (int j = 0; j < n; j++) {
      z[j][moves] = x[j] - center[j] - design.steadyState()[j];
    }
    double[] rest = Vectors.concat(design.steadyState(), design.steadyInput());
    List<double[]> rows = new ArrayList<>();
    for (int stage = 0; stage < design.horizon(); stage++) {
      double[][] v = Matrices.times(gain, z);
      for (int j = 0; j < m; j++) {
        v[j][stage * m + j] += 1;
      }
      double[][] pair = Matrices.above(z, v);
      addRows(design.tightened(LimitKind.STATE), z, design.steadyState(), rows);
      addRows(design.tightened(LimitKind.INPUT), v, design.steadyInput(), rows);
      addRows(design.tightened(LimitKind.MIXED), pair, rest, rows);
      addRows(Box.symmetric(Vectors.filled(n + m, MODERATE)).toPolytope(), pair, rest, rows);
      z = Matrices.times(Matrices.beside(system.a(), system.b()), pair);
    }
    addRows(design.terminalSet(), z, design.steadyState(), rows);

    Polytope plans =
        Polytope.of(
            Matrices.block(rows.toArray(double[][]::new), 0, 0, rows.size(), moves),
            rows.stream().mapToDouble(row -> -row[moves]).toArray());
    if (plans.isEmpty()) {
      return false;
    }
    double[] plan = new double[moves];
    plans.supportPoint(new double[moves], plan);
    return rows.stream().allMatch(row -> Vectors.dot(plan, row) + row[moves] <= CLEARANCE / 2);
  }

  /**
   * Adds the rows of a set on a quantity, each as a row on (moves, 1) that must not be positive.
   */
  private static void addRows(
      Polytope set, double[][] quantity, double[] rest, List<double[]> rows) {
    double[][] normals = set.normals();
    for (int i = 0; i < normals.length; i++) {
      double[] row = Matrices.times(normals[i], quantity);
      double bound = Math.min(1e3 * MODERATE, set.offset(i));
      row[row.length - 1] += Vectors.dot(normals[i], rest) - bound + CLEARANCE;
      rows.add(row);
    }
  }
}
