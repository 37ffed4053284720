package org.tubempc.examples;

import java.util.Arrays;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince54Integrator;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.simulator.Event;
import org.tubempc.simulator.Plant;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.SimulationResult;

/**
 * Balances the nonlinear pendulum angle'' = g sin(angle) + u with a linear controller. W covers the
 * error of the linearisation within the limits, and random kicks.
 */
public final class Pendulum implements Plant, FirstOrderDifferentialEquations {
  private static final double GRAVITY = 9.81;
  private static final double SAMPLE_TIME = 0.05;
  private static final double MOST_ANGLE = 0.5;
  private static final double MOST_RATE = 1.5;
  private static final double MOST_TORQUE = 7;

  private final FirstOrderIntegrator integrator =
      new DormandPrince54Integrator(1e-9, SAMPLE_TIME, 1e-12, 1e-12);
  private double torque;

  private Pendulum() {}

  /** Simulates 200 runs from near the limit of the angle. */
  public static void main(String[] args) {
    SimulationResult result = simulate(200);
    System.out.printf(
        "%d runs: %d violations, %d tube exits, W exceeded %d times%n",
        result.runs(), result.violations(), result.tubeExits(), result.exceededSteps());
  }

  static SimulationResult simulate(int runs) {
    var model =
        LinearSystem.sampled(
            new double[][] {{0, 1}, {GRAVITY, 0}}, new double[][] {{0}, {1}}, SAMPLE_TIME);
    Box kicks = Box.symmetric(0, 0.01);
    TubeDesign design =
        TubeMpc.builder(model)
            .stateLimits(Box.symmetric(MOST_ANGLE, MOST_RATE))
            .inputLimits(Box.symmetric(MOST_TORQUE))
            .disturbance(MinkowskiSum.of(linearisationError(model), kicks))
            .cost(new double[] {100, 1}, new double[] {0.1})
            .horizon(20)
            .design();
    // The plant makes its own linearisation error, so only the kicks are drawn.
    return Simulation.of(design)
        .plant(Pendulum::new)
        .event(Event.trueDisturbance(0, kicks))
        .initialState(0.45, 0)
        .sampling(Sampling.VERTEX)
        .runs(runs)
        .run();
  }

  // The error acts like an input, and the response to an input is never negative. So a constant
  // error of the largest size is the worst, and B gives its effect over one sample.
  private static Box linearisationError(LinearSystem model) {
    double mostAcceleration = GRAVITY + MOST_TORQUE;
    double angleBetweenSamples = MOST_ANGLE + mostAcceleration * SAMPLE_TIME * SAMPLE_TIME / 8;
    double error = GRAVITY * (angleBetweenSamples - Math.sin(angleBetweenSamples));
    return Box.symmetric(error * model.b()[0][0], error * model.b()[1][0]);
  }

  @Override
  public void step(double[] state, double[] input, double[] disturbance, double[] next) {
    torque = input[0];
    integrator.integrate(this, 0, state, SAMPLE_TIME, next);
    Arrays.setAll(next, i -> next[i] + disturbance[i]);
  }

  @Override
  public int getDimension() {
    return 2;
  }

  @Override
  public void computeDerivatives(double time, double[] state, double[] rate) {
    rate[0] = state[1];
    rate[1] = GRAVITY * Math.sin(state[0]) + torque;
  }
}
