package org.tubempc.mpc.internal.solve;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.prediction.TrackingGains;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * The QP's variables before the moves, which give the first deviation d_0 and the coordinates t of
 * the steady state. If z_0 is free, they are the scaled d_0 and t itself. If z_0 is given, then d_0
 * = z_0 - Mt, and only t is left, scaled afresh so that the cost is still a squared length.
 */
final class StartVariables {
  private final StepProblem problem;
  private final LqrLaw lqr;
  private final TrackingGains gains;
  private final double[][] stateMap;
  private final int planned;
  private final int firstMove;

  /** The columns of the map from the variables to d_0, down to its diagonal. */
  private final double[][] mapColumns;

  private final double[] scratch;

  StartVariables(StepProblem problem) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    lqr = structure.model().lqr();
    gains = structure.prediction().tracking();
    stateMap = structure.steady().stateMap();
    planned = structure.model().planned();
    firstMove = structure.prediction().firstMove();
    mapColumns = Matrices.transpose(lqr.startMap());
    Arrays.setAll(mapColumns, j -> Arrays.copyOf(mapColumns[j], j + 1));
    scratch = new double[structure.steady().count()];
  }

  /** Writes the variables that cost least, limits aside. Returns how many may not be zero. */
  int writeCenter(double[] out) {
    Plan optimum = problem.optimum();
    if (scratch.length + optimum.length() == 0) {
      return 0;
    }
    boolean given = problem.isStartGiven();
    for (int j = 0; j < scratch.length; j++) {
      double[] pull = gains.pull()[j];
      scratch[j] =
          optimum.steady()[j]
              + (given
                  ? Vectors.dot(pull, problem.start()) - Vectors.dot(pull, optimum.deviation())
                  : 0);
    }
    for (int i = 0; i < planned; i++) {
      out[i] = given ? 0 : Vectors.dot(lqr.startRoot()[i], optimum.deviation());
    }
    writeSteadyPart(1, out);
    System.arraycopy(optimum.moves(), 0, out, firstMove, optimum.length());
    return firstMove + optimum.length();
  }

  /**
   * Writes factor times the row on t that the scratch holds as one on the variables before the
   * moves.
   */
  private void writeSteadyPart(double factor, double[] out) {
    boolean given = problem.isStartGiven();
    for (int j = 0; j < scratch.length; j++) {
      double sum = given ? 0 : scratch[j];
      for (int i = 0; given && i <= j; i++) {
        sum += scratch[i] * gains.fixedStartMap()[i][j];
      }
      out[planned + j] = factor * sum;
    }
    for (int j = planned + scratch.length; j < firstMove; j++) {
      out[j] = 0;
    }
  }

  /** Writes the d_0 and the t of some variables to a plan. */
  void read(double[] y, Plan out) {
    double[] steady = out.steady();
    boolean given = problem.isStartGiven();
    for (int j = 0; j < steady.length; j++) {
      steady[j] =
          given
              ? Vectors.dot(gains.fixedStartMap()[j], j, y, planned + j, steady.length - j)
              : y[planned + j];
    }
    if (given) {
      for (int i = 0; i < planned; i++) {
        out.deviation()[i] = problem.start()[i] - Vectors.dot(stateMap[i], steady);
      }
    } else {
      Matrices.multiply(lqr.startMap(), y, out.deviation());
    }
  }

  /** Writes factor times a row on (d_0, t) as one on the variables. */
  void writeNormal(double[] onDeviation, double[] onSteady, double factor, double[] out) {
    boolean given = problem.isStartGiven();
    for (int j = 0; j < planned; j++) {
      out[j] = given ? 0 : factor * Vectors.dot(mapColumns[j], onDeviation);
    }
    for (int j = 0; j < scratch.length; j++) {
      scratch[j] = onSteady[j];
      for (int i = 0; given && i < planned; i++) {
        scratch[j] -= onDeviation[i] * stateMap[i][j];
      }
    }
    writeSteadyPart(factor, out);
  }
}
