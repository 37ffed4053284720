package org.tubempc.simulator.internal.audit;

import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.TubeDesign;

/** The cost that the true plant incurs in one step. */
public final class StageCost {
  private final double[][] firstQ;
  private final double[][] firstR;
  private final double @Nullable [][] rate;
  private double[][] q;
  private double[][] r;

  /** Takes the weights of a design. */
  public StageCost(TubeDesign design) {
    firstQ = design.stateWeight();
    firstR = design.inputWeight();
    q = firstQ;
    r = firstR;
    rate = design.inputRateWeight().orElse(null);
  }

  /** Goes back to the weights of that design. */
  public void start() {
    weighBy(firstQ, firstR);
  }

  /** Takes new weights. */
  public void weighBy(double[][] stateWeight, double[][] inputWeight) {
    q = stateWeight;
    r = inputWeight;
  }

  /** Returns the weighted squares of the distances from the target and from the previous input. */
  public double of(
      double[] state,
      double[] targetState,
      double[] input,
      double[] targetInput,
      double[] previous) {
    return square(q, state, targetState)
        + square(r, input, targetInput)
        + (rate == null ? 0 : square(rate, input, previous));
  }

  private static double square(double[][] weight, double[] value, double[] target) {
    double sum = 0;
    for (int i = 0; i < value.length; i++) {
      for (int j = 0; j < value.length; j++) {
        sum += (value[i] - target[i]) * weight[i][j] * (value[j] - target[j]);
      }
    }
    return sum;
  }
}
