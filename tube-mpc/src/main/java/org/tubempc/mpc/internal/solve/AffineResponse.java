package org.tubempc.mpc.internal.solve;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.prediction.Outputs;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * What the affine terms e_k of a problem do by themselves: the deviation r with r_0 = 0 and r_(k+1)
 * = (A + B K_f) r_k + e_k. Until the block of stages in which they end, its outputs are taken off
 * the bounds. There r joins the plan's own deviation.
 */
final class AffineResponse {
  private final StepProblem problem;
  private final Outputs outputs;
  private final Responses responses;
  private final double[][] loop;
  private final int blockStages;

  /** The outputs of r, by stage and output, and r at the stage at which it joins. */
  private final double[] values;

  private final double[] joining;
  private final double[] scratch;
  private int stages;

  AffineResponse(StepProblem problem) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    outputs = structure.prediction().outputs();
    responses = new Responses(structure);
    loop = structure.model().lqr().loop();
    blockStages = structure.prediction().lifted().stages();
    joining = new double[loop.length];
    scratch = new double[loop.length];
    values =
        new double[wholeBlocks(problem.affine().terms().length / loop.length) * outputs.count()];
  }

  private int wholeBlocks(int count) {
    return (count + blockStages - 1) / blockStages * blockStages;
  }

  /** Takes the problem's present terms. */
  void update() {
    stages = wholeBlocks(problem.affine().stages());
    Arrays.fill(joining, 0);
    for (int stage = 0; stage < stages; stage++) {
      for (int output = 0; output < outputs.count(); output++) {
        values[stage * outputs.count() + output] =
            Vectors.dot(outputs.onDeviation()[output], joining);
      }
      Matrices.multiply(loop, joining, scratch);
      Vectors.copy(scratch, joining);
      problem.affine().addTo(stage, joining);
    }
  }

  /** Returns the stage at which r joins. */
  int stages() {
    return stages;
  }

  /** Returns what r takes of a limit at a stage before that. */
  double taken(int stage, int limit) {
    return stage < stages
        ? outputs.signOf()[limit] * values[stage * outputs.count() + outputs.outputOf()[limit]]
        : 0;
  }

  /** Returns what it adds to an output from that stage on. */
  double added(int output, int stage) {
    return stages == 0 || stage < stages
        ? 0
        : Vectors.dot(responses.toStart(output, stage - stages), joining);
  }

  /** Adds r to the deviation at a stage, if that is where it joins. */
  void join(int stage, double[] deviation) {
    if (stage == stages) {
      Vectors.addScaled(1, joining, deviation);
    }
  }
}
