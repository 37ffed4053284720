package org.tubempc.examples;

import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince54Integrator;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.sets.Box;

/**
 * Swings the pendulum angle'' = u - g sin(angle) from hanging to upright. At every step the
 * controller gets the model that is linear about the present angle, with a W for that model's error
 * over one sample.
 */
public final class Relinearised implements FirstOrderDifferentialEquations {
  private static final double GRAVITY = 9.81;
  private static final double SAMPLE_TIME = 0.05;
  private static final double MOST_RATE = 2;
  private static final double MOST_TORQUE = 16;
  private static final double KICK = 0.01;
  private static final int STEPS = 100;

  /** How a run went. */
  record Outcome(double lastAngle, double fastestRate, int guaranteedSteps, int exceededSteps) {}

  private double torque;

  private Relinearised() {}

  /** Runs it once, and prints every fifth step. */
  public static void main(String[] args) {
    System.out.println(swingUp(System.out::println));
  }

  static Outcome swingUp(Consumer<String> log) {
    TubeMpc controller =
        TubeMpc.builder(linearAbout(0))
            .stateLimits(Box.symmetric(4, MOST_RATE))
            .inputLimits(Box.symmetric(MOST_TORQUE))
            .disturbance(modelErrorAndKicks())
            .cost(new double[] {100, 1}, new double[] {0.1})
            .horizon(30)
            .shape(Shape.GROWING)
            .tracking(new double[][] {{1, 0}}, 1e4)
            .build();
    controller.setReference(new double[] {Math.PI});

    var pendulum = new Relinearised();
    var integrator = new DormandPrince54Integrator(1e-9, SAMPLE_TIME, 1e-12, 1e-12);
    var random = new Random(1);
    double[] x = new double[2];
    double[] u = new double[1];
    double fastest = 0;
    int guaranteed = 0;
    int exceeded = 0;
    for (int k = 0; k < STEPS; k++) {
      UpdateResult update = controller.updateSystem(linearAbout(x[0]));
      controller.step(x, u);
      guaranteed += controller.guaranteed() ? 1 : 0;
      exceeded += controller.disturbanceExceeded() ? 1 : 0;
      if (k % 5 == 0) {
        log.accept(
            String.format(
                Locale.ROOT, "%3d  angle %5.3f  rate %6.3f  model %s", k, x[0], x[1], update));
      }

      pendulum.torque = u[0];
      integrator.integrate(pendulum, 0, x.clone(), SAMPLE_TIME, x);
      x[1] += random.nextBoolean() ? KICK : -KICK;
      fastest = Math.max(fastest, Math.abs(x[1]));
    }
    return new Outcome(x[0], fastest, guaranteed, exceeded);
  }

  private static LinearSystem linearAbout(double angle) {
    double[][] a = {{0, 1}, {-GRAVITY * Math.cos(angle), 0}};
    double[][] b = {{0}, {1}};
    return LinearSystem.sampled(a, b, SAMPLE_TIME)
        .withOperatingPoint(new double[] {angle, 0}, new double[] {GRAVITY * Math.sin(angle)});
  }

  // Within a sample the angle moves by at most d, so the sine is within d^2 / 2 of its tangent.
  private static Box modelErrorAndKicks() {
    double moved = SAMPLE_TIME * (MOST_RATE + (GRAVITY + MOST_TORQUE) * SAMPLE_TIME / 2);
    double acceleration = GRAVITY * moved * moved / 2;
    double[][] response = linearAbout(Math.PI).b();
    return Box.symmetric(acceleration * response[0][0], acceleration * response[1][0] + KICK);
  }

  @Override
  public int getDimension() {
    return 2;
  }

  @Override
  public void computeDerivatives(double time, double[] state, double[] rate) {
    rate[0] = state[1];
    rate[1] = torque - GRAVITY * Math.sin(state[0]);
  }
}
