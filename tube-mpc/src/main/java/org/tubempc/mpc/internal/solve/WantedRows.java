package org.tubempc.mpc.internal.solve;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.prediction.FilterGains;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.Inequalities;

/**
 * The equations of the {@link FilterGains}. Equation i is the rows 2i and 2i + 1, which are
 * opposite.
 */
final class WantedRows {
  private final StepProblem problem;
  private final StartVariables start;
  private final Prediction prediction;
  private final FilterGains gains;
  private final double[][] tubeGain;

  WantedRows(StepProblem problem, StartVariables start) {
    this.problem = problem;
    this.start = start;
    prediction = problem.design().structure().prediction();
    gains = prediction.filter();
    tubeGain = problem.design().structure().error().gain();
  }

  int count() {
    return 2 * gains.count();
  }

  private static double sign(int row) {
    return row % 2 == 0 ? 1 : -1;
  }

  int normal(int row, double[] out) {
    int i = row / 2;
    int end = prediction.firstMove() + prediction.outputs().stride();
    start.writeNormal(gains.onDeviation()[i], gains.onSteady()[i], sign(row), out);
    Arrays.fill(out, prediction.firstSlack(), end, 0);
    out[prediction.firstSlack() + i] = -sign(row) * gains.onSlack()[i];
    for (int j = 0; j < gains.count(); j++) {
      out[prediction.firstMove() + j] = sign(row) * gains.onMove()[i][j];
    }
    return end;
  }

  double bound(int row) {
    double ofStart =
        problem.isStartGiven() ? Vectors.dot(gains.onDeviation()[row / 2], problem.start()) : 0;
    return sign(row) * (rightSide(row / 2) - ofStart);
  }

  /** Returns L (wanted - Kx). */
  private double rightSide(int i) {
    double side = 0;
    for (int j = 0; j < gains.count(); j++) {
      side +=
          gains.root()[i][j] * (problem.wanted()[j] - Vectors.dot(tubeGain[j], problem.state()));
    }
    return side;
  }

  /** Returns a row that is violated by more than rounding and a distance, or none. */
  int violated(Plan iterate, double[] y, double distance) {
    for (int i = 0; i < gains.count(); i++) {
      double side = rightSide(i);
      double ofMove = Vectors.dot(gains.onMove()[i], 0, y, prediction.firstMove(), gains.count());
      double miss =
          Vectors.dot(gains.onDeviation()[i], iterate.deviation())
              + Vectors.dot(gains.onSteady()[i], iterate.steady())
              + ofMove
              - gains.onSlack()[i] * y[prediction.firstSlack() + i]
              - side;
      if (Math.abs(miss) > distance + Tolerances.DENSE_ROW * (Math.abs(side) + Math.abs(ofMove))) {
        return miss > 0 ? 2 * i : 2 * i + 1;
      }
    }
    return Inequalities.NONE;
  }
}
