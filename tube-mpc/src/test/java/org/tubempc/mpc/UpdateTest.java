package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.Zonotope;

class UpdateTest {
  private static final Box WIDER = Box.symmetric(0.4, 0.4);

  private final double[] u = new double[1];

  private static void assertSameDesign(TubeDesign actual, TubeDesign expected, Random random) {
    double[] q = expected.invariantSet().offsets();
    assertThat(actual.invariantSet().offsets())
        .containsExactly(
            Arrays.copyOf(q, actual.invariantSet().rowCount()), within(1e-9 * Vectors.maxAbs(q)));
    for (LimitKind kind : LimitKind.values()) {
      assertThat(actual.tightened(kind).offsets())
          .containsExactly(expected.tightened(kind).offsets(), within(1e-9));
    }
    for (double[] direction : Plants.gaussian(random, 20, actual.terminalSet().dimension())) {
      double support = expected.terminalSet().support(direction);
      assertThat(actual.terminalSet().support(direction))
          .isCloseTo(
              support, within(Double.isFinite(support) ? 1e-9 * (1 + Math.abs(support)) : 0));
    }
  }

  @Property(tries = 100, seed = "20")
  void anySequenceOfUpdatesEqualsADesignFromScratch(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeDesign first = Plants.filling(Plants.any(random), 0.3);
    TubeMpc controller = first.newController();
    int n = first.system().stateCount();
    double size = Vectors.maxAbs(first.disturbance().boundingBox().upper());
    for (int update = 0; update < 6; update++) {
      Box w = Plants.box(random, n, size * random.nextDouble(0.1, 4));
      if (random.nextBoolean()) {
        controller.updateDisturbance(w);
      } else if (controller.updateDisturbanceAnytime(w).accepted()) {
        assertThat(controller.refine().accepted()).isTrue();
      }
    }
    controller.reset();
    TubeDesign updated = controller.design();

    assertSameDesign(
        updated,
        updated.toBuilder().normals(Normals.of(updated.invariantSet().normals())).design(),
        random);
    assertThat(updated.invariantSet().certificate().verify()).isTrue();
  }

