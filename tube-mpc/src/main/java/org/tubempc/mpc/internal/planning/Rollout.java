package org.tubempc.mpc.internal.planning;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Scans;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;

/** Rolls a plan forward through a {@link Corridor}, stage by stage while it makes moves. */
final class Rollout {
  private final int planned;
  private final int inputs;
  private final Corridor corridor;
  private final Tail tail;

  /** [A + B K_f, B] on (deviation, move), and below it each output that is not just one state. */
  private final double[][] rows;

  /** The row of each output, or the complement of the state that it is. */
  private final int[] position;

  /** The deviation and the move of the current stage, and their product with the rows. */
  private final double[] current;

  private final double[] values;

  Rollout(Prediction prediction, Corridor corridor) {
    Model model = prediction.model;
    Outputs outputs = prediction.outputs;
    this.corridor = corridor;
    planned = model.planned();
    inputs = model.inputs();
    tail = new Tail(prediction, corridor);
    current = new double[planned + inputs];
    position = new int[outputs.count()];
    List<double[]> all =
        new ArrayList<>(List.of(Matrices.beside(model.planLoop(), model.moveEffect())));
    for (int output = 0; output < position.length; output++) {
      double[] row = Vectors.concat(outputs.onDeviation[output], outputs.onMove[output]);
      int axis = Vectors.largestAbove(0, row, planned);
      if (axis >= 0 && Vectors.agree(row, 1, Vectors.axis(row.length, axis, 1), 0)) {
        position[output] = ~axis;
      } else {
        position[output] = all.size();
        all.add(row);
      }
    }
    rows = all.toArray(double[][]::new);
    values = new double[rows.length];
  }

  /**
   * Shows the corridor every stage of the plan whose moves are in y, from one position to another.
   */
  void scan(double[] deviation, double[] y, int firstMove, int end) {
    Vectors.copy(deviation, current);
    int stage = 0;
    for (int at = firstMove; at < end; at += inputs) {
      move(y, at);
      for (int output = 0; output < position.length; output++) {
        int row = position[output];
        corridor.inspect(stage, output, row < 0 ? current[~row] : values[row]);
      }
      advance();
      stage++;
    }
    tail.scan(current, stage);
  }

  /** Writes the largest magnitude of each entry of (deviation, move) along that plan. */
  void findPeaks(double[] deviation, double[] y, int firstMove, int end, double[] peaks) {
    Vectors.copy(deviation, current);
    Arrays.fill(peaks, 0);
    // The loop can still swell for a few stages after the last move.
    for (int at = firstMove; at < Math.max(firstMove, end) + 2 * planned * inputs; at += inputs) {
      if (at < end) {
        move(y, at);
      } else {
        Arrays.fill(current, planned, current.length, 0);
        Scans.dots(rows, planned, current, planned, values);
      }
      for (int j = 0; j < peaks.length; j++) {
        peaks[j] = Math.max(peaks[j], Math.abs(current[j]));
      }
      advance();
    }
  }

  private void move(double[] y, int first) {
    for (int j = 0; j < inputs; j++) {
      current[planned + j] = y[first + j];
    }
    Scans.dots(rows, rows.length, current, current.length, values);
  }

  private void advance() {
    for (int i = 0; i < planned; i++) {
      current[i] = values[i];
    }
  }
}
