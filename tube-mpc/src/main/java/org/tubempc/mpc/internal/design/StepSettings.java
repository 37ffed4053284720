package org.tubempc.mpc.internal.design;

import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.qp.QpBackend;

/**
 * The settings of a design that only its steps read.
 *
 * @param propagated whether z_0 is the last plan's z_1
 * @param iterationBudget the most iterations in a step that has a plan to fall back on
 * @param iterationLimit the most iterations in any step
 * @param adaptiveMargin NaN if the adaptive policy is off
 * @param filtering whether a step may be given a wanted input
 * @param filterWeight that on a change of it, or null for the default
 * @param coupled whether neighbours rely on the present state being inside its limits
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StepSettings(
    Horizon horizon,
    boolean propagated,
    boolean offsetFree,
    int iterationBudget,
    int iterationLimit,
    double adaptiveMargin,
    boolean filtering,
    double @Nullable [][] filterWeight,
    boolean coupled,
    QpBackend backend) {
  /**
   * A design that the guarantee needs waits at most so many steps for a state that has a plan, and
   * a recovery that lasts longer counts as stuck.
   */
  public static final int LONGEST_WAIT = 100;

  StepSettings withHorizon(Horizon other) {
    return new StepSettings(
        other,
        propagated,
        offsetFree,
        iterationBudget,
        iterationLimit,
        adaptiveMargin,
        filtering,
        filterWeight,
        coupled,
        backend);
  }
}
