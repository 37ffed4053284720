package org.tubempc.mpc.internal.solve;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.prediction.LiftedDynamics;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.design.prediction.TerminalNorm;
import org.tubempc.mpc.internal.problem.StageOffsets;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.Opposites;

/**
 * Rolls a plan forward to find the limit that it violates most. After the last move it goes on in
 * stretches of doubling length, until the {@link TerminalCheck} shows that no later stage can
 * violate one. A row is stage * limits + limit.
 */
final class ViolationScan {
  /** A scan gives up after so many blocks, and leaves the plan to the verifier. */
  private static final int MOST_BLOCKS = 20_000;

  /**
   * In stretches of 2^p stages from this p on, what moves too slowly to reach a limit is skipped.
   */
  private static final int FIRST_SKIPPING_POWER = 9;

  final OutputRanges ranges;

  private final Prediction prediction;
  private final Outputs outputs;
  private final LiftedDynamics lifted;
  private final TerminalCheck terminal;
  private final AffineResponse affine;
  private final Shortlist others;
  private final int planned;
  private final int lastStage;

  /** The deviation followed by the moves of a block, and the result of the block. */
  private final double[] weights;

  private final double[] values;
  private final double[] deviation;

  /** The stage that the scan has come to, and the stages that it is to look at. */
  private int stage;

  private int firstStage;
  private int endStage;
  private int blocks;

  /** Prepares for scans that also list the violated rows which are not the worst. */
  ViolationScan(
      Structure structure, StageOffsets offsets, AffineResponse affine, Shortlist others) {
    this.affine = affine;
    this.others = others;
    prediction = structure.prediction();
    outputs = prediction.outputs();
    lifted = prediction.lifted();
    ranges = new OutputRanges(structure, offsets);
    terminal = new TerminalCheck(structure, ranges);
    planned = structure.model().planned();
    lastStage = Integer.MAX_VALUE / 4 / Math.max(1, structure.limits().count());
    weights = new double[lifted.columns().length];
    values = new double[lifted.outputAt().length];
    deviation = new double[planned];
  }

  /**
   * Finds the worst row of some stages, for a first deviation and the moves in a part of y.
   *
   * @param out has been cleared with the threshold
   */
  void worst(double[] start, double[] y, int firstMove, int end, int from, int to, Violation out) {
    int movesInBlock = lifted.stages() * outputs.stride();
    int irregular = ranges.offsets.irregularStages();
    firstStage = from;
    endStage = to;
    stage = 0;
    others.clear();
    ranges.repeatForBlock();
    double[] reached = start;
    for (int at = firstMove;
        at < end || (stage < irregular && stage < endStage);
        at += movesInBlock) {
      int moves = Math.max(0, Math.min(movesInBlock, end - at));
      Vectors.copy(reached, planned, weights);
      for (int j = 0; j < moves; j++) {
        weights[planned + j] = y[at + j];
      }
      scanBlock(moves, stage < irregular, out);
      affine.join(stage, values);
      reached = values;
    }
    Vectors.copy(reached, planned, deviation);
    scanAfterLastMove(out);
  }

  private void scanBlock(int moves, boolean irregular, Violation out) {
    lifted.multiply(weights, planned + moves, values);
    // Most blocks are clean, and a loop that only searches is twice as fast.
    int k = values.length - 1;
    while (!irregular && k >= planned && isInside(k)) {
      k--;
    }
    for (; k >= planned; k--) {
      if (irregular || !isInside(k)) {
        int output = lifted.outputAt()[k];
        int lower = outputs.lowerLimit()[output];
        if (irregular || values[k] > ranges.mostInBlock[k]) {
          consider(stage + lifted.stageAt()[k], outputs.upperLimit()[output], values[k], out);
        }
        if (lower != Opposites.NONE && (irregular || values[k] < ranges.leastInBlock[k])) {
          consider(stage + lifted.stageAt()[k], lower, values[k], out);
        }
      }
    }
    stage += lifted.stages();
  }

  private boolean isInside(int place) {
    return values[place] <= ranges.mostInBlock[place]
        && values[place] >= ranges.leastInBlock[place];
  }

  private void consider(int at, int limit, double value, Violation out) {
    double violation = at < firstStage || at >= endStage ? 0 : ranges.violation(at, limit, value);
    if (!(violation > 0)) {
      return;
    }
    out.any = true;
    int row = at * outputs.outputOf().length + limit;
    if (violation <= out.distance) {
      others.add(row, violation);
      return;
    }
    if (out.row != Inequalities.NONE) {
      others.add(out.row, out.distance);
    }
    out.row = row;
    out.distance = violation;
    // Rows within the horizon go first, so that a conflict among them is found as such.
    if (at < prediction.horizon().stages() && endStage == Integer.MAX_VALUE) {
      endStage = prediction.horizon().stages();
    }
  }

  private void scanAfterLastMove(Violation out) {
    TerminalNorm table = prediction.terminal();
    int powers = prediction.powers().count();
    double speed = Double.POSITIVE_INFINITY;
    blocks = 0;
    for (int p = lifted.power(); stage < endStage; p = Math.min(p + 1, powers - 1)) {
      double norm = terminal.norm(deviation);
      if (terminal.staysInside(stage, table.reachNow(), norm)) {
        return;
      }
      double earlierSpeed = speed;
      speed =
          p + 1 >= FIRST_SKIPPING_POWER && p + 1 < powers
              ? terminal.speed(deviation)
              : Double.POSITIVE_INFINITY;
      if (!scanStretch(p, earlierSpeed, out)
          || terminal.staysInside(stage, table.reachAfter()[p], norm)) {
        return;
      }
    }
  }

  /**
   * Scans 2^p stages, and returns whether the scan must go on.
   *
   * @param speed that at the start of the stretch before, which was half as long
   */
  private boolean scanStretch(int p, double speed, Violation out) {
    for (long end = stage + (1L << p); stage < end; ) {
      if (++blocks > MOST_BLOCKS || stage > lastStage || (blocks == 2 && isEndless())) {
        return false;
      }
      int known = out.row;
      Vectors.copy(deviation, weights);
      scanBlock(0, false, out);
      // Once a row is found, the scan goes on only while the violations get worse.
      if ((known != Inequalities.NONE && out.row == known) || stage >= endStage) {
        return false;
      }
      Vectors.copy(values, planned, deviation);
      if (speed < Double.POSITIVE_INFINITY) {
        double[] reach = prediction.terminal().reachAfter()[p - 1];
        double safe =
            terminal.safeStages(stage, values, planned + outputs.count() - 1, reach, speed);
        skip(Math.min((double) (Math.min(end, lastStage) - stage), safe));
      }
    }
    return true;
  }

  /** Returns whether the steady state itself is outside, so that no stage ends the scan. */
  private boolean isEndless() {
    return endStage == Integer.MAX_VALUE
        && !terminal.staysInside(endStage, prediction.terminal().reachNow(), 0);
  }

  private void skip(double stages) {
    if (stages >= lifted.stages()) {
      Matrices.multiply(prediction.powers().get(Math.getExponent(stages)), deviation, weights);
      Vectors.copy(weights, planned, deviation);
      stage += 1 << Math.getExponent(stages);
    }
  }
}
