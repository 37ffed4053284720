package org.tubempc.mpc.internal.terms;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.ForecastGains;
import org.tubempc.mpc.internal.problem.AffineTerms;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * Fills in the affine terms of a step's problem from a forecast. With d for the last row in view,
 * the problem is measured from the steady state X d, and so e_k = E (d_k - d). A plan sees as many
 * rows as it has stages, after those of an input delay.
 */
public final class ForecastTerm {
  private final StepProblem problem;
  private final Model model;
  private final ForecastGains gains;
  private final int horizon;

  /** The last row in view, and another less that. */
  private final double[] last;

  private final double[] difference;

  /** Prepares to fill in a problem. */
  public ForecastTerm(StepProblem problem) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    model = structure.model();
    gains = structure.prediction().forecast();
    horizon = structure.settings().horizon().stages();
    last = new double[gains.count()];
    difference = new double[last.length];
  }

  /** Fills in the terms, and measures the problem's state from the new origin. */
  public void fill(RowWindow forecast) {
    if (forecast.isEmpty()) {
      return;
    }
    AffineTerms affine = problem.affine();
    Vectors.copy(lastInView(forecast), last);
    Matrices.multiply(gains.steadyState(), last, affine.origin());
    Vectors.addScaled(-1, affine.origin(), model.planned(), problem.state());
    int stages = Math.max(0, Math.min(horizon - 1, forecast.remaining() - model.plant().delay()));
    while (stages > 0 && Vectors.maxAbs(difference(forecast, stages - 1)) == 0) {
      stages--;
    }
    affine.setStages(stages);
    for (int stage = 0; stage < stages; stage++) {
      difference(forecast, stage);
      for (int i = 0; i < model.planned(); i++) {
        affine.terms()[stage * model.planned() + i] = Vectors.dot(gains.effect()[i], difference);
      }
    }
  }

  private double[] lastInView(RowWindow forecast) {
    return forecast.row(model.plant().delay() + horizon - 1);
  }

  /** Returns d_k - d for a stage. The next call overwrites it. */
  double[] difference(RowWindow forecast, int stage) {
    double[] row = forecast.row(model.plant().delay() + stage);
    for (int j = 0; j < last.length; j++) {
      difference[j] = row[j] - last[j];
    }
    return difference;
  }

  /** Measures the bounds that have just been written from that origin too. */
  public void shiftBounds() {
    for (int i = 0; i < gains.onLimits().length; i++) {
      double atOrigin = Vectors.dot(gains.onLimits()[i], last);
      problem.limits().bound()[i] -= atOrigin;
      problem.limits().steadyBound()[i] -= atOrigin;
    }
  }

  /** Takes from the bounds on the models' errors what their own E make of d_k - d. */
  public void addToModelErrors(RowWindow forecast) {
    LimitTable limits = problem.design().limits();
    for (int i = limits.firstOnModel(); i < limits.hardCount(); i++) {
      double[] row = limits.get(i).onForecast();
      int stages = Vectors.maxAbs(row) == 0 ? 0 : problem.affine().stages();
      double[] offsets = problem.extendSchedule(stages);
      for (int stage = 0; stage < stages; stage++) {
        offsets[stage * limits.count() + i] -= Vectors.dot(row, difference(forecast, stage));
      }
    }
  }

  /** Lets a target be found under the present row, or else under the last in view. */
  public void shift(SteadyTarget target, RowWindow forecast, boolean present) {
    double[] row = forecast.isEmpty() ? last : present ? forecast.row(0) : lastInView(forecast);
    Matrices.multiply(gains.onLimits(), row, target.boundShift);
    for (int j = 0; j < target.pairShift.length; j++) {
      int input = j - model.states();
      target.pairShift[j] =
          Vectors.dot(gains.steadyState()[input < 0 ? j : model.planned() + input], row);
    }
  }
}
