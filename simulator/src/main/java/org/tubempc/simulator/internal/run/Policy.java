package org.tubempc.simulator.internal.run;

import org.jspecify.annotations.Nullable;

/** A user's function that gives a safety filter its wanted input at each step. */
@FunctionalInterface
public interface Policy {
  /** Returns that input, or null for the MPC's, from the estimate and the measurement. */
  double @Nullable [] wanted(int step, double[] estimate, double[] measurement);
}
