package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/** Fits an earlier plan to the present problem, so that a step can fall back on it. */
final class Fallback {
  private final Structure structure;
  private final int stages;
  private final int stride;

  /** A + BK, and the move that turns K_f into K. Both act on the change of z_0. */
  private final double[][] loop;

  private final double[][] correction;
  private final double[] change;
  private final double[] input;
  private final double[] scratch;

  Fallback(Structure structure) {
    Model model = structure.model();
    this.structure = structure;
    stages = structure.stagesUnderTubeGain();
    stride = structure.prediction().outputs().stride();
    loop = structure.error().a();
    correction = structure.error().correction();
    change = new double[model.planned()];
    input = new double[model.inputs()];
    scratch = new double[change.length];
  }

  /**
   * Measures a plan from another origin, without changing its states or inputs within the horizon.
   */
  void moveOrigin(double[] from, double[] to, Plan out) {
    if (Arrays.equals(from, to)) {
      return;
    }
    LqrLaw lqr = structure.model().lqr();
    for (int i = 0; i < change.length; i++) {
      change[i] = from[i] - to[i];
      out.deviation()[i] += change[i];
    }
    for (int j = 0; j < input.length; j++) {
      input[j] =
          from[change.length + j] - to[change.length + j] - Vectors.dot(lqr.gain()[j], change);
    }
    out.extendTo(out.moves().length);
    for (int j = 0; j < input.length; j++) {
      double move = Vectors.dot(lqr.moveRoot()[j], input);
      for (int at = j; at < out.length(); at += stride) {
        out.moves()[at] += move;
      }
    }
  }

  /**
   * If z_0 must be the state, moves it there. The tube gain K answers that, as the tube assumes.
   */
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
    out.extendTo(stages * stride);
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
