package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.rpi.AdmissibleRows;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tightening.Tube;

/**
 * The QP of one step. Its rows are numbered: the anchor's, each limit at each stage, and the
 * terminal set's.
 */
final class PlanProblem implements Inequalities {
  private static final double TOLERANCE = 1e-10;

  final AnchorRows anchor;

  private final Prediction prediction;
  private final Model model;
  private final SteadyStates steady;
  private final Rollout rollout;
  private final int limitCount;
  private final int firstStageRow;
  private final int firstTerminalRow;
  private final double[] tightened;
  private final double[] target;
  private final double[] offTarget;
  private final double[] deviation;
  private final double[] error;
  private final double[] coordinates;
  private final double[] terminalPoint;
  private TerminalRows terminal = new TerminalRows();

  PlanProblem(Prediction prediction) {
    this.prediction = prediction;
    model = prediction.model;
    steady = prediction.limits.shape.steady;
    anchor = new AnchorRows(prediction);
    rollout = new Rollout(prediction);
    limitCount = prediction.limits.table.count();
    firstStageRow = anchor.count();
    firstTerminalRow = firstStageRow + model.horizon * limitCount;
    tightened = new double[limitCount];
    target = new double[steady.count];
    coordinates = new double[steady.count];
    offTarget = new double[model.planned];
    deviation = new double[model.planned];
    error = new double[model.planned];
    terminalPoint = new double[model.planned + steady.count];
  }

  /** Takes the bounds of a design. */
  void setDesign(Tube tube, TerminalRows terminalRows, double @Nullable [] estimationBound) {
    Vectors.copy(tube.tightened, tightened);
    terminal = terminalRows;
    anchor.setOffsets(tube.offsets, estimationBound);
    setStageRanges();
  }

  /** Sets the planned state as measured, and the steady coordinates to aim at. */
  void setState(double[] state, double[] newTarget) {
    rollout.worst = 0;
    for (int j = 0; j < target.length; j++) {
      target[j] = newTarget[j];
    }
    for (int i = 0; i < offTarget.length; i++) {
      offTarget[i] = state[i] - Vectors.dot(steady.stateMap[i], target);
    }
  }

  /** Returns whether resting at the origin is a feasible plan, and so the best one. */
  boolean canRest() {
    return !steady.isTracking() && anchor.scan(offTarget, 0) < 0;
  }

  private void setStageRanges() {
    double[] size = prediction.limits.table.size;
    for (int output = 0; output < rollout.most.length; output++) {
      double atRest = Vectors.dot(prediction.onSteady[output], coordinates);
      int upper = prediction.upperLimit[output];
      int lower = prediction.lowerLimit[output];
      rollout.most[output] = tightened[upper] + TOLERANCE * size[upper] - atRest;
      rollout.least[output] =
          lower == Opposites.NONE
              ? Double.NEGATIVE_INFINITY
              : -tightened[lower] - TOLERANCE * size[lower] - atRest;
    }
  }

  @Override
  public int violatedRow(double[] y, double distance) {
    findStart(y);
    int found = anchor.scan(error, distance);
    // Rollouts are costly, so a face that beats the worst limit of the last one is taken at once.
    if (found >= 0 && anchor.worst > rollout.worst) {
      return found;
    }
    int limitRow = violatedLimitRow(y, distance);
    return limitRow == NONE || (found >= 0 && anchor.worst > rollout.worst) ? found : limitRow;
  }

  // A plan that is in the terminal set when its moves end keeps every limit from there on.
  private int violatedLimitRow(double[] y, double distance) {
    int idle = rollout.firstIdleStage(y);
    rollout.start(deviation);
    int row = rollout.scan(0, idle, y, distance);

    if (idle < model.horizon) {
      if (row < 0 && violatedTerminalRow(0) == NONE) {
        return NONE;
      }
      int later = rollout.scan(idle, model.horizon, y, rollout.worst);
      row = later >= 0 ? later : row;
    }
    return row >= 0 ? firstStageRow + row : violatedTerminalRow(distance);
  }

