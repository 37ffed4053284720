package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.tightening.Geometry;

/**
 * How the variables of a plan act on each limit at each stage. Immutable.
 *
 * <p>The variables are the scaled start, the coordinates of the steady state, and one scaled move
 * for each stage of the horizon. The plant is time invariant, so one impulse response for each
 * output serves all stages. Stages go on for ever: those from the horizon on have no move, and
 * their rows are the terminal set.
 */
public final class Prediction {
  /** The responses take no more numbers than this. Later stages are computed when needed. */
  private static final int MOST_TABULATED = 4_000_000;

  private static final int MOST_TERMINAL_STAGES = 256;

  /** A response that has shrunk this much is dropped, before it slows arithmetic as a denormal. */
  private static final double VANISHED = 1e-120;

  final Geometry geometry;
  final Model model;
  final Horizon horizon;
  final Outputs outputs;
  final Powers powers;
  final Block block;
  final TailTable tail;
  final Rounding rounding;
  final AnchorGeometry anchor;

  final @Nullable RestShift restShift;

  /** Where the moves start among the variables, and how many variables a stage has. */
  final int firstMove;

  final int stride;

  private final boolean offsetFree;

  /** The number of stages in the tables. */
  final int depth;

  /** By output: the response to the start at each stage, one after the other. */
  final double[][] startResponse;

  /** By output: the response to a move, from the longest delay down to none. */
  final double[][] moveResponse;

  /** By output and stage: 1 over the length of the row. */
  private final double[][] inverseLength;

  /**
   * Tabulates the responses.
   *
   * @param offsetFree whether plans are to allow for an estimate of a constant push
   */
  public Prediction(Geometry geometry, Horizon horizon, boolean offsetFree) {
    this(geometry, horizon, offsetFree, null);
  }

  private Prediction(
      Geometry geometry, Horizon horizon, boolean offsetFree, @Nullable Prediction same) {
    this.offsetFree = offsetFree;
    this.geometry = geometry;
    this.horizon = horizon;
    model = geometry.model();
    outputs = same == null ? new Outputs(model, geometry.limits()) : same.outputs;
    powers = same == null ? new Powers(model.planLoop(), model.planRadius(), 1e-18) : same.powers;
    block = same == null ? new Block(model, outputs, powers) : same.block;
    tail = same == null ? new TailTable(geometry, outputs, powers) : same.tail;
    rounding = same == null ? new Rounding(geometry) : same.rounding;
    anchor = same == null ? new AnchorGeometry(geometry) : same.anchor;
    boolean shifts = geometry.steady().isTracking() && (offsetFree || model.feedforward() != null);
    restShift = shifts ? new RestShift(geometry) : null;
    stride = outputs.stride;
    firstMove = model.planned() + geometry.steady().count();

    int count = outputs.count();
    double settling = Math.log(0.05) / Math.log(Math.max(0.5, model.planRadius()));
    int wanted = Recovery.stagesFor(horizon) + (int) Math.min(MOST_TERMINAL_STAGES, settling);
    int affordable = MOST_TABULATED / Math.max(1, count * (model.planned() + stride));
    depth = Math.max(2, Math.min(wanted, affordable));
    startResponse = new double[count][depth * model.planned()];
    moveResponse = new double[count][depth * stride];

    inverseLength = new double[count][depth];
    for (int output = 0; output < count; output++) {
      tabulate(output);
    }
  }

  /** Returns the prediction for another horizon. */
  public Prediction over(Horizon other) {
    return new Prediction(geometry, other, offsetFree, this);
  }

  /** Returns the prediction for a geometry, which is this one if it was made for that. */
  public Prediction of(Geometry other) {
    return other == geometry ? this : new Prediction(other, horizon, offsetFree);
  }

  private void tabulate(int output) {
    double[] row = outputs.onDeviation[output];
    double[] move = outputs.onMove[output];
    double[] squares = new double[depth];
    double onSteady = Vectors.dot(outputs.onSteady[output], outputs.onSteady[output]);
    double onMoves = 0;
    double first = Vectors.norm(Matrices.times(row, model.startMap()));
    for (int stage = 0; stage < depth; stage++) {
      System.arraycopy(row, 0, startResponse[output], stage * row.length, row.length);
      System.arraycopy(
          move, 0, moveResponse[output], (depth - 1 - stage) * move.length, move.length);
      squares[stage] = Vectors.dot(move, move);
      onMoves += squares[stage];

      // Past the horizon the latest moves are missing. A difference would lose the rest to
      // rounding.
      double inPlan = onMoves;
      if (stage >= horizon.stages()) {
        inPlan = Arrays.stream(squares, stage - horizon.stages() + 1, stage + 1).sum();
      }
      double onStart = Vectors.norm(Matrices.times(row, model.startMap()));
      inverseLength[output][stage] =
          DenseInequalities.inverseRoot(inPlan + onSteady + onStart * onStart);
      row = onStart < VANISHED * first ? new double[row.length] : row;
      move = Matrices.times(row, outputs.moveEffect);
      row = Matrices.times(row, model.planLoop());
    }
  }

  /** Returns what gives the row of an output at a stage length 1, or beyond the tables about 1. */
  double inverseLength(int output, int stage) {
    return inverseLength[output][Math.min(stage, depth - 1)];
  }

  /** Returns the length of that row on the moves, if every stage has one. */
  double moveLength(int output, int stage) {
    double[] table = moveResponse[output];
    int first = Math.max(0, depth - 1 - stage) * stride;
    return Math.sqrt(Vectors.dot(table, first, table, first, table.length - first));
  }

  int variables() {
    return firstMove + horizon.stages() * stride;
  }

  /** Returns the horizon. */
  public Horizon horizon() {
    return horizon;
  }
}
