package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polytope;

class AllocationTest {
  private static final com.sun.management.ThreadMXBean THREADS =
      (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();

  static Stream<TubeMpcBuilder> controllers() {
    LinearSystem triple =
        LinearSystem.sampled(
            new double[][] {{0, 1, 0}, {0, 0, 1}, {0, 0, 0}}, new double[][] {{0}, {0}, {1}}, 0.7);
    Box small = Box.symmetric(0.01, 0.01);
    return Stream.of(
        Plants.paper(),
        Plants.paper().automaticHorizon(),
        everything(Shape.RIGID),
        everything(Shape.GROWING),
        withModels(Plants.doubleIntegrator().shape(Shape.GROWING)),
        withModels(
            Plants.doubleIntegrator()
                .shape(Shape.GROWING)
                .tracking(Plants.POSITION, 100)
                .offsetFree()),
        Plants.doubleIntegrator().shape(Shape.GROWING).automaticGain().iterationBudget(1),
        Plants.doubleIntegrator()
            .shape(Shape.GROWING)
            .disturbance(small.toPolytope())
            .tracking(Plants.POSITION, 100)
            .measurement(Plants.POSITION, Box.symmetric(0.01)),
        Plants.paper().anchor(Anchor.PROPAGATED).iterationBudget(1),
        Plants.paper()
            .disturbance(
                MinkowskiSum.of(
                    small.toPolytope(),
                    LinearImage.of(new double[][] {{1}, {1}}, Box.symmetric(0.05)))),
        TubeMpc.builder(triple)
            .stateLimits(Box.symmetric(10, 3, 3))
            .inputLimits(Box.symmetric(2))
            .disturbance(Box.symmetric(0.02, 0.02, 0.02))
            .cost(1, 1)
            .horizon(15),
        Plants.paper()
            .normals(Normals.automatic())
            .disturbance(small)
            .tracking(Plants.POSITION, 100)
            .measurement(Plants.POSITION, Box.symmetric(0.01))
            .inputRateLimits(Box.symmetric(0.7)));
  }

  private static TubeMpcBuilder withModels(TubeMpcBuilder builder) {
    return builder.system(
        LinearSystem.overRanges(
            Box.symmetric(0.02, 0.02),
            p ->
                LinearSystem.of(
                    Plants.DOUBLE_INTEGRATOR.a(), new double[][] {{0.5 + p[0]}, {1 + p[1]}})));
  }

  private static TubeMpcBuilder everything(Shape shape) {
    return Plants.doubleIntegrator()
        .system(
            Plants.DOUBLE_INTEGRATOR
                .withInputDelay(1)
                .withMeasuredDisturbance(
                    new double[][] {{0.01}, {0}}, Box.symmetric(1).toPolytope()))
        .shape(shape)
        .disturbance(Box.symmetric(0.01, 0.01))
        .tracking(Plants.POSITION, 100)
        .offsetFree()
        .inputRateCost(0.1)
        .softLimits(Box.symmetric(4, 1), 100)
        .measurement(Plants.POSITION, Box.symmetric(0.01));
  }

  @ParameterizedTest
  @MethodSource("controllers")
  void stepsAndUpdatesAllocateNothing(TubeMpcBuilder builder) {
    TubeDesign design = builder.design();
    TubeMpc controller = design.newController();
    int n = design.system().stateCount();
    boolean observed = design.noise().isPresent();
    Random random = Plants.random(0);
    ConvexSet[] sets = {
      design.disturbance(), Plants.box(random, n, 0.01), Plants.box(random, n, 0.01)
    };
    double[][] pushes =
        Stream.generate(() -> Plants.vertex(random, sets[1])).limit(50).toArray(double[][]::new);
    double[] x = new double[n];
    double[] next = new double[n];
    double[] y = new double[1];
    double[] u = new double[1];
    double[] reference = new double[1];
    double[][] preview = {{0}, {0}, {3}, {30}, {-2}};
    double[][] loads = {{-1}, {0.5}};
    boolean loaded = design.system().e().isPresent();
    double[] acting = new double[1];
    Set<ControlStatus> seen = EnumSet.noneOf(ControlStatus.class);
    long fewest = Long.MAX_VALUE;
    // The JVM itself may allocate on this thread when it swaps compiled code, so the best pass
    // counts.
    for (int pass = 0; pass < 4; pass++) {
      long before = THREADS.getCurrentThreadAllocatedBytes();
      controller.reset(design);
      Arrays.fill(x, 0);
      x[0] = 12;
      if (observed) {
        controller.setEstimate(x);
        reference[0] = pass * 5;
        controller.setReference(reference);
      }
      for (int k = 0; k < pushes.length; k++) {
        y[0] = x[0];
        if (loaded && k % 10 == 0) {
          controller.setPreview(preview);
          controller.setMeasuredDisturbance(loads[k / 10 % 2]);
        }
        acting[0] = k == 0 ? 0 : u[0];
        seen.add(controller.step(observed ? y : x, u));
        design.system().predict(x, loaded ? acting : u, next);
        Vectors.addScaled(1, pushes[k], next);
        Vectors.copy(next, x);
        if (k % 8 == 7) {
          controller.updateDisturbance(sets[k % 3]);
        }
      }
      fewest = Math.min(fewest, THREADS.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(fewest).isZero();
    assertThat(seen).contains(ControlStatus.OPTIMAL, ControlStatus.RECOVERING);
  }

  @ParameterizedTest
  @MethodSource("controllers")
  void norDoNewBoundsForTheSameRows(TubeMpcBuilder builder) {
    TubeDesign design = builder.design();
    TubeMpc controller = design.newController();
    int n = design.system().stateCount();
    Polytope states = design.limits().get(LimitKind.STATE).orElseThrow().toPolytope();
    Limits wider =
        design
            .limits()
            .with(
                LimitKind.STATE,
                Polytope.of(states.normals(), Vectors.scaled(1.2, states.offsets())))
            .with(LimitKind.INPUT, Box.of(new double[] {-2.5}, new double[] {3}));
    Limits[] limits = {
      wider,
      design.limits(),
      design.limits().soft().isEmpty()
          ? wider
          : wider.withSoft(Box.symmetric(3, 2).toPolytope(), 100)
    };
    Schedule schedule = new Schedule().input(new double[][] {{-0.99}, {-0.98}}, null);
    double[] x = Vectors.axis(n, 0, 2);
    double[] y = design.noise().isPresent() ? new double[] {2} : x;
    double[] u = new double[1];
    int inForce = 0;
    long fewest = Long.MAX_VALUE;
    for (int pass = 0; pass < 4; pass++) {
      long before = THREADS.getCurrentThreadAllocatedBytes();
      for (int k = 0; k < 9; k++) {
        if (y != x) {
          controller.setEstimate(x);
        }
        controller.setSchedule(schedule);
        boolean accepted = controller.updateLimits(limits[k % 3]).accepted();
        controller.step(y, u);
        inForce += accepted && !controller.updatePending() ? 1 : 0;
      }
      fewest = Math.min(fewest, THREADS.getCurrentThreadAllocatedBytes() - before);
    }

    assertThat(fewest).isZero();
    assertThat(inForce).isGreaterThan(18);
  }

  static Stream<TubeMpcBuilder> filtersAndFixedErrors() {
    LinearSystem uncertain =
        withModels(Plants.doubleIntegrator().shape(Shape.GROWING)).design().system();
    return Stream.of(
            Plants.paper(),
            Plants.paper().anchor(Anchor.PROPAGATED).iterationBudget(1),
            everything(Shape.RIGID),
            everything(Shape.GROWING).inputRateLimits(Box.symmetric(0.7)),
            Plants.doubleIntegrator().system(uncertain),
            Plants.doubleIntegrator().system(uncertain).shape(Shape.GROWING),
            everything(Shape.GROWING).system(uncertain.withInputDelay(1)))
        .map(TubeMpcBuilder::safetyFilter);
  }

  @ParameterizedTest
  @MethodSource("filtersAndFixedErrors")
  void norDoStepsOfAFilterUnderAnyModel(TubeMpcBuilder builder) {
    TubeDesign design = builder.design();
    TubeMpc filter = design.newController();
    boolean observed = design.noise().isPresent();
    List<LinearSystem> models = design.system().models();
    double[][] wishes = {{0.01}, {1}, {1e50}, null, {-0.5}};
    Schedule schedule = new Schedule().input(new double[][] {{-0.99}, {-0.98}}, null);
    double[] x = new double[2];
    double[] next = new double[2];
    double[] y = observed ? new double[1] : x;
    double[] u = new double[1];
    double[] acting = design.system().inputDelay() > 0 ? new double[1] : u;
    int passed = 0;
    int filtered = 0;
    long fewest = Long.MAX_VALUE;
    for (int pass = 0; pass < 4; pass++) {
      filter.reset(design);
      Arrays.fill(x, 0);
      u[0] = 0;
      if (observed) {
        filter.setEstimate(x);
      }
      long before = THREADS.getCurrentThreadAllocatedBytes();
      for (int k = 0; k < 50; k++) {
        y[0] = x[0];
        acting[0] = u[0];
        filter.setWanted(wishes[k / 10]);
        if (k == 25) {
          filter.setSchedule(schedule);
        }
        filter.step(y, u);
        passed += k < 10 && !filter.filtered() ? 1 : 0;
        filtered += filter.filtered() ? 1 : 0;
        (models.isEmpty() ? design.system() : models.get(k % 4)).predict(x, acting, next);
        x[0] = next[0] + (k == 44 ? 30 : 0);
        x[1] = next[1];
      }
      fewest = Math.min(fewest, THREADS.getCurrentThreadAllocatedBytes() - before);
    }

    assertThat(fewest).isZero();
    assertThat(passed).isGreaterThan(20);
    assertThat(filtered).isGreaterThan(40);
  }

  @Test
  void afterWarmUpTheVeryFirstStepAndUpdateAllocateNothing() {
    TubeMpc controller = Plants.paper().build();
    double[] x = {-5, -2};
    double[] u = new double[1];
    Box w = Box.symmetric(0.11, 0.09);
    Limits limits = controller.design().limits().with(LimitKind.INPUT, Box.symmetric(0.9));
    controller.warmUp();

    long before = THREADS.getCurrentThreadAllocatedBytes();
    controller.step(x, u);
    boolean accepted =
        controller.updateDisturbance(w).accepted() && controller.updateLimits(limits).accepted();
    long allocated = THREADS.getCurrentThreadAllocatedBytes() - before;

    assertThat(allocated).isZero();
    assertThat(accepted).isTrue();
    assertThat(u[0]).isCloseTo(0.9865991561445139, within(1e-8));
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void norDoesAStepInWhichTheAdaptivePolicyWidensW(Shape shape) {
    TubeMpc controller = Plants.doubleIntegrator().shape(shape).adaptive(0.1).build();
    TubeDesign design = controller.design();
    double[] x = new double[2];
    double[] u = new double[1];
    double[] next = new double[2];
    long fewest = Long.MAX_VALUE;
    for (int pass = 0; pass < 4; pass++) {
      controller.reset(design);
      Arrays.fill(x, 0);
      long before = THREADS.getCurrentThreadAllocatedBytes();
      for (int k = 0; k < 6; k++) {
        controller.step(x, u);
        design.system().predict(x, u, next);
        x[0] = next[0];
        x[1] = next[1] + 0.11 + 0.04 * k;
      }
      fewest = Math.min(fewest, THREADS.getCurrentThreadAllocatedBytes() - before);
    }
    ConvexSet widened = controller.design().disturbance();
    controller.reset(design);

    assertThat(fewest).isZero();
    assertThat(widened)
        .isInstanceOfSatisfying(Box.class, box -> assertThat(box.upper(1)).isBetween(0.27, 0.3));
  }
}
