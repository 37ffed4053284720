package org.tubempc.mpc.internal.problem;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Structure;

/**
 * What a forecast adds to a step's problem: the terms e_k in z_(k+1) = A z_k + B v_k + e_k, and the
 * steady state (z, v) that the problem is measured from, under which the last of them vanishes.
 * Without a forecast both are zero. The arrays that it returns are its own.
 */
public final class AffineTerms {
  private final int planned;
  private final double[] origin;
  private final double[] terms;
  private int stages;

  /** Starts without any. */
  public AffineTerms(Structure structure) {
    planned = structure.model().planned();
    origin = new double[planned + structure.model().inputs()];
    terms =
        new double
            [structure.model().plant().hasForecast()
                ? planned * structure.settings().horizon().stages()
                : 0];
  }

  /** Returns that steady state, measured from the model's origin. */
  public double[] origin() {
    return origin;
  }

  /** Returns the e_k, one after the other. */
  public double[] terms() {
    return terms;
  }

  /** Returns the stage from which they are zero, whatever the array holds. */
  public int stages() {
    return stages;
  }

  /** Sets that stage. */
  public void setStages(int count) {
    stages = count;
  }

  /** Adds the e_k of a stage to a vector. */
  public void addTo(int stage, double[] next) {
    for (int i = 0; stage < stages && i < planned; i++) {
      next[i] += terms[stage * planned + i];
    }
  }

  /** Becomes a copy of the terms for the same structure. */
  public void copyFrom(AffineTerms other) {
    if (terms.length > 0) {
      Vectors.copy(other.origin, origin);
      Vectors.copy(other.terms, other.stages * planned, terms);
      stages = other.stages;
    }
  }
}
