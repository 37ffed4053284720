package org.tubempc.mpc.internal.design.model;

import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;

/**
 * The inputs that equal bounds hold at one value. They are constants of the plant: every gain has a
 * zero row for them, and every steady state has that value.
 *
 * @param values by the index of the input, in the user's units; never changed
 */
public record LockedInputs(Map<Integer, Double> values) {
  /** The absence of any. */
  public static final LockedInputs NONE = new LockedInputs(Map.of());

  /** Returns whether an input is locked. */
  public boolean contains(int input) {
    return values.containsKey(input);
  }

  /** Returns a copy of a matrix that gives inputs, with zero rows for the locked ones. */
  double[][] withoutRows(double[][] matrix) {
    double[][] copy = Matrices.copy(matrix);
    values.keySet().forEach(j -> copy[j] = new double[copy[j].length]);
    return copy;
  }

  /** Returns a copy of a matrix that takes inputs, with zero columns for the locked ones. */
  double[][] withoutColumns(double[][] matrix) {
    return Matrices.transpose(withoutRows(Matrices.transpose(matrix)));
  }

  /**
   * Returns the weights for the plant whose locked inputs do nothing. Each of those keeps only a
   * weight of its own in R, so the optimal law leaves it at zero.
   */
  Weights decoupled(Weights weights, double[][] b) {
    double[][] rate = weights.rate();
    double[][] r = withoutRows(withoutColumns(weights.r()));
    double[][] effect = Matrices.congruence(b, weights.q());
    for (int j : values.keySet()) {
      double own = weights.r()[j][j] + (rate == null ? 0 : rate[j][j]) + effect[j][j];
      r[j][j] = own > 0 ? own : 1;
    }
    return new Weights(weights.q(), r, rate == null ? null : withoutRows(withoutColumns(rate)));
  }

  /** Returns the rows on (x, u) that pick the locked inputs. */
  double[][] rowsOnPair(Plant plant) {
    return new TreeMap<>(values)
        .keySet().stream()
            .map(j -> Vectors.axis(plant.states() + plant.inputs(), plant.states() + j, 1))
            .toArray(double[][]::new);
  }

  /** Returns words such as "valve locked at 20". */
  public String inWords(Plant plant) {
    var words = new StringJoiner(" and ").setEmptyValue("no input locked");
    new TreeMap<>(values)
        .forEach(
            (j, at) -> words.add(plant.inputLabels().get(j) + " locked at " + Text.number(at)));
    return words.toString();
  }

  /** Returns what to add to a refusal that the locks may be the cause of. */
  String remark(Plant plant) {
    return values.isEmpty() ? "" : ", with " + inWords(plant) + " by equal bounds";
  }

  /** Returns the same inputs, locked at zero. */
  LockedInputs atZero() {
    return new LockedInputs(values.keySet().stream().collect(Collectors.toMap(j -> j, j -> 0.0)));
  }
}
