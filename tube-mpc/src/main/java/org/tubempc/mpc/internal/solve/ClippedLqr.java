package org.tubempc.mpc.internal.solve;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * The LQR law, with each input clipped to its bounds. A recovery that has run out of iterations
 * departs from it only by a first move that leads no further outside the limits: a rollout policy.
 * That is tested after every block of stages, since a law that winds up is in the end worse than
 * anything.
 */
final class ClippedLqr {
  private static final int BLOCK = 8;
  private static final int STAGES = 16 * BLOCK;

  private final StepProblem problem;
  private final Model model;
  private final double[] plain;
  private final double[] changed;
  private final double[] next;
  private final double[] input;

  /** The input that holds the target, in the user's units. */
  private final double[] atRest;

  ClippedLqr(StepProblem problem) {
    this.problem = problem;
    model = problem.design().model();
    plain = new double[model.planned()];
    changed = new double[plain.length];
    next = new double[plain.length];
    input = new double[model.inputs()];
    atRest = new double[input.length];
  }

  /**
   * Returns whether a change of the first input does no harm.
   *
   * @param start the state less the target
   * @param steadyInput that of the target, measured from the problem's origin
   * @param room each limit's distance from the target
   */
  boolean allows(double[] change, double[] start, double[] steadyInput, double[] room) {
    for (int j = 0; j < atRest.length; j++) {
      atRest[j] =
          model.originInput()[j] + problem.affine().origin()[next.length + j] + steadyInput[j];
    }
    Vectors.copy(start, plain);
    Vectors.copy(start, changed);
    double furthest = 0;
    double furthestChanged = 0;
    for (int stage = 0; stage < STAGES; stage++) {
      furthest = Math.max(furthest, advance(plain, stage, 0, change, room));
      furthestChanged =
          Math.max(furthestChanged, advance(changed, stage, stage == 0 ? 1 : 0, change, room));
      if ((stage + 1) % BLOCK == 0 && !(furthestChanged <= furthest)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Moves a deviation on, and returns its largest excess over a limit, in units of that limit's
   * size.
   */
  private double advance(
      double[] deviation, int stage, double share, double[] change, double[] room) {
    LimitTable limits = problem.design().limits();
    Vectors.copy(atRest, input);
    Matrices.multiplyAdd(model.lqr().gain(), deviation, input);
    Vectors.addScaled(share, change, input);
    limits.clamp(input);
    Vectors.addScaled(-1, atRest, input);
    Matrices.multiply(model.a(), deviation, next);
    Matrices.multiplyAdd(model.b(), input, next);
    Vectors.copy(next, deviation);
    problem.affine().addTo(stage, deviation);
    double most = 0;
    for (int i = 0; i < limits.firstOnModel(); i++) {
      Limit limit = limits.get(i);
      double excess =
          limit.isOnStateAlone() ? Vectors.dot(limit.onState(), deviation) - room[i] : 0;
      most =
          excess > most * problem.limits().size()[i] ? excess / problem.limits().size()[i] : most;
    }
    return most;
  }
}
