package org.tubempc.mpc;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;

/** Drives a spare controller through easy, hard and infeasible states, and through updates. */
final class WarmUp {
  private static final int EPISODES = 3_000;
  private static final int STEPS = 12;
  private static final long TIME_LIMIT = TimeUnit.SECONDS.toNanos(2);

  private WarmUp() {}

  static void run(TubeDesign design) {
    TubeMpc controller = design.newController();
    Model model = design.tube.shape.model;
    Observer observer = design.tube.shape.error.observer;
    double[] direction = new double[model.states];
    double[] input = new double[model.inputs];
    double[] w = new double[model.states];
    double reach = 1;
    long start = System.nanoTime();
    for (int episode = 0; episode < EPISODES && System.nanoTime() - start < TIME_LIMIT; episode++) {
      controller.reset();
      double[] state =
          Vectors.scaled(
              reach,
              Vectors.times(
                  wobble(episode, direction), Matrices.unitDiagonalScale(model.lqr.cost)));
      if (observer != null) {
        controller.setEstimate(state);
      }
      boolean feasible = true;
      for (int step = 0; step < STEPS && feasible; step++) {
        feasible =
            controller.step(observer == null ? state : Matrices.times(observer.c, state), input)
                != ControlStatus.RECOVERING;
        design.disturbance().supportPoint(wobble(episode + step, direction), w);
        model.system.predict(state.clone(), input, state);
        Vectors.addScaled(1, w, state);
        if (step % 4 == 3) {
          controller.updateDisturbance(design.disturbance());
        }
      }
      // The starts settle near the edge of the feasible region, where steps work hardest.
      reach = Math.min(1e6, reach * (feasible ? 1.1 : 0.5));
    }
  }

  private static double[] wobble(int phase, double[] out) {
    Arrays.setAll(out, j -> Math.sin((phase + 1.0) * (j + Math.PI / 2)));
    return out;
  }
}
