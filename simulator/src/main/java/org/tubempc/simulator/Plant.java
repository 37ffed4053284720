package org.tubempc.simulator;

import org.tubempc.mpc.LinearSystem;
import org.tubempc.simulator.internal.run.Dynamics;

/** The true plant of a simulation, which may differ from the controller's model. */
@FunctionalInterface
public interface Plant {
  /**
   * Advances by one sample. It must not change or keep the first three arrays.
   *
   * @param input the one that acts now, after any delay
   * @param disturbance w, plus Ed if a disturbance is measured
   * @param next written to
   */
  void step(double[] state, double[] input, double[] disturbance, double[] next);

  /** Returns the plant x+ = Ax + Bu + w. */
  static Plant linear(LinearSystem system) {
    return Dynamics.linear(system)::step;
  }
}
