package org.tubempc.examples;

import java.util.List;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.SimulationResult;

/**
 * Raises an inverted pendulum from 57 degrees, with its sine covered by two linear models. The
 * plant is the discrete-time one
 *
 * <pre>
 * angle+ = angle + T rate,      rate+ = rate + T (g sin(angle) + u) + w.
 * </pre>
 *
 * <p>Within the limit of the angle, sin(angle) = slope * angle for a slope from sin(limit) / limit
 * to 1. So each step is a mixture of the models with those two slopes, and keeps that limit in
 * turn.
 */
public final class BoundedSine {
  private static final double MOST_ANGLE = 1.2;
  private static final double GRAVITY = 9.81;
  private static final double SAMPLE_TIME = 0.05;

  private BoundedSine() {}

  /** Simulates 200 runs, and prints how the tube of the first one shrinks. */
  public static void main(String[] args) {
    TubeDesign design = design();
    SimulationResult result =
        simulation(design)
            .runs(200)
            .listener(
                step -> {
                  if (step.run() == 0 && step.index() % 10 == 0) {
                    System.out.printf(
                        "step %2d: angle %6.3f, with a tube of %.3f at the horizon%n",
                        step.index(),
                        step.state()[0],
                        step.stateError(design.horizon()).boundingBox().upper(0));
                  }
                })
            .run();
    System.out.printf(
        "%d runs: %d violations, %d tube exits, %d steps that the models do not explain%n",
        result.runs(), result.violations(), result.tubeExits(), result.exceededSteps());
  }

  static TubeDesign design() {
    double least = Math.sin(MOST_ANGLE) / MOST_ANGLE;
    return TubeMpc.builder(
            withSlope((least + 1) / 2).withModels(List.of(withSlope(least), withSlope(1))))
        .stateLimits(Box.symmetric(MOST_ANGLE, 3))
        .inputLimits(Box.symmetric(14))
        .disturbance(Box.symmetric(0, 0.01))
        .cost(new double[] {100, 1}, new double[] {0.1})
        .shape(Shape.GROWING)
        .horizon(30)
        .design();
  }

  private static LinearSystem withSlope(double slope) {
    return LinearSystem.of(
        new double[][] {{1, SAMPLE_TIME}, {SAMPLE_TIME * GRAVITY * slope, 1}},
        new double[][] {{0}, {SAMPLE_TIME}});
  }

  static Simulation simulation(TubeDesign design) {
    return Simulation.of(design)
        .plant(() -> BoundedSine::swing)
        .initialState(1, 0)
        .sampling(Sampling.WORST_CASE)
        .steps(60);
  }

  private static void swing(double[] state, double[] input, double[] w, double[] next) {
    next[0] = state[0] + SAMPLE_TIME * state[1] + w[0];
    next[1] = state[1] + SAMPLE_TIME * (GRAVITY * Math.sin(state[0]) + input[0]) + w[1];
  }
}
