package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;

/** Rolls a plan forward through a {@link Corridor}, block by block while it makes moves. */
final class Rollout {
  private final Model model;
  private final Block block;
  private final int stride;
  private final Corridor corridor;
  private final Tail tail;
  private final double[] current;
  private final double[] weights;
  private final double[] values;

  Rollout(Prediction prediction, Corridor corridor) {
    this.corridor = corridor;
    model = prediction.model;
    block = prediction.block;
    stride = prediction.stride;
    current = new double[model.planned()];
    weights = block.newWeights();
    values = new double[block.length];
    tail = new Tail(prediction, corridor, current, weights, values);
  }

  /**
   * Shows the corridor every stage of the plan whose moves are in y, from one position to another.
   */
  void scan(double[] deviation, double[] y, int firstMove, int end) {
    int planned = current.length;
    double[] reached = deviation;
    int stage = 0;
    for (int at = firstMove; at < end || corridor.isStrictFrom(stage); at += block.moves) {
      int moves = Math.max(0, Math.min(block.moves, end - at));
      Vectors.copy(reached, planned, weights);
      for (int j = 0; j < moves; j++) {
        weights[planned + j] = y[at + j];
      }
      block.multiply(weights, planned + moves, values);
      corridor.inspect(stage, values, planned);
      reached = values;
      stage += block.stages;
    }
    Vectors.copy(reached, planned, current);
    tail.scanFrom(stage);
  }

  /** Writes the largest magnitude of each entry of (deviation, move) along that plan. */
  void findPeaks(double[] deviation, double[] y, int firstMove, int end, double[] peaks) {
    int planned = current.length;
    int inputs = model.inputs();
    Vectors.copy(deviation, current);
    Arrays.fill(peaks, 0);
    // The loop can still swell for a few stages after the last move.
    for (int at = firstMove; at < Math.max(firstMove, end) + 2 * planned * stride; at += stride) {
      int moves = at < end ? inputs : 0;
      for (int j = 0; j < moves; j++) {
        peaks[planned + j] = Math.max(peaks[planned + j], Math.abs(y[at + j]));
      }
      for (int i = 0; i < planned; i++) {
        peaks[i] = Math.max(peaks[i], Math.abs(current[i]));
        values[i] =
            Vectors.dot(model.planLoop()[i], current)
                + Vectors.dot(model.moveEffect()[i], 0, y, at, moves);
      }
      Vectors.copy(values, planned, current);
    }
  }
}
