package org.tubempc.mpc.internal.terms;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.prediction.ForecastGains;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;

/**
 * Moves the unconstrained optimum of a step's problem by what prices and a forecast add to the
 * cost. Stage k pays p_k' v_k, and its quadratic cost is measured from (a_k, b_k) = X (d_k - d):
 * the steady state for its own row of the forecast. One backward pass gives the best moves:
 *
 * <pre>
 * mu       = lambda_(k+1) - S e_k,    r = R b_k - p_k / 2
 * c_k      = (R + B'SB)^-1 (B' mu + r)
 * lambda_k = (A + B K_f)' mu + Q a_k + K_f' r
 * </pre>
 *
 * The best d_0 is S^-1 lambda_0, and the steady input's share of the prices moves t.
 */
public final class LinearCostTerm {
  private final StepProblem problem;
  private final ForecastTerm forecast;
  private final LqrLaw lqr;
  private final ForecastGains gains;
  private final double[][] steadyInput;
  private final int stride;
  private final int horizon;
  private final double[] costate;
  private final double[] scratch;
  private final double[] onInput;

  /** Prepares to add to the optimum of a problem whose forecast another term fills in. */
  public LinearCostTerm(StepProblem problem, ForecastTerm forecast) {
    Structure structure = problem.design().structure();
    this.problem = problem;
    this.forecast = forecast;
    lqr = structure.model().lqr();
    gains = structure.prediction().forecast();
    steadyInput = structure.steady().inputMap();
    stride = structure.prediction().outputs().stride();
    horizon = structure.settings().horizon().stages();
    costate = new double[structure.model().planned()];
    scratch = new double[costate.length];
    onInput = new double[structure.model().inputs()];
  }

  /** Adds to the optimum that the references have just been written to. */
  public void add(LookAhead lookAhead) {
    Plan optimum = problem.optimum();
    int priced = Math.min(horizon, lookAhead.prices.remaining());
    int stages = Math.max(priced, problem.affine().stages());
    optimum.extendTo(stages * stride);
    Arrays.fill(costate, 0);
    for (int stage = stages - 1; stage >= 0; stage--) {
      Arrays.fill(onInput, 0);
      Arrays.fill(scratch, 0);
      if (stage < problem.affine().stages()) {
        double[] difference = forecast.difference(lookAhead.forecast(), stage);
        Matrices.multiply(gains.onInputCost(), difference, onInput);
        Matrices.multiply(gains.onStateCost(), difference, scratch);
        for (int i = 0; i < costate.length; i++) {
          costate[i] -= Vectors.dot(gains.onCostToGo()[i], difference);
        }
      }
      for (int j = 0; stage < priced && j < onInput.length; j++) {
        double halfPrice = lookAhead.prices.row(stage)[j] / 2;
        onInput[j] -= halfPrice;
        Vectors.addScaled(-halfPrice, steadyInput[j], optimum.steady());
      }
      stepBack(lqr.moveEffect(), lqr.loop(), costate, optimum.moves(), stage * stride);
      stepBack(lqr.moveMap(), lqr.gain(), onInput, optimum.moves(), stage * stride);
      Vectors.copy(scratch, costate);
    }
    Matrices.multiply(costate, lqr.startMap(), scratch);
    Matrices.multiplyAdd(lqr.startMap(), scratch, optimum.deviation());
  }

  /** Adds onMove' x to the move at a position, and onCostate' x to the scratch. */
  private void stepBack(
      double[][] onMove, double[][] onCostate, double[] x, double[] moves, int at) {
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < onMove[i].length; j++) {
        moves[at + j] += x[i] * onMove[i][j];
      }
      Vectors.addScaled(x[i], onCostate[i], scratch);
    }
  }
}
