package org.tubempc.simulator.internal.explain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.tubempc.internal.Vectors;

/**
 * Minimises c'x subject to Gx &lt;= b, where most variables belong to a step of time, and a row has
 * only those of two neighbouring steps and a few that all steps share. The normal equations are
 * then a band with a border, so Mehrotra's predictor-corrector method takes linear time.
 *
 * <p>The variables with a cost are <em>sizes</em>. Each row has exactly one, with a negative
 * coefficient. So large sizes give a strictly feasible start, and every iterate is feasible.
 */
final class BandedLp {
  private static final int MOST_ITERATIONS = 80;
  private static final int LEAST_SQUARES_PASSES = 2;
  private static final double TO_BOUNDARY = 0.99;

  private final double[] cost;
  private final double[] x;
  private final List<int[]> positions = new ArrayList<>();
  private final List<double[]> values = new ArrayList<>();
  private final DoubleArrayList bounds = new DoubleArrayList();
  private final int[] firstColumn;
  private final int pinned;
  private double lowerBound;

  /**
   * Creates a problem without rows.
   *
   * @param pinned how many of the first variables stay at zero
   */
  BandedLp(int variables, int pinned) {
    this.pinned = pinned;
    cost = new double[variables];
    x = new double[variables];
    firstColumn = IntStream.range(0, variables).toArray();
  }

  /** Makes a variable a size. */
  void setCost(int variable, double positive) {
    cost[variable] = positive;
  }

  /** Adds a row whose positions ascend. It keeps the arrays. */
  void add(int[] position, double[] value, double bound) {
    positions.add(position);
    values.add(value);
    bounds.add(bound);
    for (int each : position) {
      firstColumn[each] = Math.min(firstColumn[each], position[0]);
    }
  }

  double value(int variable) {
    return x[variable];
  }

  /** Returns a bound below the least cost, from the dual, or 0 if the method found none. */
  double lowerBound() {
    return lowerBound;
  }

  /**
   * Solves it, and returns the cost of a feasible point.
   *
   * @param tolerance on the duality gap, relative to the cost plus {@code smallCost}
   * @param enough a cost at which to stop early
   */
  double minimise(double tolerance, double smallCost, double enough) {
    var normal = new SkylineMatrix(firstColumn);
    leastSquares(normal);
    int rows = bounds.size();
    double[] slack = new double[rows];
    double[] dual = new double[rows];
    start(slack, dual);
    double[] target = new double[rows];
    double[] slackStep = new double[rows];
    double[] dualStep = new double[rows];
    double[] step = new double[x.length];
    double infeasibility = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      double objective = Vectors.dot(cost, x);
      double gap = Vectors.dot(slack, dual);
      lowerBound = infeasibility <= tolerance ? Math.max(0, objective - gap) : 0;
      if (objective <= enough || objective - lowerBound <= tolerance * (objective + smallCost)) {
        break;
      }
      normal.clear();
      for (int i = 0; i < rows; i++) {
        addSquare(normal, dual[i] / slack[i], i);
      }
      normal.factor(j -> j < pinned);

      Arrays.fill(target, 0);
      newtonStep(normal, slack, dual, target, step, slackStep, dualStep);
      double primal = longestStep(slack, slackStep, 1);
      double along = longestStep(dual, dualStep, 1);
      double affineGap = 0;
      for (int i = 0; i < rows; i++) {
        affineGap += (slack[i] + primal * slackStep[i]) * (dual[i] + along * dualStep[i]);
      }
      double centre = Math.pow(affineGap / gap, 3) * gap / rows;
      for (int i = 0; i < rows; i++) {
        target[i] = centre - primal * along * slackStep[i] * dualStep[i];
      }

      newtonStep(normal, slack, dual, target, step, slackStep, dualStep);
      primal = longestStep(slack, slackStep, TO_BOUNDARY);
      along = longestStep(dual, dualStep, TO_BOUNDARY);
      if (!Double.isFinite(Vectors.dot(step, step) + primal + along)) {
        break;
      }
      Vectors.addScaled(primal, step, x);
      Vectors.addScaled(primal, slackStep, slack);
      Vectors.addScaled(along, dualStep, dual);
      infeasibility *= 1 - along;
    }
    return Vectors.dot(cost, x);
  }

  /** Minimises |Gx - b|^2 over all but the sizes. A second pass removes the first's rounding. */
  void leastSquares() {
    leastSquares(new SkylineMatrix(firstColumn));
  }

  private void leastSquares(SkylineMatrix normal) {
    for (int i = 0; i < bounds.size(); i++) {
      addSquare(normal, 1, i);
    }
    normal.factor(j -> j < pinned || cost[j] > 0);
    for (int pass = 0; pass < LEAST_SQUARES_PASSES; pass++) {
      double[] step = new double[x.length];
      for (int i = 0; i < bounds.size(); i++) {
        addRow(bounds.get(i) - row(i, x), i, step);
      }
      normal.solve(step);
      Vectors.addScaled(1, step, x);
    }
  }

  /** Raises each size above what its rows need, and spreads its cost over their multipliers. */
  private void start(double[] slack, double[] dual) {
    int[] size = new int[slack.length];
    double[] weight = new double[slack.length];
    double[] needed = new double[x.length];
    for (int i = 0; i < slack.length; i++) {
      int[] position = positions.get(i);
      int at = position.length - 1;
      while (cost[position[at]] == 0) {
        at--;
      }
      size[i] = position[at];
      weight[i] = -values.get(i)[at];
      needed[size[i]] = Math.max(needed[size[i]], (row(i, x) - bounds.get(i)) / weight[i]);
    }
    Arrays.setAll(x, j -> cost[j] > 0 ? 1.3 * needed[j] + 0.1 : x[j]);
    double[] sum = new double[x.length];
    for (int i = 0; i < slack.length; i++) {
      slack[i] = bounds.get(i) - row(i, x);
      sum[size[i]] += weight[i] / slack[i];
    }
    Arrays.setAll(dual, i -> cost[size[i]] / (sum[size[i]] * slack[i]));
  }

  /** Solves G'(z + dz) = -c, ds = -G dx and z ds + s dz = target - s z. */
  private void newtonStep(
      SkylineMatrix normal,
      double[] slack,
      double[] dual,
      double[] target,
      double[] step,
      double[] slackStep,
      double[] dualStep) {
    Vectors.scale(-1, cost, step);
    for (int i = 0; i < slack.length; i++) {
      if (target[i] != 0) {
        addRow(-target[i] / slack[i], i, step);
      }
    }
    normal.solve(step);
    for (int i = 0; i < slack.length; i++) {
      slackStep[i] = -row(i, step);
      dualStep[i] = (target[i] - dual[i] * slackStep[i]) / slack[i] - dual[i];
    }
  }

  private static double longestStep(double[] positive, double[] step, double share) {
    double length = 1 / share;
    for (int i = 0; i < step.length; i++) {
      if (positive[i] + length * step[i] < 0) {
        length = -positive[i] / step[i];
      }
    }
    return share * length;
  }

  private void addSquare(SkylineMatrix normal, double weight, int row) {
    normal.addSquare(weight, positions.get(row), values.get(row));
  }

  private double row(int row, double[] vector) {
    int[] position = positions.get(row);
    double[] value = values.get(row);
    double sum = 0;
    for (int j = 0; j < value.length; j++) {
      sum += value[j] * vector[position[j]];
    }
    return sum;
  }

  private void addRow(double factor, int row, double[] vector) {
    int[] position = positions.get(row);
    double[] value = values.get(row);
    for (int j = 0; j < value.length; j++) {
      vector[position[j]] += factor * value[j];
    }
  }
}
