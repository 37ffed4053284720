package org.tubempc.mpc.loop;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Random;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Plants;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Polytope;

/** Chooses the w and v that take the state farthest towards one limit, some steps from now. */
final class Adversary {
  /** The directions in which w and v are to be extreme in the present step. */
  double[] onDisturbance;

  double[] onNoise;

  private final Random random;

  /** For each step to come, how the next (x, xhat) acts on that limit. */
  private final Deque<double[]> sensitivities = new ArrayDeque<>();

  Adversary(Random random) {
    this.random = random;
  }

  void beginStep(World world, Controller controller, double[] x) {
    TubeDesign design = controller.design();
    if (sensitivities.isEmpty()) {
      plan(world, design, x);
    }
    double[] sensitivity = sensitivities.remove();
    double[] onEstimate = Arrays.copyOfRange(sensitivity, x.length, 2 * x.length);
    onDisturbance = Arrays.copyOf(sensitivity, x.length);
    onNoise =
        design
            .observerGain()
            .map(gain -> Matrices.times(onEstimate, gain))
            .map(row -> Vectors.plus(row, World.gaussian(random, row.length, 1e-9)))
            .orElse(null);
  }

  private void plan(World world, TubeDesign design, double[] x) {
    double[] sensitivity = Arrays.copyOf(chooseLimit(world, x), 2 * x.length);
    boolean steady = random.nextInt(4) == 0;
    for (int age = 0, ages = random.nextInt(1, 12); age < ages; age++) {
      sensitivities.addFirst(sensitivity);
      if (!steady) {
        boolean answered = age >= world.system().inputDelay();
        sensitivity = Matrices.times(sensitivity, linearLoop(world.system(), design, answered));
      }
    }
  }

  private double[] chooseLimit(World world, double[] x) {
    Polytope limits =
        world.limits().get(LimitKind.STATE).orElse(Polytope.wholeSpace(x.length)).toPolytope();
    if (limits.rowCount() == 0 || random.nextInt(4) == 0) {
      return Plants.gaussian(random, x.length);
    }
    double[] room = Vectors.minus(limits.offsets(), Matrices.times(limits.normals(), x));
    return limits.normals()[Vectors.ascendingOrder(room)[0]];
  }

  /** Returns the matrix of (x, xhat) under the tube's gain, or before that has answered. */
  private static double[][] linearLoop(LinearSystem system, TubeDesign design, boolean answered) {
    int n = system.stateCount();
    double[][] gain = Matrices.block(design.gain(), 0, 0, system.inputCount(), n);
    double[][] feedback = Matrices.scale(answered ? 1 : 0, Matrices.times(system.b(), gain));
    double[][] closed = Matrices.plus(system.a(), feedback);
    if (design.observerGain().isEmpty()) {
      return Matrices.block(closed, 0, 0, 2 * n, 2 * n);
    }
    double[][] correction =
        Matrices.times(design.observerGain().orElseThrow(), design.measuredOutput().orElseThrow());
    return Matrices.above(
        Matrices.beside(system.a(), feedback),
        Matrices.beside(correction, Matrices.minus(closed, correction)));
  }
}
