package org.tubempc.mpc.dense;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/**
 * A strictly convex QP, written as squared norms, linear terms, equations and inequalities. Every
 * solution that it returns has passed the Karush-Kuhn-Tucker conditions on those very terms.
 */
final class DenseQp {
  /** Distances are measured in the variables' sizes, as shares of the largest variable. */
  private static final double VIOLATED = 1e-11;

  private static final double KKT_TOLERANCE = 1e-8;

  private final List<Affine> residuals = new ArrayList<>();
  private final List<Affine> linearTerms = new ArrayList<>();
  private final List<Affine> equations = new ArrayList<>();
  private final List<Affine> inequalities = new ArrayList<>();
  private int variables;

  /** A point, and its cost. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Solution(double[] variables, double cost) {
    double[] valueOf(Affine vector) {
      return vector.at(variables);
    }
  }

  /** The row normal . y + constant, of length 1 unless no variable acts on it. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Row(double[] normal, double constant, boolean isEquation) {
    double at(double[] y) {
      return Vectors.dot(normal, y) + constant;
    }
  }

  /** Returns a vector of new variables, whose entries are of about the given sizes. */
  Affine newVariable(double[] sizes) {
    variables += sizes.length;
    return new Affine(
        Map.of(variables - sizes.length, Matrices.diagonal(sizes)), new double[sizes.length]);
  }

  /** Adds v'Wv to the cost, for a positive semidefinite W. */
  void penalise(Affine vector, double[][] weight) {
    double[][] rest = weight;
    for (int j = 0; j < weight.length; j++) {
      if (rest[j][j] > 1e-12 * weight[j][j]) {
        double[][] root = {Vectors.scaled(1 / Math.sqrt(rest[j][j]), rest[j])};
        residuals.add(vector.through(root));
        rest = Matrices.minus(rest, Matrices.times(Matrices.transpose(root), root));
      }
    }
  }

  /** Adds p'v to the cost. */
  void charge(Affine vector, double[] price) {
    linearTerms.add(vector.through(new double[][] {price}));
  }

  private double[] halfLinearGradient() {
    double[] sum = new double[variables];
    linearTerms.forEach(term -> Vectors.addScaled(0.5, term.row(0, variables), sum));
    return sum;
  }

  void requireZero(Affine vector) {
    equations.add(vector);
  }

  void requireAtMost(Affine vector, double[] bounds) {
    inequalities.add(vector.minus(bounds));
  }

  DenseQp withoutInequalities() {
    inequalities.clear();
    return this;
  }

  /** Returns the minimum, if there is a point that misses no inequality by more than a slack. */
  Optional<Solution> solve(double slack) {
    List<Row> equal = rowsOf(equations, true, 0);
    List<Row> candidates = rowsOf(inequalities, false, slack);

    // The equations' own residuals are zero wherever they hold, and make the cost definite.
    List<double[]> stacked = new ArrayList<>();
    residuals.forEach(
        each ->
            stacked.add(Vectors.concat(each.row(0, variables), new double[] {each.constant[0]})));
    equal.forEach(row -> stacked.add(Vectors.concat(row.normal, new double[] {row.constant})));
    stacked.add(new double[variables + 1]);
    double[][] root = triangularFactor(stacked);

    // With s = Uy + c + U^-T g / 2 for the linear terms g'y, the cost is |s|^2 and a constant.
    double[][] inverse =
        Decompositions.invertUpper(Matrices.block(root, 0, 0, variables, variables));
    double[] free =
        Vectors.negated(
            Matrices.times(
                inverse,
                Vectors.plus(
                    Matrices.times(halfLinearGradient(), inverse),
                    Arrays.copyOf(Matrices.transpose(root)[variables], variables))));
    var nearest = new NearestPoint<Row>(variables);
    double[] y = free;
    Deque<Row> waiting = new ArrayDeque<>(equal);
    while (true) {
      Row row =
          waiting.isEmpty()
              ? mostViolated(candidates, nearest.multipliers().keySet(), y)
              : waiting.remove();
      if (row == null) {
        requireOptimal(y, equal, nearest.multipliers());
        return Optional.of(new Solution(y, cost(y)));
      }
      boolean added =
          nearest.add(row, Matrices.times(row.normal, inverse), -row.at(free), row.isEquation);
      y = Vectors.plus(free, Matrices.times(inverse, nearest.point()));
      if (!added && !(row.isEquation && Math.abs(row.at(y)) <= slack + VIOLATED * sizeOf(y))) {
        return Optional.empty();
      }
    }
  }

  private List<Row> rowsOf(List<Affine> vectors, boolean areEquations, double slack) {
    List<Row> rows = new ArrayList<>();
    for (Affine vector : vectors) {
      for (int i = 0; i < vector.length(); i++) {
        double[] normal = vector.row(i, variables);
        double factor = Vectors.maxAbs(normal) == 0 ? 1 : 1 / Vectors.norm(normal);
        rows.add(
            new Row(
                Vectors.scaled(factor, normal), factor * vector.constant[i] - slack, areEquations));
      }
    }
    return rows;
  }

  private static double[][] triangularFactor(List<double[]> rows) {
    var qr = DecompositionFactory_DDRM.qr();
    qr.decompose(new DMatrixRMaj(rows.toArray(double[][]::new)));
    return Matrices.rows(qr.getR(null, true));
  }

  private static double sizeOf(double[] y) {
    return 1 + Vectors.maxAbs(y);
  }

  /**
   * An active row is off by the rounding of the unconstrained optimum, which prices can put far
   * out.
   */
  private static Row mostViolated(List<Row> rows, Set<Row> active, double[] y) {
    Row worst = null;
    double most = VIOLATED * sizeOf(y);
    for (Row row : rows) {
      double violation = row.at(y);
      if (violation > most && !active.contains(row)) {
        worst = row;
        most = violation;
      }
    }
    return worst;
  }

  private double cost(double[] y) {
    return residuals.stream().mapToDouble(each -> Math.pow(each.at(y)[0], 2)).sum()
        + linearTerms.stream().mapToDouble(term -> term.at(y)[0]).sum();
  }

  /** The last scan has shown that y keeps every inequality. These are the other conditions. */
  private void requireOptimal(double[] y, List<Row> equal, Map<Row, Double> multipliers) {
    double[] gradient = halfLinearGradient();
    double terms = Vectors.norm(gradient);
    for (Affine residual : residuals) {
      double[] row = residual.row(0, variables);
      Vectors.addScaled(residual.at(y)[0], row, gradient);
      terms += Vectors.norm(row) * (Vectors.absDot(row, y) + Math.abs(residual.constant[0]));
    }
    for (var entry : multipliers.entrySet()) {
      Row row = entry.getKey();
      assertThat(row.isEquation || entry.getValue() >= 0).as("a multiplier's sign").isTrue();
      assertThat(Math.abs(row.at(y))).as("an active row").isLessThan(KKT_TOLERANCE * sizeOf(y));
      Vectors.addScaled(entry.getValue(), row.normal, gradient);
      terms += Math.abs(entry.getValue());
    }
    assertThat(equal).allMatch(row -> Math.abs(row.at(y)) < KKT_TOLERANCE * sizeOf(y));
    assertThat(Vectors.norm(gradient)).as("stationarity").isLessThan(KKT_TOLERANCE * (1 + terms));
  }
}