  private int violatedTerminalRow(double distance) {
    System.arraycopy(rollout.deviation(), 0, terminalPoint, 0, model.planned);
    int row = terminal.scan(terminalPoint, distance);
    return row >= 0 ? firstTerminalRow + row : NONE;
  }

  private void findStart(double[] y) {
    Matrices.multiply(model.startMap, y, deviation);
    for (int i = 0; i < error.length; i++) {
      error[i] = offTarget[i] - deviation[i];
    }
    if (steady.isTracking()) {
      for (int j = 0; j < target.length; j++) {
        double offset = y[prediction.firstSteady + j];
        coordinates[j] = target[j] + offset;
        terminalPoint[model.planned + j] = coordinates[j];
        for (int i = 0; i < error.length; i++) {
          error[i] -= steady.stateMap[i][j] * offset;
        }
      }
      setStageRanges();
    }
  }

  @Override
  public void normal(int row, double[] out) {
    if (row < firstStageRow) {
      anchor.normal(row, out);
    } else if (row < firstTerminalRow) {
      stageNormal((row - firstStageRow) / limitCount, (row - firstStageRow) % limitCount, out);
    } else {
      terminal.normal(row - firstTerminalRow, prediction.terminalMap, out);
    }
  }

  private void stageNormal(int stage, int limit, double[] out) {
    int output = prediction.outputOf[limit];
    double factor = prediction.signOf[limit] * prediction.inverseLength[output][stage];
    prediction.writeStartResponse(output, stage, factor, out);
    prediction.writeMoveResponse(output, stage, factor, out, model.planned);
    Arrays.fill(out, model.planned + (stage + 1) * model.inputs, prediction.firstSteady, 0);
    for (int j = 0; j < target.length; j++) {
      out[prediction.firstSteady + j] = factor * prediction.onSteady[output][j];
    }
  }

  @Override
  public double bound(int row) {
    if (row < firstStageRow) {
      return anchor.bound(row, offTarget);
    }
    if (row >= firstTerminalRow) {
      return terminal.bound(row - firstTerminalRow, target);
    }
    int limit = (row - firstStageRow) % limitCount;
    double room = tightened[limit] - Vectors.dot(prediction.limits.onSteady[limit], target);
    return room
        * prediction.inverseLength[prediction.outputOf[limit]][(row - firstStageRow) / limitCount];
  }

  /** Returns the row that says one step later what a row says now, or {@link #NONE}. */
  int shifted(int row) {
    if (row < firstStageRow) {
      return prediction.anchor.shifted[row];
    }
    if (row < firstTerminalRow) {
      return row - limitCount >= firstStageRow ? row - limitCount : NONE;
    }
    int before = terminal.rows().before(row - firstTerminalRow);
    int chain = terminal.rows().limit(row - firstTerminalRow);
    if (before != AdmissibleRows.FIRST) {
      return firstTerminalRow + before;
    }
    return chain < limitCount ? firstTerminalRow - limitCount + chain : row;
  }

  /** Returns whether a row is part of the present problem. */
  boolean has(int row) {
    return row < firstStageRow
        ? anchor.inUse(row)
        : row < firstTerminalRow + terminal.rows().count();
  }

  /** Returns all rows of the present problem. */
  int[] rows() {
    return IntStream.range(0, firstTerminalRow + terminal.rows().count())
        .filter(this::has)
        .toArray();
  }

  AdmissibleRows terminalRows() {
    return terminal.rows();
  }

  /** Returns the limit that a row stands for, or -1 for a row of the anchor. */
  int limitOf(int row) {
    if (row >= firstTerminalRow) {
      return prediction.limits.limitOfChain(terminal.rows().limit(row - firstTerminalRow));
    }
    return row < firstStageRow ? -1 : (row - firstStageRow) % limitCount;
  }

  /** Returns the stage of a limit's row, and the horizon for any row of the terminal set. */
  int stageOf(int row) {
    return Math.min(model.horizon, (row - firstStageRow) / limitCount);
  }
}
