package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * Lets an earlier plan serve a tube whose z_0 must be the state. The start is moved there, and the
 * tube gain K answers that change for as many stages as the tube assumes.
 */
final class Fallback {
  private final Structure structure;
  private final int stages;
  private final int stride;

  /** A + BK, and the move that turns K_f into K. Both act on the change of z_0. */
  private final double[][] loop;

  private final double[][] correction;
  private final double[] change;
  private final double[] scratch;

  Fallback(Structure structure) {
    Model model = structure.model();
    this.structure = structure;
    stages = structure.stagesUnderTubeGain();
    stride = structure.prediction().outputs().stride();
    loop = structure.error().a();
    correction =
        Matrices.times(
            model.lqr().moveRoot(), Matrices.minus(structure.error().gain(), model.lqr().gain()));
    change = new double[model.planned()];
    scratch = new double[change.length];
  }

  /** Moves the start of a plan to where the problem needs it, if it needs it anywhere. */
  void moveStart(StepProblem problem, Plan out) {
    if (!problem.design().tube().startsAtState()) {
      return;
    }
    for (int i = 0; i < change.length; i++) {
      double moved =
          problem.start()[i] - Vectors.dot(structure.steady().stateMap()[i], out.steady());
      change[i] = moved - out.deviation()[i];
      out.deviation()[i] = moved;
    }
    int length = Math.max(out.length(), stages * stride);
    Arrays.fill(out.moves(), out.length(), length, 0);
    out.setLength(length);
    for (int stage = 0; stage < stages; stage++) {
      for (int j = 0; j < correction.length; j++) {
        out.moves()[stage * stride + j] += Vectors.dot(correction[j], change);
      }
      for (int i = 0; i < change.length; i++) {
        scratch[i] = Vectors.dot(change, loop[i]);
      }
      Vectors.copy(scratch, change);
    }
  }
}
