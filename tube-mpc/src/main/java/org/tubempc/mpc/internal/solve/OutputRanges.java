package org.tubempc.mpc.internal.solve;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.prediction.LiftedDynamics;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.design.prediction.ResponseTable;
import org.tubempc.mpc.internal.design.tube.ChannelTubes;
import org.tubempc.mpc.internal.problem.StageOffsets;
import org.tubempc.mpc.internal.qp.Opposites;

/** The range that each output must stay in, measured from its value at the steady state. */
final class OutputRanges {
  /** The ranges of the long run, to which a stage adds its offsets. */
  final double[] most;

  final double[] least;
  final StageOffsets offsets;

  /** The ranges once more, for each place in the result of the {@link LiftedDynamics}. */
  final double[] mostInBlock;

  final double[] leastInBlock;

  private final Outputs outputs;
  private final ResponseTable responses;
  private final double[][] onSteady;
  private final ChannelTubes channels;
  private final int planned;

  /** The coordinates t that the ranges are for. */
  private double[] steady = {};

  private boolean isRepeated;

  OutputRanges(Structure structure, StageOffsets offsets) {
    this.offsets = offsets;
    outputs = structure.prediction().outputs();
    responses = structure.prediction().responses();
    onSteady = structure.limits().onSteady();
    channels = structure.channels();
    planned = structure.model().planned();
    most = new double[outputs.count()];
    least = new double[most.length];
    mostInBlock = new double[structure.prediction().lifted().outputAt().length];
    leastInBlock = new double[mostInBlock.length];
  }

  /** Sets the ranges from the value allowed to each limit, and the coordinates t. */
  void set(double[] allowed, double[] coordinates) {
    steady = coordinates;
    for (int output = 0; output < most.length; output++) {
      int upper = outputs.upperLimit()[output];
      int lower = outputs.lowerLimit()[output];
      most[output] = allowed[upper] - Vectors.dot(onSteady[upper], steady);
      least[output] =
          lower == Opposites.NONE
              ? Double.NEGATIVE_INFINITY
              : Vectors.dot(onSteady[lower], steady) - allowed[lower];
    }
    isRepeated = false;
  }

  /** Brings the ranges for a block up to date, which only a rollout needs. */
  void repeatForBlock() {
    for (int output = 0; !isRepeated && output < most.length; output++) {
      for (int k = mostInBlock.length - 1 - output; k >= planned; k -= most.length) {
        mostInBlock[k] = most[output];
        leastInBlock[k] = least[output];
      }
    }
    isRepeated = true;
  }

  /** Returns by how far its output's value at a stage violates a limit, as a distance. */
  double violation(int stage, int limit, double value) {
    int output = outputs.outputOf()[limit];
    double beyond = outputs.signOf()[limit] > 0 ? value - most[output] : least[output] - value;
    return (beyond - offsets.offset(stage, limit) - channels.unusedMargin(stage, limit, steady))
        * responses.inverseLength(output, stage);
  }
}
