package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.ActiveRows;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.RowList;
import org.tubempc.mpc.internal.tightening.Geometry;

/**
 * The QP of one step. Its rows are numbered: the anchor's, each limit on the steady state, and then
 * each limit at each stage, without end.
 */
final class PlanProblem implements Inequalities {
  /** With fewer iterations to spend, even a search in a polygon keeps its warm start. */
  private static final int POLYGON_ITERATIONS = 16;

  final AnchorRows anchor;
  final PlanStart start;
  final LimitBounds bounds;
  final Rollout rollout;
  final RowSearch search;
  final boolean hasSoftLimits;

  /** The planned state as measured, and the steady coordinates to aim at. */
  final double[] state;

  final double[] target;

  private final Prediction prediction;
  private final Outputs outputs;
  private final Corridor corridor;
  private final Responses responses;
  private final int limitCount;
  private final int firstSteadyRow;
  private final int firstStageRow;
  private final double[][] onSteady;
  private final double[] steadyFactor;
  private final double[] error;
  private final double[] noDeviation;

  /** The version of the bounds that the corridor has. */
  private long corridorVersion;

  PlanProblem(Prediction prediction) {
    this.prediction = prediction;
    Geometry geometry = prediction.geometry;
    outputs = prediction.outputs;
    anchor = new AnchorRows(prediction.anchor);
    start = new PlanStart(geometry);
    bounds = new LimitBounds(geometry, prediction.horizon);
    corridor = new Corridor(prediction, bounds);
    rollout = new Rollout(prediction, corridor);
    search = new RowSearch(this, anchor, corridor, prediction.model.inputs());
    responses = new Responses(prediction);
    limitCount = outputs.limitCount();
    hasSoftLimits = outputs.hardCount < outputs.count();
    onSteady =
        geometry.steady().isTracking()
            ? Arrays.copyOf(geometry.limits().onSteady(), geometry.limits().hardCount())
            : new double[0][];
    steadyFactor = Arrays.stream(onSteady).mapToDouble(DenseInequalities::inverseLength).toArray();
    firstSteadyRow = anchor.count();
    firstStageRow = firstSteadyRow + onSteady.length;
    state = new double[prediction.model.planned()];
    target = new double[geometry.steady().count()];
    error = new double[state.length];
    noDeviation = new double[state.length];
  }

  /**
   * Sets the state and the target.
   *
   * @param pinnedStart z_0, or null to let it be anywhere within the tube around the state
   */
  void pose(double[] newState, double[] newTarget, double @Nullable [] pinnedStart) {
    Vectors.copy(newState, state);
    for (int j = 0; j < target.length; j++) {
      target[j] = newTarget[j];
    }
    start.pin(pinnedStart);
  }

  /** Returns whether staying at the origin, which a design leaves room for, is the best plan. */
  boolean canRest() {
    return target.length == 0 && !hasSoftLimits && !start.isPinned() && anchor.isInside(state);
  }

  @Override
  public int violatedRow(double[] y, int length, double distance, ActiveRows active) {
    start.read(y);
    return search.next(y, length, distance, active);
  }

  /** Returns the worst limit on the steady state, or else on any stage. */
  int violatedLimit(double[] y, int length, double distance) {
    int row = violatedSteadyRow(distance);
    return row == NONE ? violatedStageRow(y, length, 0, distance) : row;
  }

  /** Returns a row from the last rollout that is still violated by more than a floor. */
  int shortlistedRow(double[] y, int length, double floor) {
    Shortlist list = corridor.violated;
    if (list.isEmpty()) {
      return NONE;
    }
    updateCorridor();
    for (int k = list.worstAbove(floor); k >= 0; k = list.worstAbove(floor)) {
      int row = list.row(k);
      double violation = violationOf(row / limitCount, row % limitCount, y, length);
      if (list.settle(k, violation) && violation > floor) {
        return firstStageRow + row;
      }
    }
    return NONE;
  }

  /** Returns the worst of the hard limits on a stage's input, if it is missed by a distance. */
  int violatedInputRow(int stage, double[] y, int length, double distance) {
    int found = NONE;
    double worst = distance;
    updateCorridor();
    for (int k = 0; stage < prediction.depth && k < outputs.ofInputs.length; k++) {
      int output = outputs.ofInputs[k];
      double value =
          responses.value(output, stage, start.deviation, y, prediction.firstMove, length);
      int limit =
          value < corridor.least[output] ? outputs.lowerLimit[output] : outputs.upperLimit[output];
      double violation = corridor.violation(stage, limit, value);
      if (violation > worst) {
        worst = violation;
        found = firstStageRow + stage * limitCount + limit;
      }
    }
    return found;
  }

  /** Returns the stage whose input a row limits, or {@link #NONE}. */
  int inputStageOf(int row) {
    return row >= firstStageRow && !bounds.isOnStateAlone(limitOf(row)) ? stageOf(row) : NONE;
  }

  private double violationOf(int stage, int limit, double[] y, int length) {
    int output = outputs.outputOf[limit];
    return stage < prediction.depth
        ? corridor.violation(
            stage,
            limit,
            responses.value(output, stage, start.deviation, y, prediction.firstMove, length))
        : 0;
  }

  /** Returns the length of the variables that the state and the target would take by themselves. */
  double presentSize() {
    return Math.sqrt(Plan.squaredNorm(prediction.model, state)) + Vectors.norm(target);
  }

  /** Returns x - z_0 for the variables last read. The next call overwrites it. */
  double[] error() {
    start.error(state, error);
    return error;
  }

