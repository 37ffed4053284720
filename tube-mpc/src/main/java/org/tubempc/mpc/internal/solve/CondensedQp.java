package org.tubempc.mpc.internal.solve;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;
import org.tubempc.mpc.internal.design.tube.ChannelTubes;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.RowList;

/**
 * A {@link StepProblem} as the search for the point y nearest to a centre with a . y &lt;= b for
 * every row. The states are eliminated, and a row is written out only when it is asked for.
 *
 * <p>The rows are numbered: the faces of the tube, each hard limit on the steady state, those of a
 * safety filter, and then each limit at each stage, without end.
 */
final class CondensedQp {
  final StepProblem problem;
  final SolverBounds bounds;
  final StartVariables start;
  final Responses responses;
  final int firstSteadyRow;
  final WantedRows wanted;
  final int firstWantedRow;
  final int firstStageRow;

  /** What gives each row on the steady state length 1. */
  final double[] steadyScale;

  private final Prediction prediction;
  private final LimitTable limits;
  private final Outputs outputs;
  private final TubeFaces faces;
  private final ChannelTubes channels;
  private final double[] noDeviation;

  /** The row on t that was last written. */
  private final double[] onSteady;

  CondensedQp(StepProblem problem) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    prediction = structure.prediction();
    limits = structure.limits();
    outputs = prediction.outputs();
    faces = prediction.faces();
    bounds = new SolverBounds(problem);
    start = new StartVariables(problem);
    responses = new Responses(structure);
    steadyScale =
        Arrays.stream(limits.onSteady(), 0, structure.steady().count() > 0 ? limits.hardCount() : 0)
            .mapToDouble(DenseInequalities::inverseLength)
            .toArray();
    firstSteadyRow = faces.count();
    wanted = new WantedRows(problem, start);
    firstWantedRow = firstSteadyRow + steadyScale.length;
    firstStageRow = firstWantedRow + wanted.count();
    noDeviation = new double[structure.model().planned()];
    channels = structure.channels();
    onSteady = new double[structure.steady().count()];
  }

  private boolean isWanted(int row) {
    return row >= firstWantedRow && row < firstStageRow;
  }

  /** Returns whether some rows are all the filter's own. */
  boolean areAllWanted(RowList rows) {
    for (int k = 0; k < rows.count(); k++) {
      if (!isWanted(rows.get(k))) {
        return false;
      }
    }
    return true;
  }

  /** Writes a of a row, and returns how many entries that took. */
  int normal(int row, double[] out) {
    int firstMove = prediction.firstMove();
    if (row < firstSteadyRow) {
      int length = prediction.firstSlack();
      System.arraycopy(faces.onVariables(), row * length, out, 0, length);
      return length;
    }
    if (isWanted(row)) {
      return wanted.normal(row - firstWantedRow, out);
    }
    int limit = limitOf(row);
    if (row < firstStageRow) {
      start.writeNormal(noDeviation, limits.onSteady()[limit], steadyScale[limit], out);
      return firstMove;
    }
    int stage = stageOf(row);
    int output = outputs.outputOf()[limit];
    double factor = outputs.signOf()[limit] * inverseLength(stage, limit);
    Vectors.scale(outputs.signOf()[limit], onSteady, onSteady);
    start.writeNormal(responses.toStart(output, stage), onSteady, factor, out);
    return responses.toMoves(output, stage, prediction.horizon().stages(), factor, out, firstMove);
  }

  /** Writes a limit's row on t at a stage, and returns what gives the whole row length 1. */
  private double inverseLength(int stage, int limit) {
    double inverse = prediction.responses().inverseLength(outputs.outputOf()[limit], stage);
    Vectors.copy(limits.onSteady()[limit], onSteady);
    if (channels.count() == 0) {
      return inverse;
    }
    channels.toStage(stage, limit, onSteady);
    int first = onSteady.length - channels.count();
    return inverse
        / Math.sqrt(
            1
                + inverse
                    * inverse
                    * Vectors.dot(onSteady, first, onSteady, first, channels.count()));
  }

  /** Returns b of a row. */
  double bound(int row) {
    if (row < firstSteadyRow) {
      return bounds.faceAim(row) - Vectors.dot(faces.onError()[row], problem.state());
    }
    if (isWanted(row)) {
      return wanted.bound(row - firstWantedRow);
    }
    int limit = limitOf(row);
    if (row < firstStageRow) {
      return bounds.steadyAim[limit] * steadyScale[limit];
    }
    int stage = stageOf(row);
    int output = outputs.outputOf()[limit];
    double room =
        bounds.aim[limit]
            + bounds.offset(stage, limit)
            - outputs.signOf()[limit] * bounds.affine.added(output, stage);
    if (problem.isStartGiven()) {
      room -=
          outputs.signOf()[limit] * Vectors.dot(responses.toStart(output, stage), problem.start());
    }
    return room * inverseLength(stage, limit);
  }

  /** Returns by how much a row may be missed if it contradicts others. */
  double allowance(int row) {
    if (row < firstSteadyRow) {
      double terms =
          Math.abs(bounds.faceAim(row)) + Vectors.absDot(faces.onError()[row], problem.state());
      return Tolerances.NEW_TUBE * problem.faces().size()[row] + Tolerances.SUM_ROUNDING * terms;
    }
    int limit = limitOf(row);
    return row < firstStageRow ? 0 : bounds.allowance(limit) * inverseLength(stageOf(row), limit);
  }

  /** Returns whether the present problem has a row. */
  boolean has(int row) {
    return row < firstStageRow
        ? (row < firstSteadyRow
            ? !problem.isStartGiven()
            : row < firstWantedRow || problem.hasWanted())
        : outputs.hardCount() == outputs.count() || bounds.counts(stageOf(row), limitOf(row));
  }

  /** Returns the best guess of the row that binds a step after this one, or none. */
  int shifted(int row) {
    if (row < firstStageRow) {
      return row != Inequalities.NONE && row < firstSteadyRow ? faces.successor()[row] : row;
    }
    if (row - limits.count() >= firstStageRow) {
      return row - limits.count();
    }
    // A limit on z_0 acts like a face of the tube, and stays.
    return outputs.onStateAlone()[row - firstStageRow] ? row : Inequalities.NONE;
  }

  /** Returns the limit that a row stands for, or -1 for a face or a row of the filter. */
  int limitOf(int row) {
    if (row < firstStageRow) {
      return row < firstSteadyRow || row >= firstWantedRow ? -1 : row - firstSteadyRow;
    }
    return (row - firstStageRow) % limits.count();
  }

  /** Returns the stage of a limit's row. One on the steady state counts as terminal. */
  int stageOf(int row) {
    return row < firstStageRow
        ? prediction.horizon().stages()
        : (row - firstStageRow) / limits.count();
  }
}
