package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.rpi.AdmissibleRows;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.qp.DenseInequalities;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tightening.LimitGeometry;

/**
 * How the variables of a plan act on each limit at each stage. Immutable.
 *
 * <p>The variables are the scaled start, one scaled move for each stage, and the offset of the
 * steady state from its target. A limit and its opposite bound one <em>output</em>. The plant is
 * time invariant, so one impulse response for each output serves all stages.
 */
public final class Prediction {
  final LimitGeometry limits;
  final Model model;
  final int variables;

  /** Where the offset of the steady state starts among the variables. */
  final int firstSteady;

  /** For each output the limit that bounds it above, and the one below if any. */
  final int[] upperLimit;

  final int[] lowerLimit;

  /** For each limit its output, and 1 or -1 as it bounds that above or below. */
  final int[] outputOf;

  final double[] signOf;

  /** Each output on (deviation, move), and on the steady coordinates. */
  final double[][] onStage;

  final double[][] onSteady;

  /** The deviation at the end of the horizon and the steady coordinates, on the variables. */
  final double[][] terminalMap;

  private final double[][] terminalGram;

  /** By output and stage: the response to the start, and 1 over the length of the whole row. */
  private final double[][][] startResponse;

  final double[][] inverseLength;

  /** By output: the response to a move, from the longest delay down to none. */
  private final double[][] moveResponse;

  private final int stages;

  final AnchorGeometry anchor;

  /** Tabulates the responses. */
  public Prediction(LimitGeometry limits) {
    this.limits = limits;
    model = limits.shape.model;
    int steady = limits.shape.steady.count;
    firstSteady = model.planned + model.horizon * model.inputs;
    variables = firstSteady + steady;
    int[] opposite = limits.table.opposite;
    upperLimit = Opposites.representatives(opposite);
    lowerLimit = Arrays.stream(upperLimit).map(i -> opposite[i]).toArray();
    int outputs = upperLimit.length;
    outputOf = new int[opposite.length];
    signOf = Vectors.filled(opposite.length, 1);
    onStage = new double[outputs][];
    onSteady = new double[outputs][];
    stages = Math.max(model.horizon, Recovery.MOST_STAGES);
    startResponse = new double[outputs][stages][];
    inverseLength = new double[outputs][stages];
    moveResponse = new double[outputs][stages * model.inputs];
    for (int output = 0; output < outputs; output++) {
      outputOf[upperLimit[output]] = output;
      if (lowerLimit[output] != Opposites.NONE) {
        outputOf[lowerLimit[output]] = output;
        signOf[lowerLimit[output]] = -1;
      }
      tabulate(output);
    }
    terminalMap = terminalMap(steady);
    terminalGram = Matrices.times(terminalMap, Matrices.transpose(terminalMap));
    anchor = new AnchorGeometry(limits.shape);
  }

  private void tabulate(int output) {
    int limit = upperLimit[output];
    double[] row = limits.onDeviation[limit];
    double[] move = Matrices.times(limits.table.rows.get(limit).onInput(), model.moveMap);
    onStage[output] = Vectors.concat(row, move);
    onSteady[output] = limits.onSteady[limit];
    double squared = Vectors.dot(onSteady[output], onSteady[output]);
    for (int stage = 0; stage < stages; stage++) {
      double[] start = Matrices.times(row, model.startMap);
      startResponse[output][stage] = start;
      System.arraycopy(
          move, 0, moveResponse[output], (stages - 1 - stage) * model.inputs, model.inputs);
      squared += Vectors.dot(move, move);
      inverseLength[output][stage] =
          DenseInequalities.inverseRoot(squared + Vectors.dot(start, start));
      move = Matrices.times(row, model.moveEffect);
      row = Matrices.times(row, model.planLoop);
    }
  }

  private double[][] terminalMap(int steady) {
    double[][] map = new double[model.planned + steady][variables];
    double[][] move = model.moveEffect;
    double[][] start = model.startMap;
    for (int stage = model.horizon - 1; stage >= 0; stage--) {
      Matrices.place(move, 0, model.planned + stage * model.inputs, map);
      move = Matrices.times(model.planLoop, move);
      start = Matrices.times(model.planLoop, start);
    }
    Matrices.place(start, 0, 0, map);
    Matrices.place(Matrices.identity(steady), model.planned, firstSteady, map);
    return map;
  }

  int outputCount() {
    return upperLimit.length;
  }

  /** Writes factor times the response of an output at a stage to the start. */
  void writeStartResponse(int output, int stage, double factor, double[] out) {
    Vectors.scale(factor, startResponse[output][stage], out);
  }

  /** Writes factor times its response to each move so far, beginning at a position. */
  void writeMoveResponse(int output, int stage, double factor, double[] out, int position) {
    double[] response = moveResponse[output];
    int first = (stages - 1 - stage) * model.inputs;
    for (int i = first; i < response.length; i++) {
      out[position + i - first] = factor * response[i];
    }
  }

  /** Returns 1 over the length of each terminal row, as a row on the variables. */
  public double[] terminalInverseLengths(AdmissibleRows rows) {

    return Arrays.stream(rows.normals().rows())
        .mapToDouble(
            row ->
                DenseInequalities.inverseRoot(Vectors.dot(row, Matrices.times(terminalGram, row))))
        .toArray();
  }
}
