package org.tubempc.mpc.internal.qp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.ojalgo.matrix.store.R064Store;
import org.ojalgo.matrix.store.RawStore;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.convex.ConvexSolver;
import org.tubempc.internal.OjAlgo;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;

/** ojAlgo's primal active-set method: the reference for the built-in kernel. */
public final class OjAlgoQpBackend implements QpBackend {
  /** For the service loader. */
  public OjAlgoQpBackend() {}

  @Override
  public String name() {
    return "ojalgo";
  }

  @Override
  public QpSolver newSolver(double[][] rows) {
    return (lower, upper, solution) -> solve(rows, lower, upper, solution);
  }

  private static boolean solve(double[][] rows, double[] lower, double[] upper, double[] solution) {
    var equal = new LiftedDynamics();
    var atMost = new LiftedDynamics();
    for (int i = 0; i < rows.length; i++) {
      if (lower[i] == upper[i]) {
        equal.add(rows[i], upper[i]);
      } else {
        atMost.add(rows[i], upper[i]);
        atMost.add(Vectors.negated(rows[i]), -lower[i]);
      }
    }
    Optimisation.Options options = OjAlgo.options();
    // The default iterative solver for its subproblems stops at about eight digits.
    options.sparse = false;
    int n = solution.length;
    ConvexSolver.Builder builder =
        ConvexSolver.newBuilder()
            .objective(R064Store.FACTORY.makeEye(n, n), R064Store.FACTORY.make(n, 1));
    if (!equal.rows.isEmpty()) {
      builder.equalities(equal.matrix(), equal.rightSide());
    }
    if (!atMost.rows.isEmpty()) {
      builder.inequalities(atMost.matrix(), atMost.rightSide());
    }
    Optimisation.Result result = builder.build(options).solve();
    if (!result.getState().isOptimal()) {
      return false;
    }
    Arrays.setAll(solution, result::doubleValue);
    return true;
  }

  private static final class LiftedDynamics {
    final List<double[]> rows = new ArrayList<>();
    final DoubleArrayList bounds = new DoubleArrayList();

    void add(double[] row, double bound) {
      if (Double.isFinite(bound)) {
        rows.add(row);
        bounds.add(bound);
      }
    }

    R064Store matrix() {
      return R064Store.FACTORY.copy(RawStore.wrap(rows.toArray(double[][]::new)));
    }

    R064Store rightSide() {
      return R064Store.FACTORY.column(bounds.toArray());
    }
  }
}
