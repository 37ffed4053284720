package org.tubempc.simulator.internal.audit;

import org.tubempc.internal.Matrices;
import org.tubempc.mpc.TubeDesign;

/** The output y = Cx + Du of a design. One without tracking has no entries. Immutable. */
public final class TrackedOutput {
  private final double[][] c;
  private final double[][] d;

  /** Reads it from a design. */
  public TrackedOutput(TubeDesign design) {
    c = design.trackedOutput().orElse(new double[0][]);
    d = design.trackedFeedthrough().orElse(new double[0][]);
  }

  /** Returns the length of y. */
  public int count() {
    return c.length;
  }

  /** Writes y. */
  public void of(double[] state, double[] input, double[] out) {
    Matrices.multiply(c, state, out);
    Matrices.multiplyAdd(d, input, out);
  }
}