  @Test
  void aRejectionNamesTheLimitTheShortfallAndTheScaleThatFits() {
    TubeMpc controller = Plants.paper().build();
    TubeDesign before = controller.design();
    double margin = 10 * before.margins().get(4).amount();

    UpdateResult result = controller.updateDisturbance(Box.symmetric(1, 1));

    assertThat(result.limit().orElseThrow()).isIn("u1 <= 1", "u1 >= -1");
    assertThat(result.shortfall().orElseThrow()).isCloseTo(margin - 1, within(1e-9));
    double scale = result.largestScale().orElseThrow();
    assertThat(scale).isCloseTo(1 / margin, within(1e-8));
    assertThat(controller.step(new double[2], u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(controller.guaranteed()).isFalse();
    assertThat(controller.design()).isSameAs(before);

    assertThat(
            controller
                .updateDisturbance(Box.symmetric(scale * 1.00001, scale * 1.00001))
                .accepted())
        .isFalse();
    assertThat(controller.updateDisturbance(Box.symmetric(scale, scale)).accepted()).isTrue();
    controller.step(new double[2], u);
    assertThat(controller.guaranteed()).isTrue();
  }

  @Test
  void aLargerSetWaitsForAFeasibleStateAndSaysSo() {
    TubeMpc controller = Plants.paper().build();
    TubeDesign old = controller.design();
    double[] x = {-5, -2};
    controller.step(x, u);
    assertThat(controller.updateDisturbance(WIDER).accepted()).isTrue();
    TubeMpc probe = old.toBuilder().disturbance(WIDER).build();
    int waited = 0;
    do {
      Plants.DOUBLE_INTEGRATOR.predict(x.clone(), u, x);
      assertThat(controller.step(x, u)).isEqualTo(ControlStatus.OPTIMAL);
      boolean feasible = probe.findObstacle(x).isEmpty();
      assertThat(controller.guaranteed()).isEqualTo(feasible);
      assertThat(controller.design() != old).isEqualTo(feasible);
    } while (controller.updatePending() && ++waited < 30);
    assertThat(waited).isBetween(1, 29);
  }

  @Test
  void theAnytimeSetIsValidAtOnceAndShrinksWhenRefined() {
    Random random = Plants.random(5);
    LinearSystem system =
        LinearSystem.of(
            Matrices.scale(0.3, Plants.gaussian(random, 3, 3)), Plants.gaussian(random, 3, 1));
    TubeMpc controller =
        TubeMpc.builder(system)
            .stateLimits(Box.symmetric(90, 90, 90))
            .disturbance(Box.symmetric(1, 0.01, 0.01))
            .cost(1, 50)
            .horizon(5)
            .normals(Normals.of(Plants.gaussian(random, 60, 3)))
            .build();
    assertThat(
            controller
                .updateDisturbanceAnytime(
                    Zonotope.of(new double[3], new double[][] {{0.2, -0.3, 0.3}}))
                .accepted())
        .isTrue();
    controller.step(new double[3], u);
    RpiSet rough = controller.design().invariantSet();
    controller.refine();
    controller.step(new double[3], u);
    RpiSet fine = controller.design().invariantSet();

    assertThat(rough.certificate().verify()).isTrue();
    assertThat(rough.toPolytope().contains(fine)).isTrue();
    assertThat(fine.toPolytope().contains(rough)).isFalse();
  }

  @Test
  void limitsChangeByTheSamePath() {
    TubeMpc controller = Plants.paper().build();
    var loop = new ClosedLoop(controller, new double[] {-5, -2}, Plants.random(3));
    Limits old = controller.design().limits();
    loop.step();
    assertThat(controller.updateLimits(old.with(LimitKind.INPUT, Box.symmetric(0.1))).reason())
        .contains("u1");
    loop.step();
    assertThat(controller.guaranteed()).isTrue();

    Limits tighter =
        old.with(
            LimitKind.STATE, Polytope.of(new double[][] {{1, 2}, {-1, 0}}, new double[] {2, 4}));
    assertThat(controller.updateLimits(tighter).accepted()).isTrue();
    loop.step();
    assertThat(controller.guaranteed()).isFalse();
    loop.run(20);
    assertThat(controller.guaranteed()).isTrue();
    assertSameDesign(
        controller.design(), Plants.paper().limits(tighter).design(), Plants.random(4));
    assertThatThrownBy(
            () -> controller.updateLimits(old.with(LimitKind.INPUT_RATE, Box.symmetric(1))))
        .hasMessageContaining("built with some");
  }

  @Test
  void widerLimitsLetARejectedSetIn() {
    TubeMpc controller = Plants.paper().build();
    assertThat(controller.updateDisturbance(Box.symmetric(0.5, 0.5)).accepted()).isFalse();
    assertThat(
            controller
                .updateLimits(controller.design().limits().with(LimitKind.INPUT, Box.symmetric(2)))
                .accepted())
        .isTrue();
    controller.step(new double[2], u);
    assertThat(controller.guaranteed()).isTrue();
    assertThat(controller.design().disturbance().support(new double[] {1, 0})).isEqualTo(0.5);
  }

  @Property(tries = 40, seed = "21")
  void resettingToADesignRepeatsARunBitForBit(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeDesign design = Plants.filling(Plants.any(random), 0.3);
    TubeMpc used = design.newController();
    double[] start = Plants.hardStart(random, used);
    List<double[]> ends = new ArrayList<>();
    for (TubeMpc controller : List.of(used, used, design.newController())) {
      controller.reset(design);
      Random same = Plants.random(seed);
      var loop = new ClosedLoop(controller, start, same);
      loop.run(3);
      loop.announce(
          Plants.box(
              same, start.length, Vectors.maxAbs(design.disturbance().boundingBox().upper())));
      loop.run(5);
      ends.add(loop.x);
    }
    assertThat(ends).containsOnly(ends.get(0));
  }

  @Test
  void theControlThreadNeverSeesHalfOfAConcurrentUpdate() throws Exception {
    TubeMpc controller = Plants.paper().build();
    double unit = controller.design().margins().get(0).amount() / 0.1;
    var stop = new AtomicBoolean();
    Runnable updates =
        () -> {
          for (int k = 0; !stop.get(); k++) {
            double size = 0.05 + 0.01 * (k % 20);
            assertThat(controller.updateDisturbance(Box.symmetric(size, size)).accepted()).isTrue();
          }
        };
    var writers =
        CompletableFuture.allOf(
            CompletableFuture.runAsync(updates, task -> new Thread(task).start()),
            CompletableFuture.runAsync(updates, task -> new Thread(task).start()));
    try {
      TubeDesign last = null;
      for (int seen = 0; seen < 2000 && !writers.isDone(); ) {
        assertThat(controller.step(new double[] {1, 0}, u)).isEqualTo(ControlStatus.OPTIMAL);
        TubeDesign design = controller.design();
        if (design != last) {
          double margin = unit * design.disturbance().support(new double[] {1, 0});
          assertThat(design.tightened(LimitKind.STATE).offset(0))
              .isCloseTo(10 - margin, within(1e-12));
          assertThat(design.invariantSet().offsets()[12]).isCloseTo(margin, within(1e-12));
          last = design;
          seen++;
        }
      }
    } finally {
      stop.set(true);
    }
    writers.get();
  }
}
