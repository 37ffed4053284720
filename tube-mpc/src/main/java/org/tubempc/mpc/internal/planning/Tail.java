package org.tubempc.mpc.internal.planning;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.Inequalities;

/**
 * Follows a plan from its last move to the end of time, which is the test for the terminal set. It
 * scans stretches of doubling length, until a Lyapunov function shows that no later stage can leave
 * the {@link Corridor}.
 */
final class Tail {
  /** A scan that takes more blocks than this gives up, and the plan counts as unproved. */
  private static final int MOST_BLOCKS = 20_000;

  /**
   * In stretches of 2^p stages from this p on, what moves too slowly to reach a limit is skipped.
   */
  private static final int FIRST_SKIPPING_POWER = 9;

  private final TailTable table;
  private final Block block;
  private final Powers powers;
  private final Corridor corridor;
  private final int outputs;
  private final int lastStage;
  private final double[] state;
  private final double[] scratch;
  private final double[] weights;
  private final double[] values;
  private int stage;
  private int blocks;

  /** Works in the arrays of a rollout: its deviation, and what a block takes and gives. */
  Tail(
      Prediction prediction, Corridor corridor, double[] state, double[] weights, double[] values) {
    this.weights = weights;
    this.state = state;
    this.values = values;
    block = prediction.block;
    this.corridor = corridor;
    table = prediction.tail;
    powers = prediction.powers;
    outputs = prediction.outputs.count();
    // Rows are numbered by stage and limit, after those of the tube.
    lastStage = Integer.MAX_VALUE / 4 / Math.max(1, prediction.outputs.limitCount());

    scratch = new double[state.length];
  }

  /** Shows the corridor the stages from the one that the rollout has come to. */
  void scanFrom(int firstStage) {
    stage = firstStage;
    blocks = 0;
    double drift = Double.POSITIVE_INFINITY;
    for (int p = block.power; !corridor.isDoneAt(stage); p = Math.min(p + 1, powers.count() - 1)) {
      double norm = norm(state);
      if (staysInside(stage, table.reachNow, norm)) {
        return;
      }
      double lastDrift = drift;
      drift =
          p + 1 >= FIRST_SKIPPING_POWER && p + 1 < powers.count()
              ? drift()
              : Double.POSITIVE_INFINITY;
      if (!scanStretch(p, lastDrift) || staysInside(stage, table.reachAfter[p], norm)) {
        return;
      }
    }
  }

  private double norm(double[] z) {
    double sum = 0;
    for (double[] row : table.root) {
      double entry = Vectors.dot(row, z);
      sum += entry * entry;
    }
    return Math.sqrt(sum);
  }

  /** Returns the norm of the change in one stage, which also never grows. */
  private double drift() {
    Matrices.multiply(powers.get(0), state, scratch);
    Vectors.addScaled(-1, state, scratch);
    return norm(scratch);
  }

  private boolean staysInside(int from, double[] reach, double norm) {
    for (int output = corridor.outputsFrom(from) - 1; output >= 0; output--) {
      double most = reach[output] * norm;
      if (!(most <= corridor.most[output] && -most >= corridor.least[output])) {
        return false;
      }
    }
    return true;
  }

  /**
   * Scans 2^p stages, and returns whether the scan must go on.
   *
   * @param drift that at the start of the stretch before, which was half as long
   */
  private boolean scanStretch(int p, double drift) {
    long end = stage + (1L << p);
    while (stage < end) {
      if (++blocks > MOST_BLOCKS || stage > lastStage || (blocks == 2 && isHopeless())) {
        corridor.clean = false;
        return false;
      }
      int known = corridor.row;
      Vectors.copy(state, weights);
      block.multiply(weights, state.length, values);
      corridor.inspect(stage, values, state.length);
      // Once a row is found, the scan goes on only while the violations get worse.
      if ((known != Inequalities.NONE && corridor.row == known) || corridor.isDoneAt(stage)) {
        return false;
      }
      Vectors.copy(values, state.length, state);
      stage += block.stages;
      if (drift < Double.POSITIVE_INFINITY) {
        int left = (int) Math.min(end, lastStage) - stage;
        skip(Math.min(left, safeStages(table.reachAfter[p - 1], drift)));
      }
    }
    return true;
  }

  /** Returns whether the steady state itself is outside, so that an endless scan cannot end. */
  private boolean isHopeless() {
    return !corridor.hasEnd() && !staysInside(Integer.MAX_VALUE, table.reachNow, 0);
  }

  private void advance(int p) {
    Matrices.multiply(powers.get(p), state, scratch);
    Vectors.copy(scratch, state);
    stage += 1 << p;
  }

  /** Returns for how many stages after the last block no output can reach the corridor's side. */
  private double safeStages(double[] reach, double drift) {
    double safe = Double.POSITIVE_INFINITY;
    for (int output = corridor.outputsFrom(stage) - 1; output >= 0; output--) {
      double value = values[state.length + outputs - 1 - output];
      double room = Math.min(corridor.most[output] - value, value - corridor.least[output]);
      safe = Math.min(safe, room > 0 ? room / (reach[output] * drift) : 0);
    }
    return safe;
  }

  private void skip(double stages) {
    if (stages >= 1 << block.power) {
      advance(Math.getExponent(stages));
    }
  }
}
