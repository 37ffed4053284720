package org.tubempc.mpc.internal.qp;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;

/**
 * The built-in kernel on a plain matrix. The controller recognises this back end, and runs the same
 * kernel on the structure of its QP instead.
 */
public final class ActiveSetBackend implements QpBackend {
  /** For the service loader. */
  public ActiveSetBackend() {}

  @Override
  public String name() {
    return "active-set";
  }

  @Override
  public QpSolver newSolver(double[][] rows) {
    var inequalities = new DenseInequalities(Matrices.above(rows, Matrices.scale(-1, rows)));
    var kernel = new DualActiveSet(rows[0].length);
    return (lower, upper, solution) -> {
      for (int i = 0; i < rows.length; i++) {
        inequalities.setBound(i, upper[i]);
        inequalities.setBound(rows.length + i, -lower[i]);
      }
      boolean solved = kernel.solve(inequalities) == DualActiveSet.Outcome.OPTIMAL;
      Vectors.copy(kernel.solution(), solution);
      return solved;
    };
  }
}