  // These rows only keep room for the terminal set, so half that room is tolerance enough.
  private int violatedSteadyRow(double distance) {
    int found = NONE;
    double worst = distance;
    for (int i = 0; i < onSteady.length; i++) {
      double slack = Math.min(bounds.allowance(i), (bounds.aim[i] - bounds.steadyAim[i]) / 2);
      double excess = Vectors.dot(onSteady[i], start.coordinates) - bounds.steadyAim[i] - slack;
      if (excess * steadyFactor[i] > worst) {
        worst = excess * steadyFactor[i];
        found = firstSteadyRow + i;
      }
    }
    return found;
  }

  /** Returns the worst row from a stage on, for the variables last read. */
  int violatedStageRow(double[] y, int length, int firstStage, double distance) {
    updateCorridor();
    corridor.begin(firstStage, Integer.MAX_VALUE, distance);
    rollout.scan(start.deviation, y, prediction.firstMove, length);
    return corridor.row == NONE ? NONE : firstStageRow + corridor.row;
  }

  /** Looks at every stage of a finished plan. */
  void scan(Plan plan) {
    Vectors.copy(plan.coordinates, start.coordinates);
    updateCorridor();
    corridor.begin(0, Integer.MAX_VALUE, 0);
    rollout.scan(plan.deviation, plan.moves, 0, plan.used);
  }

  private void updateCorridor() {
    if (target.length > 0 || corridorVersion != bounds.version) {
      corridor.set(bounds.allowed, start.coordinates);
      corridorVersion = bounds.version;
    }
  }

  /** Returns whether the last scan proved that every stage keeps every limit. */
  boolean keptAllLimits() {
    return corridor.clean;
  }

  @Override
  public int normal(int row, double[] out) {
    if (row < firstSteadyRow) {
      return anchor.normal(row, out);
    }
    int limit = limitOf(row);
    if (row < firstStageRow) {
      start.writeNormal(noDeviation, onSteady[limit], steadyFactor[limit], out);
      return prediction.firstMove;
    }
    int stage = stageOf(row);
    int output = outputs.outputOf[limit];
    double factor = outputs.signOf[limit] * prediction.inverseLength(output, stage);
    start.writeNormal(responses.toStart(output, stage), outputs.onSteady[output], factor, out);
    return responses.toMoves(
        output, stage, prediction.horizon.stages(), factor, out, prediction.firstMove);
  }

  @Override
  public double bound(int row) {
    if (row < firstSteadyRow) {
      return anchor.bound(row, state);
    }
    int limit = limitOf(row);
    if (row < firstStageRow) {
      return bounds.steadyAim[limit] * steadyFactor[limit];
    }
    int stage = stageOf(row);
    int output = outputs.outputOf[limit];
    double room = bounds.aim[limit] + bounds.at(stage, limit);
    if (start.isPinned()) {
      room -= outputs.signOf[limit] * start.pinnedValue(responses.toStart(output, stage));
    }
    return room * prediction.inverseLength(output, stage);
  }

  @Override
  public double allowance(int row) {
    if (row < firstStageRow) {
      return row < firstSteadyRow ? anchor.allowance(row, state) : 0;
    }
    int limit = limitOf(row);
    return bounds.allowance(limit)
        * prediction.inverseLength(outputs.outputOf[limit], stageOf(row));
  }

  /** Turns the active rows of a solve with some budget into the guess for the next step. */
  void shift(RowList rows, int budget) {
    boolean polygon = prediction.firstMove == 2 && budget >= POLYGON_ITERATIONS;
    for (int k = 0; k < rows.count(); k++) {
      rows.set(k, shifted(rows.get(k)));
      polygon &= !involvesMoves(rows.get(k));
    }
    // The nearest point of a polygon is on its most violated side. A guess only adds a detour.
    for (int k = 0; polygon && k < rows.count(); k++) {
      rows.set(k, NONE);
    }
    // Faces come and go most, and the last rows of the factors are the cheapest to drop.
    rows.sortFrom(firstSteadyRow);
  }

  private boolean involvesMoves(int row) {
    return row >= firstStageRow + limitCount || inputStageOf(row) != NONE;
  }

  /**
   * Returns the best guess of the row that binds a step after this one, or {@link #NONE}. A limit
   * on z_0 acts like a face of the tube, and stays.
   */
  private int shifted(int row) {
    if (row < firstStageRow) {
      return row < firstSteadyRow ? prediction.anchor.shifted[row] : row;
    }
    if (row - limitCount >= firstStageRow) {
      return row - limitCount;
    }
    return bounds.isOnStateAlone(row - firstStageRow) ? row : NONE;
  }

  /** Takes the rows that the present problem lacks out of a guess. */
  void dropAbsent(RowList rows) {
    for (int k = 0; k < rows.count(); k++) {
      rows.set(k, has(rows.get(k)) ? rows.get(k) : NONE);
    }
  }

  private boolean has(int row) {
    return row < firstStageRow
        ? row >= firstSteadyRow || !start.isPinned()
        : !hasSoftLimits || bounds.counts(stageOf(row), limitOf(row));
  }

  /** Returns the rows of the present problem before a stage. */
  int[] rowsBefore(int stage) {
    return IntStream.range(0, firstStageRow + stage * limitCount).filter(this::has).toArray();
  }

  /** Returns the limit that a row stands for, or -1 for a row of the anchor. */
  int limitOf(int row) {
    if (row < firstStageRow) {
      return row < firstSteadyRow ? -1 : row - firstSteadyRow;
    }
    return (row - firstStageRow) % limitCount;
  }

  /** Returns the stage of a limit's row. One on the steady state counts as terminal. */
  int stageOf(int row) {
    return row < firstStageRow ? prediction.horizon.stages() : (row - firstStageRow) / limitCount;
  }
}
