package org.tubempc.mpc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * The QP of a regulator with a growing tube, written out in the inputs as the textbook has it, and
 * solved by ojAlgo. It takes nothing from the design but the settings and the gain.
 */
final class WholeGrowingQp {
  private static final int TERMINAL_STAGES = 300;

  private final TubeDesign design;
  private final double[][] plant;
  private final Lqr lqr;
  private final int n;
  private final int m;

  /** The limits on (x, u). */
  private final List<double[]> limits = new ArrayList<>();

  WholeGrowingQp(TubeDesign design) {
    this.design = design;
    LinearSystem system = design.system();
    plant = Matrices.beside(system.a(), system.b());
    lqr = Lqr.of(system, design.stateWeight(), design.inputWeight());
    n = system.stateCount();
    m = system.inputCount();
    addLimits(LimitKind.STATE, 0);
    addLimits(LimitKind.INPUT, n);
    addLimits(LimitKind.MIXED, 0);
  }

  private void addLimits(LimitKind kind, int first) {
    Polytope set =
        design.limits().get(kind).map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
    for (int i = 0; i < set.rowCount(); i++) {
      double[] row = new double[n + m + 1];
      System.arraycopy(set.normals()[i], 0, row, first, set.dimension());
      row[n + m] = set.offset(i);
      limits.add(row);
    }
  }

  /** Returns v_0, or nothing if there is no plan. */
  Optional<double[]> input(double[] x) {
    int horizon = design.horizon();
    int width = horizon * m;
    // Each quantity is a matrix on (v_0, ..., v_(N-1), 1).
    double[][] z = Matrices.beside(new double[n][width], Matrices.transpose(new double[][] {x}));
    double[][] phi = Matrices.identity(n);
    double[][] cost = new double[width + 1][width + 1];
    double[] tightening = new double[limits.size()];
    List<double[]> rows = new ArrayList<>();
    for (int k = 0; k < horizon + TERMINAL_STAGES; k++) {
      double[][] v =
          k < horizon
              ? Matrices.block(Matrices.identity(width + 1), k * m, 0, m, width + 1)
              : Matrices.times(lqr.gain(), z);
      cost = Matrices.plus(cost, stageCost(k, z, v));
      double[][] pushed =
          Matrices.above(phi, Matrices.times(k < horizon ? design.gain() : lqr.gain(), phi));
      for (int i = 0; i < tightening.length; i++) {
        double[] row = Matrices.times(limits.get(i), Matrices.above(z, v));
        row[width] += tightening[i] - limits.get(i)[n + m];
        rows.add(row);
        tightening[i] += design.disturbance().support(Matrices.times(limits.get(i), pushed));
      }
      z = Matrices.times(plant, Matrices.above(z, v));
      phi = Matrices.times(plant, pushed);
    }
    return solve(cost, rows, width).map(v -> Arrays.copyOf(v, m));
  }

  private double[][] stageCost(int k, double[][] z, double[][] v) {
    if (k < design.horizon()) {
      return Matrices.plus(
          Matrices.congruence(z, design.stateWeight()),
          Matrices.congruence(v, design.inputWeight()));
    }
    return Matrices.congruence(z, Matrices.scale(k == design.horizon() ? 1 : 0, lqr.costToGo()));
  }

  // ojAlgo goes astray among hundreds of nearly parallel rows, so it gets those that were broken.
  private static Optional<double[]> solve(double[][] cost, List<double[]> rows, int width) {
    double[][] hessian = Matrices.symmetrize(Matrices.block(cost, 0, 0, width, width));
    double[][] map = Decompositions.invertUpper(Decompositions.cholesky(hessian));
    double[] free =
        Vectors.negated(
            Matrices.times(Decompositions.invert(hessian), Arrays.copyOf(cost[width], width)));
    List<double[]> given = new ArrayList<>();
    double[] v = free;
    while (true) {
      double[] point = v;
      ToDoubleFunction<double[]> excess = row -> Vectors.dot(point, row) + row[width];
      double[] worst = Collections.max(rows, Comparator.comparingDouble(excess));
      if (excess.applyAsDouble(worst) <= 1e-9) {
        return Optional.of(v);
      }
      if (given.contains(worst)) {
        return Optional.empty();
      }
      given.add(worst);
      double[] y = new double[width];
      boolean solved =
          QpBackend.named("ojalgo")
              .newSolver(
                  given.stream().map(row -> Matrices.times(row, map)).toArray(double[][]::new))
              .solve(
                  Vectors.filled(given.size(), Double.NEGATIVE_INFINITY),
                  given.stream().mapToDouble(row -> -row[width] - Vectors.dot(free, row)).toArray(),
                  y);
      if (!solved) {
        return Optional.empty();
      }
      v = Vectors.plus(free, Matrices.times(map, y));
    }
  }
}
