package org.tubempc.examples.benchmark;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;
import us.ihmc.convexOptimization.QpOASESCWrapper;

/** qpOASES, hot-started from its last solve. Its C wrapper holds one problem at a time. */
public final class QpOasesBackend implements QpBackend {
  private static final double NO_BOUND = 1e20;
  private static final int MOST_CHANGES = 100_000;

  /** For the service loader. */
  public QpOasesBackend() {}

  @Override
  public String name() {
    return "qpoases";
  }

  @Override
  public QpSolver newSolver(double[][] rows) {
    return new Solver(rows);
  }

  private static final class Solver extends QpOASESCWrapper implements QpSolver {
    private final double[] hessian;
    private final double[] gradient;
    private final double[] matrix;
    private final double[] least;
    private final double[] most;
    private final int[] changes = new int[1];
    private final double[] objective = new double[1];
    private boolean hot;

    Solver(double[][] rows) {
      super(rows[0].length, rows.length);
      hessian = CommonOps_DDRM.identity(rows[0].length).data;
      gradient = new double[rows[0].length];
      matrix = new DMatrixRMaj(rows).data;
      least = new double[rows.length];
      most = new double[rows.length];
    }

    @Override
    public boolean solve(double[] lower, double[] upper, double[] solution) {
      Arrays.setAll(least, i -> Math.max(lower[i], -NO_BOUND));
      Arrays.setAll(most, i -> Math.min(upper[i], NO_BOUND));
      changes[0] = MOST_CHANGES;
      int code =
          hot
              ? hotstartC(
                  hessian, gradient, matrix, null, null, least, most, changes, null, solution,
                  objective)
              : solveC(
                  hessian, gradient, matrix, null, null, least, most, changes, null, solution,
                  objective);
      hot = code == 0;
      return hot;
    }
  }
}
