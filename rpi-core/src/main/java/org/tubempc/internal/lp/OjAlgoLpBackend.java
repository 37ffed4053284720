package org.tubempc.internal.lp;

import java.util.Arrays;
import java.util.Optional;
import org.ojalgo.matrix.store.R064Store;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.linear.LinearSolver;
import org.tubempc.internal.OjAlgo;
import org.tubempc.internal.Vectors;
import org.tubempc.lp.LinearProgram;
import org.tubempc.lp.LpBackend;

/** ojAlgo's simplex method on the dual program: min h.y subject to G'y = c and y >= 0. */
public final class OjAlgoLpBackend implements LpBackend {
  private static final long MOST_TABLEAU_ENTRIES = 30_000_000;
  private static final double GOOD_ERROR = 1e-12;
  private static final double TOLERABLE_ERROR = 1e-10;

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and never shared.
  private record Answer(double[] x, double error) {}

  private static final Answer FAILURE = new Answer(new double[0], Double.POSITIVE_INFINITY);

  /** For the service loader. */
  public OjAlgoLpBackend() {}

  @Override
  public String name() {
    return "ojalgo";
  }

  @Override
  public Optional<double[]> solve(LinearProgram program) {
    if ((long) program.variableCount() * program.rowCount() > MOST_TABLEAU_ENTRIES) {
      return Optional.empty();
    }
    Answer best = solve(program, new LinearSolver.Configuration().primal());
    if (!(best.error <= GOOD_ERROR)) {
      Answer second = solve(program, new LinearSolver.Configuration().dual());
      best = best.error <= second.error ? best : second;
    }
    return best.error <= TOLERABLE_ERROR ? Optional.of(best.x) : Optional.empty();
  }

  private static Answer solve(LinearProgram program, LinearSolver.Configuration simplex) {
    R064Store transposed = R064Store.FACTORY.make(program.variableCount(), program.rowCount());
    double[] bounds = new double[program.rowCount()];
    for (int row = 0; row < bounds.length; row++) {
      bounds[row] = program.bound(row);
      int[] variables = program.variables(row);
      double[] coefficients = program.coefficients(row);
      for (int k = 0; k < variables.length; k++) {
        transposed.set(variables[k], row, coefficients[k]);
      }
    }
    double[] objective = new double[program.variableCount()];
    Arrays.setAll(objective, program::objective);
    Optimisation.Result result =
        LinearSolver.newBuilder(bounds)
            .equalities(transposed, R064Store.FACTORY.column(objective))
            .build(OjAlgo.options().linear(simplex))
            .solve();
    if (!result.getState().isOptimal()) {
      return FAILURE;
    }
    return result
        .getDualSolution()
        .map(multipliers -> Vectors.negated(multipliers.get().toRawCopy1D()))
        .filter(x -> x.length == objective.length)
        .map(x -> new Answer(x, error(program, x, result.getValue())))
        .orElse(FAILURE);
  }

  // ojAlgo can call a wrong answer optimal, so feasibility and the duality gap are measured.
  private static double error(LinearProgram program, double[] x, double dualValue) {
    double value = 0;
    for (int k = 0; k < x.length; k++) {
      value += program.objective(k) * x[k];
    }
    double gap = Math.abs(value - dualValue) / x.length;
    return Math.max(SparseProgram.worstExcess(program, x), gap) / (1 + Vectors.maxAbs(x));
  }
}
