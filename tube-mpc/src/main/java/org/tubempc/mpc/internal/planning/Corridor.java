package org.tubempc.mpc.internal.planning;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.qp.Inequalities;
import org.tubempc.mpc.internal.qp.Opposites;

/** The range that each output must stay in, and the worst departure that a scan has found. */
final class Corridor {
  /** For each output the range of its deviation from the steady state, relief aside. */
  final double[] most;

  final double[] least;

  /** The worst violation as a distance in the space of the variables, and its row. */
  double worst;

  /** That row as stage * limits + limit, or {@link Inequalities#NONE}. */
  int row;

  /** Whether the scan proved that no row is violated at all, however little. */
  boolean clean;

  /** The other rows that were violated. */
  final Shortlist violated = new Shortlist();

  private final Prediction prediction;
  private final Outputs outputs;
  private final Block block;
  private final int horizon;
  private final int softStages;
  private final Relief relief;

  /** The ranges once more, for each place in the result of a {@link Block}. */
  private final double[] mostInBlock;

  private final double[] leastInBlock;

  private int firstStage;
  private int endStage;

  Corridor(Prediction prediction, Relief relief) {
    this.prediction = prediction;
    this.relief = relief;
    outputs = prediction.outputs;
    block = prediction.block;
    horizon = prediction.horizon.stages();
    softStages = prediction.horizon.softStages();
    most = new double[outputs.count()];
    least = new double[most.length];
    mostInBlock = new double[block.length];
    leastInBlock = new double[mostInBlock.length];
  }

  /** Sets the ranges from the value allowed to each limit, and the steady coordinates. */
  void set(double[] allowed, double[] coordinates) {
    for (int output = 0; output < most.length; output++) {
      double atRest = Vectors.dot(outputs.onSteady[output], coordinates);
      int lower = outputs.lowerLimit[output];
      most[output] = allowed[outputs.upperLimit[output]] - atRest;
      least[output] = lower == Opposites.NONE ? Double.NEGATIVE_INFINITY : -allowed[lower] - atRest;
      for (int k = mostInBlock.length - 1 - output;
          k >= prediction.model.planned();
          k -= most.length) {
        mostInBlock[k] = most[output];
        leastInBlock[k] = least[output];
      }
    }
  }

  /** Starts a scan of some stages, which overlooks violations below a distance. */
  void begin(int from, int to, double distance) {
    firstStage = from;
    endStage = to;
    worst = distance;
    row = Inequalities.NONE;
    clean = true;
    violated.clear();
  }

  /** Returns whether a scan that has come to a stage has seen all that it needs to. */
  boolean isDoneAt(int stage) {
    return stage >= endStage;
  }

  /** Returns whether a limit may be tighter at this stage or a later one than its range says. */
  boolean isStrictFrom(int stage) {
    return stage < relief.strictStages() && !isDoneAt(stage);
  }

  /** Returns how many of the outputs have a range at a stage, or at any after it. */
  int outputsFrom(int stage) {
    return stage < softStages ? most.length : outputs.hardCount;
  }

  boolean hasEnd() {
    return endStage < Integer.MAX_VALUE;
  }

  /** Looks at the outputs in the result of a {@link Block}, which end at a position. */
  void inspect(int blockStart, double[] values, int end) {
    if (blockStart < relief.strictStages()) {
      inspectAll(blockStart, values, end);
      return;
    }
    // Most blocks are clean, and a loop that only searches is twice as fast.
    int k = values.length - 1;
    while (k >= end && isInside(k, values[k])) {
      k--;
    }
    for (; k >= end; k--) {
      if (!isInside(k, values[k])) {
        inspectOne(blockStart + block.stageAt[k], block.outputAt[k], values[k]);
      }
    }
  }

  private void inspectAll(int blockStart, double[] values, int end) {
    for (int k = values.length - 1, stage = blockStart; k >= end; stage++) {
      for (int output = 0; output < most.length; output++, k--) {
        note(stage, output, outputs.upperLimit[output], values[k] - most[output]);
        if (outputs.lowerLimit[output] != Opposites.NONE) {
          note(stage, output, outputs.lowerLimit[output], least[output] - values[k]);
        }
      }
    }
  }

  private boolean isInside(int place, double value) {
    return value <= mostInBlock[place] && value >= leastInBlock[place];
  }

  private void inspectOne(int stage, int output, double value) {
    if (!(value <= most[output])) {
      note(stage, output, outputs.upperLimit[output], value - most[output]);
    }
    if (value < least[output]) {
      note(stage, output, outputs.lowerLimit[output], least[output] - value);
    }
  }

  private void note(int stage, int output, int limit, double beyond) {
    if (stage < firstStage || stage >= endStage) {
      return;
    }
    double excess = beyond - relief.at(stage, limit);
    if (excess <= 0) {
      return;
    }
    clean = false;
    double violation = excess * prediction.inverseLength(output, stage);
    if (violation > worst) {
      if (row != Inequalities.NONE) {
        violated.add(row, worst);
      }
      worst = violation;
      row = stage * outputs.limitCount() + limit;
      // Rows within the horizon go first, so that a conflict among them is found as such.
      if (stage < horizon && !hasEnd()) {
        endStage = horizon;
      }
    } else {
      violated.add(stage * outputs.limitCount() + limit, violation);
    }
  }

  /** Returns by how far an output's value at a stage violates a limit, as a distance. */
  double violation(int stage, int limit, double value) {
    int output = outputs.outputOf[limit];
    double beyond = outputs.signOf[limit] > 0 ? value - most[output] : least[output] - value;
    return (beyond - relief.at(stage, limit)) * prediction.inverseLength(output, stage);
  }
}
