package org.tubempc.simulator.internal.audit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;

/** The output y = Cx + Du of a design. One without tracking has no entries. Immutable. */
public final class TrackedOutput {
  private static final double TOLERANCE = 1e-6;
  private static final double ROUNDING = 1e-12;

  private final double[][] c;
  private final double[][] d;

  /** How wide W is along each output, which gives a size to a reference of zero. */
  private final double[] spread;

  /** Reads it from a design. */
  public TrackedOutput(TubeDesign design) {
    c = design.trackedOutput().orElse(new double[0][]);
    d = design.trackedFeedthrough().orElse(new double[0][]);
    ConvexSet w = design.disturbance();
    spread =
        Arrays.stream(c)
            .mapToDouble(row -> w.support(row) + w.support(Vectors.negated(row)))
            .toArray();
  }

  /** Returns the length of y. */
  public int count() {
    return c.length;
  }

  /** Returns the state that an entry of y is, or -1 if it is anything else. */
  public int stateOf(int output) {
    int[] used = IntStream.range(0, c[output].length).filter(j -> c[output][j] != 0).toArray();
    boolean fed = d.length > 0 && Vectors.maxAbs(d[output]) > 0;
    return used.length == 1 && c[output][used[0]] == 1 && !fed ? used[0] : -1;
  }

  /** Returns whether y differs from a reference by more than rounding. */
  public boolean misses(double[] state, double[] input, double[] reference) {
    for (int i = 0; i < c.length; i++) {
      double y = Vectors.dot(c[i], state) + (d.length == 0 ? 0 : Vectors.dot(d[i], input));
      double rounding = ROUNDING * Vectors.maxAbs(c[i]) * Vectors.maxAbs(state);
      if (Math.abs(y - reference[i])
          > TOLERANCE * (Math.abs(reference[i]) + spread[i]) + rounding) {
        return true;
      }
    }
    return false;
  }

  /** Writes y. */
  public void of(double[] state, double[] input, double[] out) {
    Matrices.multiply(c, state, out);
    Matrices.multiplyAdd(d, input, out);
  }
}
