package org.tubempc.mpc.internal.terms;

import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.FilterGains;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * Fills in the wanted input of a safety filter. Any plan that starts with it will do, so the
 * unconstrained optimum becomes the likeliest to be safe: apply it, and then stop nearby.
 */
public final class FilterTerm {
  private final StepProblem problem;
  private final Structure structure;
  private final Model model;
  private final FilterGains gains;
  private final double[] miss;
  private final double[] error;

  /** The first move of a plan before it was last changed. */
  private final double[] before;

  /** Whether the problem's optimum is this term's. */
  private boolean ownsOptimum;

  private boolean asGiven;

  /** Prepares to fill in a problem. */
  public FilterTerm(StepProblem problem) {
    this.problem = problem;
    structure = problem.design().structure();
    model = structure.model();
    gains = structure.prediction().filter();
    miss = new double[model.inputs()];
    error = new double[model.planned()];
    before = new double[miss.length];
  }

  /** Takes an earlier wanted input out of the problem, and returns whether there was one. */
  public boolean release() {
    boolean owned = ownsOptimum;
    if (owned) {
      ownsOptimum = false;
      problem.setHasWanted(false);
      problem.optimum().clear();
    }
    return owned;
  }

  /** Fills in an input in the user's units, after all other terms. */
  public void fill(double[] input, double[] measured) {
    @Nullable Feedforward feedforward = model.feedforward();
    double[] wanted = problem.wanted();
    asGiven = true;
    for (int j = 0; j < wanted.length; j++) {
      double given = input[j] - model.originInput()[j];
      asGiven &= given >= gains.least()[j] && given <= gains.most()[j];
      wanted[j] =
          Math.max(gains.least()[j], Math.min(gains.most()[j], given))
              - problem.affine().origin()[error.length + j]
              - (feedforward == null ? 0 : feedforward.value(j, measured));
    }
    Plan optimum = problem.optimum();
    for (int i = 0; i < error.length; i++) {
      error[i] = problem.state()[i] - problem.design().tightening().errorCenter()[i];
    }
    Matrices.multiply(gains.nearestSteady(), error, optimum.steady());
    for (int i = 0; i < error.length; i++) {
      optimum.deviation()[i] =
          error[i] - Vectors.dot(structure.steady().stateMap()[i], optimum.steady());
    }
    optimum.setLength(0);
    startWithWanted(optimum);
    problem.setHasWanted(true);
    ownsOptimum = true;
  }

  /** Changes the first move of a plan, so that v_0 + K (x - z_0) is the wanted input. */
  public void startWithWanted(Plan plan) {
    plan.extendTo(structure.prediction().outputs().stride());
    Vectors.copy(plan.moves(), before.length, before);
    findMiss(plan);
    Matrices.multiplyAdd(model.lqr().moveRoot(), miss, plan.moves());
  }

  /** Moves the wanted input towards that of a plan, until a share of their distance is left. */
  public void bringNearer(Plan plan, double share) {
    findMiss(plan);
    Vectors.addScaled(share - 1, miss, problem.wanted());
    asGiven = false;
    problem.optimum().setLength(0);
    startWithWanted(problem.optimum());
  }

  /** Returns whether the problem's wanted input is the one that was given, and not a nearer one. */
  public boolean isAsGiven() {
    return asGiven;
  }

  private void findMiss(Plan plan) {
    plan.error(problem.state(), error);
    for (int j = 0; j < miss.length; j++) {
      miss[j] =
          problem.wanted()[j]
              - plan.input(j, plan.deviation(), 0)
              - Vectors.dot(structure.error().gain()[j], error);
    }
  }

  /** Takes the last such change back, and returns the largest entry of it. */
  public double undo(Plan plan) {
    double most = 0;
    for (int j = 0; j < before.length; j++) {
      most = Math.max(most, Math.abs(plan.moves()[j] - before[j]));
    }
    Vectors.copy(before, plan.moves());
    return most;
  }
}
