package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Random;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polytope;

/**
 * A plant under worst-case disturbances, which asserts the guarantee at every step that claims it.
 */
final class ClosedLoop {
  private static final double TOLERANCE = 1e-8;

  TubeMpc controller;
  double[] x;
  double[] u;
  ConvexSet disturbance;
  ConvexSet noise;
  ControlStatus status;
  int guaranteedSteps;
  int fallbacks;

  private final Random random;
  private final Deque<double[]> onTheirWay = new ArrayDeque<>();
  private LinearSystem system;
  private double[] measured;
  private boolean planPromised;

  ClosedLoop(TubeMpc controller, double[] start, Random random) {
    this.controller = controller;
    this.random = random;
    TubeDesign design = controller.design();
    x = start.clone();
    u = design.system().operatingInput();
    system = design.system();
    measured = system.measuredCenter();
    onTheirWay.addAll(Collections.nCopies(system.inputDelay(), u.clone()));
    disturbance = design.disturbance();
    noise = design.noise().orElse(null);
    design
        .initialError()
        .ifPresent(
            error -> {
              controller.setEstimate(start);
              Vectors.addScaled(1, Plants.vertex(random, error), x);
            });
  }

  UpdateResult announce(ConvexSet w) {
    disturbance = w;
    return controller.updateDisturbance(w);
  }

  UpdateResult announce(LinearSystem model) {
    system = model;
    return controller.updateSystem(model);
  }

  void measure(double... value) {
    measured = value;
    controller.setMeasuredDisturbance(value);
  }

  void run(int steps) {
    for (int k = 0; k < steps; k++) {
      step();
    }
  }

  void step() {
    double[] previous = u.clone();
    status = controller.step(measurement(), u);
    TubeDesign design = controller.design();
    Limits limits = design.limits();
    assertThat(planPromised && status == ControlStatus.RECOVERING)
        .as("lost a promised plan")
        .isFalse();
    assertThat(controller.disturbanceExceeded() && planPromised).as("false alarm").isFalse();
    assertKeeps(limits, LimitKind.INPUT, u);
    Vectors.scale(-1, previous, previous);
    Vectors.addScaled(1, u, previous);
    assertKeeps(limits, LimitKind.INPUT_RATE, previous);

    double[] next = new double[x.length];
    onTheirWay.add(u.clone());
    double[] acting = onTheirWay.remove();
    system.predict(x, acting, measured, next);
    planPromised = controller.guaranteed();
    if (planPromised) {
      guaranteedSteps++;
      assertKeeps(limits, LimitKind.MIXED, Vectors.concat(x, acting));
      limits
          .get(LimitKind.STATE)
          .ifPresent(set -> assertInside(set.toPolytope().minus(disturbance), next));
    }
    fallbacks += status == ControlStatus.FALLBACK ? 1 : 0;
    // Mostly push the way the state already deviates from the plan, or the way it already lies.
    double[] push = next.clone();
    if (status != ControlStatus.RECOVERING && random.nextBoolean()) {
      controller.plannedState(1, push);
      Arrays.setAll(push, i -> next[i] - push[i]);
    }
    double[] w = new double[x.length];
    disturbance.supportPoint(random.nextInt(5) == 0 ? Plants.gaussian(random, x.length) : push, w);
    Vectors.addScaled(1, w, next);
    x = next;
  }

  private double[] measurement() {
    if (noise == null) {
      return x;
    }
    double[] y = Plants.vertex(random, noise);
    Matrices.multiplyAdd(controller.design().measuredOutput().orElseThrow(), x, y);
    return y;
  }

  private static void assertKeeps(Limits limits, LimitKind kind, double[] value) {
    limits.get(kind).ifPresent(set -> assertInside(set.toPolytope(), value));
  }

  private static void assertInside(Polytope set, double[] value) {
    double[] reached = Matrices.times(set.normals(), value);
    for (int i = 0; i < reached.length; i++) {
      assertThat(reached[i])
          .isLessThanOrEqualTo(set.offset(i) + TOLERANCE * Math.abs(set.offset(i)));
    }
  }
}
