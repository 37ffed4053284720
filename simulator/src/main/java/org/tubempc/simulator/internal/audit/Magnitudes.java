package org.tubempc.simulator.internal.audit;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;

/**
 * How large each state and input has been in a run. That sizes the tolerance of whatever has no
 * size of its own, such as a limit at zero, in a way that follows a change of units.
 */
public final class Magnitudes {
  private final double[] operatingPoint;
  private final double[][] terms;
  private final double[] peak;

  /** Starts for a plant. */
  public Magnitudes(LinearSystem system) {
    operatingPoint = Vectors.abs(Vectors.concat(system.operatingState(), system.operatingInput()));
    terms = Matrices.beside(system.a(), system.b());
    peak = operatingPoint.clone();
  }

  /** Starts a run. */
  public void start() {
    Vectors.copy(operatingPoint, peak);
  }

  /** Takes note of a state and an input. */
  public void record(double[] state, double[] input) {
    for (int j = 0; j < peak.length; j++) {
      peak[j] = Math.max(peak[j], Math.abs(j < state.length ? state[j] : input[j - state.length]));
    }
  }

  /** Returns the length of (x, u). */
  int entryCount() {
    return peak.length;
  }

  int stateCount() {
    return terms.length;
  }

  /** Returns the size of an entry of (x, u). That of a state includes the terms that make it. */
  double of(int entry) {
    return peak[entry] + (entry < terms.length ? Vectors.absDot(terms[entry], peak) : 0);
  }
}
