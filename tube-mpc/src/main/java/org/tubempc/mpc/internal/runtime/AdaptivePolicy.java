package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import org.tubempc.mpc.internal.design.Structure;

/**
 * Widens a box W to hold the disturbances that were seen outside it, if the settings ask for that.
 */
final class AdaptivePolicy {
  private final Updater updater;
  private final double margin;

  /** The box that is still to be added to W. */
  private final double[] lower;

  private final double[] upper;
  private boolean behind;

  AdaptivePolicy(Updater updater, Structure structure) {
    this.updater = updater;
    margin = structure.settings().adaptiveMargin();
    lower = new double[structure.model().states()];
    upper = new double[lower.length];
    reset();
  }

  /**
   * Announces a wider W after an alarm. If another update is under way, the next step tries again.
   */
  void widen(Estimator estimator, boolean alarm) {
    if (alarm && !Double.isNaN(margin) && estimator instanceof StateMonitor monitor) {
      for (int i = 0; i < lower.length; i++) {
        upper[i] =
            monitor.sideCrossed(i) > 0 ? Math.max(upper[i], monitor.beyond(i, margin)) : upper[i];
        lower[i] =
            monitor.sideCrossed(i) < 0 ? Math.min(lower[i], monitor.beyond(i, margin)) : lower[i];
      }
      behind = true;
    }
    if (behind && updater.tryWiden(lower, upper)) {
      reset();
    }
  }

  boolean isBehind() {
    return behind;
  }

  void reset() {
    Arrays.fill(lower, Double.POSITIVE_INFINITY);
    Arrays.fill(upper, Double.NEGATIVE_INFINITY);
    behind = false;
  }
}
