package org.tubempc.examples;

import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;

/** The plant of Trodden's paper, with the limits and the start of double-integrator.yaml. */
public final class DoubleIntegrator {
  public static final LinearSystem SYSTEM =
      LinearSystem.of(new double[][] {{1, 1}, {0, 1}}, new double[][] {{0.5}, {1}});
  public static final Box FIRST_W = Box.symmetric(0.1, 0.1);
  public static final Box SECOND_W = Box.of(new double[] {-0.3, -0.4}, new double[] {0.1, 0.2});

  private DoubleIntegrator() {}

  static TubeMpcBuilder builder() {
    return TubeMpc.builder(SYSTEM)
        .stateLimits(Box.symmetric(10, 2))
        .inputLimits(Box.symmetric(1))
        .disturbance(FIRST_W)
        .cost(1, 1)
        .horizon(12)
        .normals(Normals.polygon(48));
  }

  static double[] start() {
    return new double[] {-5, -2};
  }

  /** Returns A + BK under the LQR gain for Q = I. The paper uses R = 1 and R = 100. */
  public static double[][] loop(double inputWeight) {
    return builder().cost(1, inputWeight).errorDynamics().a();
  }
}
