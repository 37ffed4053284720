package org.tubempc.examples.backend;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.tubempc.lp.LinearProgram;
import org.tubempc.lp.LpBackend;

/** Offers the dense simplex method of Commons Math under the name {@code commons-math}. */
public final class CommonsMathLpBackend implements LpBackend {
  private static final int MOST_PIVOTS = 20_000;

  /** For the service loader. */
  public CommonsMathLpBackend() {}

  @Override
  public String name() {
    return "commons-math";
  }

  @Override
  public Optional<double[]> solve(LinearProgram program) {
    double[] objective = new double[program.variableCount()];
    Arrays.setAll(objective, program::objective);
    List<LinearConstraint> rows =
        IntStream.range(0, program.rowCount()).mapToObj(row -> constraint(program, row)).toList();
    try {
      return Optional.of(
          new SimplexSolver()
              .optimize(
                  new LinearObjectiveFunction(objective, 0),
                  new LinearConstraintSet(rows),
                  GoalType.MAXIMIZE,
                  new MaxIter(MOST_PIVOTS))
              .getPoint());
    } catch (MathIllegalStateException failure) {
      return Optional.empty();
    }
  }

  private static LinearConstraint constraint(LinearProgram program, int row) {
    double[] dense = new double[program.variableCount()];
    int[] variables = program.variables(row);
    double[] coefficients = program.coefficients(row);
    for (int k = 0; k < variables.length; k++) {
      dense[variables[k]] = coefficients[k];
    }
    return new LinearConstraint(dense, Relationship.LEQ, program.bound(row));
  }
}
