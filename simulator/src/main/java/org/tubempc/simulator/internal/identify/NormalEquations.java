package org.tubempc.simulator.internal.identify;

import java.util.stream.IntStream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/** The sums X'X and X'Y of a least-squares problem XP = Y, built up row by row. */
final class NormalEquations {
  private static final double RIDGE = 1e-11;

  /** Only the lower triangle is kept. */
  private final double[][] gram;

  private final double[][] moments;

  NormalEquations(int unknowns, int targets) {
    gram = new double[unknowns][unknowns];
    moments = new double[unknowns][targets];
  }

  void add(double[] x, double... y) {
    for (int i = 0; i < x.length; i++) {
      if (x[i] != 0) {
        Vectors.addScaled(x[i], x, i + 1, gram[i]);
        Vectors.addScaled(x[i], y, moments[i]);
      }
    }
  }

  /** Adds another problem, once its own first unknowns are eliminated. That spoils the other. */
  void addReduced(NormalEquations other) {
    int own = other.gram.length - gram.length;
    double[] diagonal = IntStream.range(0, own).mapToDouble(k -> other.gram[k][k]).toArray();
    double[] column = new double[other.gram.length];
    for (int k = 0; k < own; k++) {
      double pivot = other.gram[k][k];
      for (int i = k + 1; pivot > RIDGE * diagonal[k] && i < column.length; i++) {
        column[i] = other.gram[i][k];
        Vectors.addScaled(-column[i] / pivot, column, i + 1, other.gram[i]);
        Vectors.addScaled(-column[i] / pivot, other.moments[k], other.moments[i]);
      }
    }
    for (int i = 0; i < gram.length; i++) {
      for (int j = 0; j <= i; j++) {
        gram[i][j] += other.gram[own + i][own + j];
      }
      Vectors.addScaled(1, other.moments[own + i], moments[i]);
    }
  }

  /** Returns X'X. */
  double[][] gram() {
    double[][] full = Matrices.copy(gram);
    for (int i = 0; i < full.length; i++) {
      for (int j = 0; j < i; j++) {
        full[j][i] = full[i][j];
      }
    }
    return full;
  }

  /** Returns P', with a row for each target. An unknown that the rows leave open stays small. */
  double[][] solve() {
    return solve(RIDGE);
  }

  /**
   * As {@link #solve()}, with each diagonal entry raised by a share of itself (Marquardt). It is
   * NaN if the sums have overflowed.
   */
  double[][] solve(double damping) {
    double[][] damped = gram();
    double floor = 1e-9 * Matrices.maxAbs(damped);
    for (int i = 0; i < damped.length; i++) {
      damped[i][i] += damping * Math.max(damped[i][i], floor) + Double.MIN_NORMAL;
    }
    double[][] solution = Double.isFinite(floor) ? Decompositions.trySolve(damped, moments) : null;
    if (solution == null && damping < 1) {
      return solve(100 * damping);
    }
    return Matrices.transpose(solution == null ? Matrices.scale(Double.NaN, moments) : solution);
  }
}
