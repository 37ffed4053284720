package org.tubempc.mpc.internal.solve;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Powers;
import org.tubempc.mpc.internal.design.prediction.ResponseTable;

/** Writes out the response of an output at a stage: from the tables, or beyond them afresh. */
final class Responses {
  private final ResponseTable table;
  private final Outputs outputs;
  private final Powers powers;

  private final double[] onStart;
  private final double[] scratch;

  Responses(Structure structure) {
    table = structure.prediction().responses();
    outputs = structure.prediction().outputs();
    powers = structure.prediction().powers();
    onStart = new double[structure.model().planned()];
    scratch = new double[onStart.length];
  }

  /** Returns the response to the first deviation. The next call overwrites it. */
  double[] toStart(int output, int stage) {
    int tabulated = Math.min(stage, table.depth() - 1);
    double[] responses = table.toStart()[output];
    for (int j = 0; j < onStart.length; j++) {
      onStart[j] = responses[tabulated * onStart.length + j];
    }
    if (stage > tabulated) {
      powers.advance(onStart, stage - tabulated, scratch);
    }
    return onStart;
  }

  /**
   * Writes factor times the response to each move so far, beginning at a position. Returns the
   * position after the last.
   *
   * @param stages how many stages have a move
   */
  int toMoves(int output, int stage, int stages, double factor, double[] out, int position) {
    int m = outputs.stride();
    int moves = Math.min(stage + 1, stages);
    int untabulated = Math.min(moves, Math.max(0, stage + 1 - table.depth()));
    double[] responses = table.toMoves()[output];
    int shift = (table.depth() - 1 - stage) * m;
    for (int i = untabulated * m; i < moves * m; i++) {
      out[position + i] = factor * responses[shift + i];
    }
    if (untabulated > 0) {
      toStart(output, stage - untabulated);
      for (int move = untabulated - 1; move >= 0; move--) {
        writeAndAdvance(factor, out, position + move * m);
      }
    }
    return position + moves * m;
  }

  private void writeAndAdvance(double factor, double[] out, int position) {
    double[][] effect = outputs.moveEffect();
    for (int j = 0; j < outputs.stride(); j++) {
      double sum = 0;
      for (int i = 0; i < onStart.length; i++) {
        sum += onStart[i] * effect[i][j];
      }
      out[position + j] = factor * sum;
    }
    powers.advance(onStart, 1, scratch);
  }

  /**
   * Returns the value of an output at a tabulated stage, for a first deviation and the moves in y.
   */
  double value(int output, int stage, double[] deviation, double[] y, int firstMove, int end) {
    int m = outputs.stride();
    return Vectors.dot(
            table.toStart()[output], stage * deviation.length, deviation, 0, deviation.length)
        + Vectors.dot(
            table.toMoves()[output],
            (table.depth() - 1 - stage) * m,
            y,
            firstMove,
            Math.min(end - firstMove, (stage + 1) * m));
  }
}
