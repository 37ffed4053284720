package org.tubempc.simulator.internal.run;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;

/** How the true plant moves: by the model, or by a user's function. */
@FunctionalInterface
public interface Dynamics {
  /** Writes the state after one sample. */
  void step(double[] state, double[] input, double[] disturbance, double[] next);

  /** Returns x+ = Ax + Bu + w. */
  static Dynamics linear(LinearSystem system) {
    double[] noLoad = new double[system.measuredCenter().length];
    return (state, input, disturbance, next) -> {
      system.predict(state, input, noLoad, next);
      Vectors.addScaled(1, disturbance, next);
    };
  }
}
