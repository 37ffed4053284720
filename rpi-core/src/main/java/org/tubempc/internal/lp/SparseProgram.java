package org.tubempc.internal.lp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.tubempc.internal.Vectors;
import org.tubempc.lp.LinearProgram;

/** A linear program that is built row by row. */
public final class SparseProgram implements LinearProgram {
  private final double[] objective;
  private final List<int[]> variables = new ArrayList<>();
  private final List<double[]> coefficients = new ArrayList<>();
  private final DoubleArrayList bounds = new DoubleArrayList();

  /** Starts a program without rows. */
  public SparseProgram(double[] objective) {
    this.objective = objective;
  }

  /**
   * Adds the row: factor * (sum of the scalars) + block . (the variables from first on) <= bound.
   */
  public void addRow(double factor, int[] scalars, double[] block, int first, double bound) {
    int[] indices = Arrays.copyOf(scalars, scalars.length + block.length);
    for (int k = 0; k < block.length; k++) {
      indices[scalars.length + k] = first + k;
    }
    variables.add(indices);
    coefficients.add(Vectors.concat(Vectors.filled(scalars.length, factor), block));
    bounds.add(bound);
  }

  /** Returns the largest entry of Gx - h. */
  public static double worstExcess(LinearProgram program, double[] x) {
    double worst = 0;
    for (int row = 0; row < program.rowCount(); row++) {
      int[] indices = program.variables(row);
      double[] values = program.coefficients(row);
      double excess = -program.bound(row);
      for (int k = 0; k < indices.length; k++) {
        excess += values[k] * x[indices[k]];
      }
      worst = Math.max(worst, excess);
    }
    return worst;
  }

  @Override
  public int variableCount() {
    return objective.length;
  }

  @Override
  public int rowCount() {
    return bounds.size();
  }

  @Override
  public double objective(int variable) {
    return objective[variable];
  }

  @Override
  public int[] variables(int row) {
    return variables.get(row).clone();
  }

  @Override
  public double[] coefficients(int row) {
    return coefficients.get(row).clone();
  }

  @Override
  public double bound(int row) {
    return bounds.get(row);
  }
}
