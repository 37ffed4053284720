package org.tubempc.internal.rpi;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.lp.SparseProgram;
import org.tubempc.internal.sets.Supports;
import org.tubempc.lp.LinearProgram;
import org.tubempc.lp.LpBackend;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * Trodden's single LP, in balanced coordinates:
 *
 * <pre>
 * max sum (c_i + d_i)  subject to  c_i <= P_i A xi_i,  P xi_i <= c + d,
 *                                  d_i <= P_i omega_i, F omega_i <= g.
 * </pre>
 *
 * <p>Most of the r^2 rows P xi_i <= c + d are slack, so they are added as they are violated. A cap
 * on c + d keeps each relaxation bounded. If W has no half-spaces, d is bounded by its supports.
 */
public final class OneStepLp {
  private static final double FIRST_CAP = 1e3;
  private static final double LAST_CAP = 1e9;
  private static final double VIOLATION = 1e-11;
  private static final double BACKEND_TOLERANCE = 1e-8;

  private final LpBackend backend;
  private final ScaledRows p;
  private final double[][] targets;
  private final double[] supports;
  private final @Nullable Polytope halfSpaces;
  private final IntHashSet[] included;
  private final int r;
  private final int n;

  private OneStepLp(LpBackend backend, Loop loop, Directions normals) {
    this.backend = backend;
    double[] scale = loop.stateScale();
    p = new ScaledRows(normals.rows(), scale);
    r = p.count();
    n = scale.length;
    double[][] balanced = Matrices.scale(Vectors.reciprocal(scale), loop.a(), scale);
    targets = new double[r][];
    Arrays.setAll(targets, i -> Matrices.times(p.unitRow(i), balanced));
    supports = Supports.along(loop.disturbance(), normals);
    Arrays.setAll(supports, i -> supports[i] / p.length(i));
    halfSpaces = loop.disturbance() instanceof Polyhedron w ? w.toPolytope() : null;
    included = new IntHashSet[r];
    for (int i = 0; i < r; i++) {
      included[i] = new IntHashSet();
      include(i, Matrices.times(unitRows(), targets[i]), Double.NEGATIVE_INFINITY, 2 * n);
    }
  }

  /** Returns q, or throws if the LP is unbounded: then no invariant set has these normals. */
  public static double[] solve(LpBackend backend, Loop loop, Directions normals) {
    return new OneStepLp(backend, loop, normals).solve();
  }

  private double[] solve() {
    for (double factor = FIRST_CAP; factor <= LAST_CAP; factor *= FIRST_CAP) {
      double cap = factor * Math.max(1, Vectors.maxAbs(supports));
      double[] q = maximize(cap, true);
      if (Vectors.maxAbs(q) < cap / 2) {
        Arrays.setAll(q, i -> q[i] * p.length(i));
        return q;
      }
      // With W = {0} the LP describes its own rays: a solution other than 0 reaches the cap.
      if (Vectors.maxAbs(maximize(1, false)) > 0.5) {
        break;
      }
    }
    throw PolicyIteration.noSet(r);
  }

  private double[] maximize(double cap, boolean disturbed) {
    while (true) {
      LinearProgram program = program(cap, disturbed);
      double[] x =
          backend
              .solve(program)
              .filter(point -> isFeasible(program, point))
              .orElseThrow(() -> failure(program));
      double[] q = new double[r];
      Arrays.setAll(q, i -> x[i] + x[r + i]);
      double tolerance = VIOLATION * Math.max(1, Vectors.maxAbs(q));
      boolean added = false;
      for (int i = 0; i < r; i++) {
        double[] excess = Matrices.times(unitRows(), Arrays.copyOfRange(x, xi(i), xi(i + 1)));
        Vectors.addScaled(-1, q, excess);
        added |= include(i, excess, tolerance, n);
      }
      if (!added) {
        return q;
      }
    }
  }

  private static boolean isFeasible(LinearProgram program, double[] x) {
    return x.length == program.variableCount()
        && SparseProgram.worstExcess(program, x) <= BACKEND_TOLERANCE * (1 + Vectors.maxAbs(x));
  }

  private NoSolutionException failure(LinearProgram program) {
    return new NoSolutionException(
        Text.format(
            "the LP back end '%s' gave no sound answer to the one-step LP of %d variables and %d rows."
                + " Use the method auto, which finds the same set, or fewer normals",
            backend.name(), program.variableCount(), program.rowCount()));
  }

  /**
   * Adds the rows with the highest scores to those that bound xi_i. Returns whether any was new.
   */
  private boolean include(int i, double[] scores, double threshold, int most) {
    included[i].forEach(j -> scores[j] = Double.NEGATIVE_INFINITY);
    int before = included[i].size();
    for (int count = 0; count < most; count++) {
      int best = Vectors.largestAbove(threshold, scores, r);
      if (best >= 0) {
        included[i].add(best);
        scores[best] = Double.NEGATIVE_INFINITY;
      }
    }
    return included[i].size() > before;
  }

  /** The variables are c, d, every xi, and every omega if W is inside the LP. */
  private LinearProgram program(double cap, boolean disturbed) {
    Polytope w = disturbed ? halfSpaces : null;
    double[] objective = new double[xi(w == null ? r : 2 * r)];
    Arrays.fill(objective, 0, 2 * r, 1);
    var program = new SparseProgram(objective);
    double[] none = new double[0];
    for (int i = 0; i < r; i++) {
      program.addRow(1, new int[] {i}, Vectors.negated(targets[i]), xi(i), 0);
      for (int j : included[i].toSortedArray()) {
        program.addRow(-1, new int[] {j, r + j}, p.unitRow(j), xi(i), 0);
      }
      program.addRow(1, new int[] {i, r + i}, none, 0, cap);
      if (w == null) {
        program.addRow(1, new int[] {r + i}, none, 0, disturbed ? supports[i] : 0);
      } else {
        addSupportOfW(program, w, i);
      }
    }
    return program;
  }

  private void addSupportOfW(SparseProgram program, Polytope w, int i) {
    int omega = xi(r + i);
    program.addRow(1, new int[] {r + i}, Vectors.negated(p.unitRow(i)), omega, 0);
    var f = new ScaledRows(w.normals(), p.scale());
    for (int k = 0; k < f.count(); k++) {
      program.addRow(0, new int[0], f.unitRow(k), omega, w.offset(k) / f.length(k));
    }
  }

  private int xi(int i) {
    return 2 * r + i * n;
  }

  private double[][] unitRows() {
    return IntStream.range(0, r).mapToObj(p::unitRow).toArray(double[][]::new);
  }
}
