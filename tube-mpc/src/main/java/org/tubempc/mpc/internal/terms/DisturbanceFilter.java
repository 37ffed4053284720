package org.tubempc.mpc.internal.terms;

import org.tubempc.internal.Vectors;

/**
 * The estimate of a constant disturbance for offset-free tracking. It follows the innovation, which
 * is w itself if the state is measured. Only the control thread uses it.
 */
public final class DisturbanceFilter {
  /** The share of its distance from the innovation by which the estimate moves in a step. */
  public static final double GAIN = 0.1;

  private final double[] estimate;
  private boolean started;

  /** Starts without an estimate, for innovations of some length. */
  public DisturbanceFilter(int length) {
    estimate = new double[length];
  }

  /** Takes in an innovation. The estimate starts from the one that the design expects. */
  public void observe(double[] innovation, double[] expected) {
    for (int j = 0; j < estimate.length; j++) {
      double known = started ? estimate[j] : expected[j];
      estimate[j] = known + GAIN * (innovation[j] - known);
    }
    started = true;
  }

  /** Returns how far an entry of the estimate is from the one that the design expects. */
  double beyond(double[] expected, int entry) {
    return started ? estimate[entry] - expected[entry] : 0;
  }

  /** Forgets the estimate. */
  public void reset() {
    started = false;
  }

  /** Takes over the estimate of another filter. */
  public void copyFrom(DisturbanceFilter other) {
    started = other.started;
    Vectors.copy(other.estimate, estimate);
  }
}
