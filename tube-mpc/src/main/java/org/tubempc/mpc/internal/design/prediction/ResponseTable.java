package org.tubempc.mpc.internal.design.prediction;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.qp.DenseInequalities;

/**
 * How the start and the moves of a plan act on each output at each stage. The plant is time
 * invariant, so one impulse response for each output serves all stages. The arrays are shared, and
 * never changed.
 *
 * @param depth the number of stages in the tables. Later ones are computed when needed.
 * @param toStart by output, the response to the first deviation at each stage, one after the other
 * @param toMoves by output, the response to a move, from the longest delay down to none
 * @param inverseLengths by output and stage, 1 over the length of its row on the QP's variables
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record ResponseTable(
    int depth, double[][] toStart, double[][] toMoves, double[][] inverseLengths) {
  private static final int MOST_ENTRIES = 4_000_000;
  private static final int MOST_TERMINAL_STAGES = 256;

  /** In single precision, where flash is scarce. */
  private static final int FEW_TERMINAL_STAGES = 128;

  /** A response that has shrunk this much is dropped, before it slows arithmetic as a denormal. */
  private static final double VANISHED = 1e-120;

  static ResponseTable of(Model model, Outputs outputs, Horizon horizon) {
    int count = outputs.count();
    int wanted =
        horizon.recoveryStages()
            + (int)
                Math.min(
                    model.precision().choose(MOST_TERMINAL_STAGES, FEW_TERMINAL_STAGES),
                    model.lqr().stagesUntil(0.05));
    int affordable = MOST_ENTRIES / Math.max(1, count * (model.planned() + outputs.stride()));
    int depth = Math.max(2, Math.min(wanted, affordable));
    var table =
        new ResponseTable(
            depth,
            new double[count][depth * model.planned()],
            new double[count][depth * outputs.stride()],
            new double[count][depth]);
    for (int output = 0; output < count; output++) {
      table.fill(model.lqr(), outputs, output, horizon.stages());
    }
    return table;
  }

  private void fill(LqrLaw lqr, Outputs outputs, int output, int horizon) {
    double[] row = outputs.onDeviation()[output];
    double[] move = outputs.onMove()[output];
    double[] squares = new double[depth];
    double onSteady = Vectors.dot(outputs.onSteady()[output], outputs.onSteady()[output]);
    double onMoves = 0;
    double first = Vectors.norm(Matrices.times(row, lqr.startMap()));
    for (int stage = 0; stage < depth; stage++) {
      System.arraycopy(row, 0, toStart[output], stage * row.length, row.length);
      System.arraycopy(move, 0, toMoves[output], (depth - 1 - stage) * move.length, move.length);
      squares[stage] = Vectors.dot(move, move);
      // Past the horizon the latest moves are missing. A difference would lose the rest to
      // rounding.
      onMoves =
          stage < horizon
              ? onMoves + squares[stage]
              : Arrays.stream(squares, stage - horizon + 1, stage + 1).sum();
      double onStart = Vectors.norm(Matrices.times(row, lqr.startMap()));
      inverseLengths[output][stage] =
          DenseInequalities.inverseRoot(onMoves + onSteady + onStart * onStart);
      row = onStart < VANISHED * first ? new double[row.length] : row;
      move = Matrices.times(row, outputs.moveEffect());
      row = Matrices.times(row, lqr.loop());
    }
  }

  /** Returns what gives the row of an output at a stage length 1, or beyond the tables about 1. */
  public double inverseLength(int output, int stage) {
    return inverseLengths[output][Math.min(stage, depth - 1)];
  }

  /** Returns the length of that row on the moves, if every stage has one. */
  public double moveLength(int output, int stage) {
    double[] table = toMoves[output];
    int first = Math.max(0, depth - 1 - stage) * (table.length / depth);
    return Math.sqrt(Vectors.dot(table, first, table, first, table.length - first));
  }
}
