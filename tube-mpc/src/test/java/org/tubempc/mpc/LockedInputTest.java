package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

class LockedInputTest {
  private static final double[][] A = {{0.9, 0}, {0, 0.8}};
  private static final double[][] B = {{0.2, 0.2}, {-0.1, 0.1}};

  /** At rest x1 = 2 (u1 + u2). */
  private static TubeMpcBuilder tank(Shape shape) {
    return TubeMpc.builder(LinearSystem.of(A, B).withInputLabels(List.of("hot", "cold")))
        .stateLimits(Box.symmetric(30, 30))
        .inputLimits(valves(1, 1))
        .disturbance(Box.symmetric(1e-4, 1e-4))
        .cost(1, 0.1)
        .inputRateCost(0.1)
        .tracking(new double[][] {{1, 0}}, 1000)
        .horizon(10)
        .shape(shape);
  }

  private static Box valves(double least, double most) {
    return Box.of(new double[] {-5, least}, new double[] {5, most});
  }

  private static ClosedLoop running(TubeMpcBuilder builder) {
    var loop = new ClosedLoop(builder.build(), new double[2], new Random(1));
    loop.controller.setReference(new double[] {6});
    return loop;
  }

  private static void assertSettlesAt(ClosedLoop loop, double hot, double cold) {
    loop.run(100);
    assertThat(loop.controller.guaranteed()).isTrue();
    assertThat(loop.u).containsExactly(new double[] {hot, cold}, within(0.01));
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void theOtherInputDoesAllTheWork(Shape shape) {
    ClosedLoop loop = running(tank(shape));
    assertSettlesAt(loop, 2, 1);
    TubeDesign design = loop.controller.design();

    assertThat(loop.guaranteedSteps).isEqualTo(100);
    assertThat(loop.u[1]).isEqualTo(1);
    assertThat(design.gain()[1]).containsOnly(0);
    assertThat(design.tightened(LimitKind.INPUT).support(new double[] {0, 1}))
        .isCloseTo(1, within(1e-12));
    // The coordinates are z, the last input, and the steady state with its input.
    assertThat(design.terminalSet().contains(new double[] {6, -0.5, 2, 1, 6, -0.5, 2, 1})).isTrue();
    assertThat(design.terminalSet().contains(new double[] {6, 0.5, 1, 2, 6, 0.5, 1, 2})).isFalse();
  }

  @Test
  void aWeightThatCouplesALockedInputToTheOthersLeavesAPlanUnderRateLimits() {
    TubeMpc controller =
        TubeMpc.builder(
                LinearSystem.of(new double[][] {{0.7}}, new double[][] {{-0.5, -0.3, -0.1}}))
            .stateLimits(Box.symmetric(5))
            .inputLimits(Box.symmetric(3, 0, 3))
            .inputRateLimits(Box.symmetric(1, 1, 1))
            .disturbance(Box.symmetric(0.1))
            .cost(
                new double[][] {{1}}, new double[][] {{1, 0.3, 0.1}, {0.3, 1, 0.2}, {0.1, 0.2, 1}})
            .horizon(5)
            .build();
    assertThat(controller.step(new double[] {2}, new double[3])).isEqualTo(ControlStatus.OPTIMAL);
  }

  @Test
  void oppositeHalfSpacesLockToo() {
    double[][] rows = {{0, 3}, {0, -0.7}, {1, 1}, {0, 1}};
    Polytope limits = Polytope.of(rows, new double[] {3 * 0.1, -0.7 * 0.1, 9, 0.1});

    assertSettlesAt(running(tank(Shape.RIGID).inputLimits(limits)), 2.9, 0.1);
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void aRateLimitOfZeroNeedsTheValue(Shape shape) {
    TubeMpcBuilder frozen = tank(shape).inputRateLimits(Box.symmetric(1, 0));

    assertSettlesAt(running(frozen.inputLimits(valves(0, 0))), 3, 0);
    assertThatThrownBy(frozen.inputLimits(valves(-5, 5))::design)
        .hasMessageContaining("does not say where cold stays. Lock it by equal bounds");
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void anUpdateLocksMovesAndFreesAnInput(Shape shape) {
    ClosedLoop loop = running(tank(shape).inputLimits(valves(-5, 5)));
    assertSettlesAt(loop, 1.5, 1.5);
    double[][] boundsAndInputs = {{1, 1, 2, 1}, {-1, -1, 4, -1}, {-5, 5, 1.5, 1.5}};
    for (double[] each : boundsAndInputs) {
      Limits limits =
          loop.controller.design().limits().with(LimitKind.INPUT, valves(each[0], each[1]));

      assertThat(loop.controller.updateLimits(limits).accepted()).isTrue();
      assertSettlesAt(loop, each[2], each[3]);
    }
    assertThat(loop.guaranteedSteps).isEqualTo(400);
  }

  @Test
  void anUpdateThatWouldBreakARateLimitIsRefusedByName() {
    ClosedLoop loop =
        running(tank(Shape.RIGID).inputLimits(valves(-5, 5)).inputRateLimits(Box.symmetric(1, 1)));
    Limits locking = loop.controller.design().limits().with(LimitKind.INPUT, valves(4, 4));

    assertThat(loop.controller.updateLimits(locking).toString())
        .contains("cold cannot be locked at 4");
    assertSettlesAt(loop, 1.5, 1.5);

    Box oneRate = Box.symmetric(1, Double.POSITIVE_INFINITY);
    assertThat(loop.controller.updateLimits(locking.with(LimitKind.INPUT_RATE, oneRate)).accepted())
        .isTrue();
    assertSettlesAt(loop, -1, 4);
  }

  @Test
  void aModeThatOnlyALockedInputReachesIsNamed() {
    var system = LinearSystem.of(new double[][] {{0.5, 0}, {0, 1.1}}, Matrices.identity(2));

    assertThatThrownBy(tank(Shape.RIGID).system(system)::design)
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContainingAll("u2 locked at 1", "the mode 1.1, of the state x2");
  }

  @Test
  void aLockedInputIsTheSameAsAnOffset() {
    Trials trials = Trials.run(60, LockedInputTest::compareWithOffset);

    assertThat(trials.share("guaranteed")).isGreaterThan(8);
    assertThat(trials.share("compared")).isGreaterThan(2);
    assertThat(trials.share("recovering")).isGreaterThan(0.1);
  }

  /** Draws a plant with two inputs, of which the second is locked. */
  private static RandomPlant drawLocked(Random random) {
    RandomPlant plant;
    do {
      plant = new RandomPlant(random).inRealLoop(random);
    } while (plant.m == 1);
    plant.budget = Integer.MAX_VALUE;
    plant.mixed = null;
    plant.softWeight = Math.min(plant.softWeight, 1e4);
    int locked = plant.n + 1;
    double value = random.nextBoolean() ? 0 : 0.1 * random.nextGaussian();
    plant.lower[locked] = value;
    plant.upper[locked] = value;
    plant.point[locked] = plant.rates != null || plant.delay > 0 ? value : 0;
    return plant;
  }

  private static TubeMpcBuilder withOffsetInstead(RandomPlant plant) {
    int n = plant.n;
    double lift = plant.upper[n + 1] - plant.point[n + 1];
    LinearSystem system =
        LinearSystem.of(plant.a, Matrices.block(plant.b, 0, 0, n, 1))
            .withOffset(Vectors.plus(plant.offset, Matrices.times(plant.b, new double[] {0, lift})))
            .withInputDelay(plant.delay);
    TubeMpcBuilder builder =
        TubeMpc.builder(
                plant.loadEffect == null
                    ? system
                    : system.withMeasuredDisturbance(plant.loadEffect, plant.loadRange))
            .stateLimits(Box.of(plant.states(plant.lower), plant.states(plant.upper)))
            .inputLimits(Box.of(new double[] {plant.lower[n]}, new double[] {plant.upper[n]}))
            .disturbance(plant.disturbance)
            .cost(plant.states(plant.weights), new double[] {plant.weights[n]})
            .horizon(plant.horizon)
            .shape(plant.shape);
    Optional.ofNullable(plant.rates)
        .map(box -> Box.of(new double[] {box.lower(0)}, new double[] {box.upper(0)}))
        .ifPresent(builder::inputRateLimits);
    Optional.ofNullable(plant.rateWeights).ifPresent(each -> builder.inputRateCost(each[0]));
    Optional.ofNullable(plant.soft).ifPresent(set -> builder.softLimits(set, plant.softWeight));
    Optional.ofNullable(plant.tracked).ifPresent(c -> builder.tracking(c, plant.trackingWeight));
    Optional.ofNullable(plant.measured)
        .ifPresent(c -> builder.measurement(c, plant.noise).initialError(plant.initialError));
    return plant.offsetFree ? builder.offsetFree() : builder;
  }

  private static void compareWithOffset(Random random, Trials trials) {
    RandomPlant plant = drawLocked(random);
    plant.horizon = 1 + plant.horizon % 20;
    plant.anchor = Anchor.OPTIMIZED;
    plant.feedthrough = null;
    TubeDesign smaller;
    try {
      smaller = withOffsetInstead(plant).design();
    } catch (NoSolutionException refused) {
      assertThat(plant.design()).isEmpty();
      return;
    }
    TubeDesign design = plant.builder().design();
    assertThat(design.steadyState()).containsExactly(smaller.steadyState(), within(1e-6));

    double[] start = Plants.gaussian(random, plant.n);
    long seed = random.nextLong();
    var loop = new ClosedLoop(design.newController(), start, new Random(seed));
    var twin = new ClosedLoop(smaller.newController(), start, new Random(seed));
    // Automatic normals may differ within their tolerance, but a growing tube is exact.
    boolean comparable = plant.shape == Shape.GROWING;
    for (int k = 0; k < 25 && Vectors.maxAbs(loop.x) < 1e3; k++) {
      if (plant.loadEffect != null) {
        double[] measured = Plants.vertex(random, plant.loadRange);
        loop.measure(measured);
        twin.measure(measured);
      }
      // A tie between vertices of W can part the two runs.
      comparable &= Vectors.agree(twin.x, 1, loop.x, 1e-7);
      loop.step();
      assertThat(loop.u[1]).isEqualTo(plant.upper[plant.n + 1]);
      trials.countIf(loop.controller.guaranteed(), "guaranteed");
      trials.countIf(loop.status == ControlStatus.RECOVERING, "recovering");
      if (comparable) {
        twin.step();
        trials.countIf(true, "compared");
        assertThat(loop.status).isEqualTo(twin.status);
        comparable = loop.status == ControlStatus.OPTIMAL;
        assertThat(comparable ? loop.u[0] - twin.u[0] : 0).isCloseTo(0, within(1e-4));
      }
    }
  }

  @Test
  void theAutomaticGainLeavesItAlone() {
    TubeMpcBuilder builder = tank(Shape.RIGID).stateLimits(Box.symmetric(0.1, 30));
    TubeDesign searched = builder.copy().automaticGain().design();

    assertThat(searched.gain()[1]).containsOnly(0);
    assertThat(searched.largestScale()).isGreaterThan(1.05 * builder.design().largestScale());
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  @EnabledIfSystemProperty(named = "tubempc.cc", matches = ".+")
  void cAnswersAsJavaDoes(Shape shape) {
    LinearSystem system =
        LinearSystem.of(A, B)
            .withOperatingPoint(new double[2], new double[] {0, 1})
            .withMeasuredDisturbance(new double[][] {{0.1}, {0}}, Box.symmetric(0.2));
    TubeMpcBuilder builder = tank(shape).system(system).inputRateLimits(Box.symmetric(1, 0));
    var loop = new ClosedLoop(builder.build(), new double[] {35, 0}, new Random(1));
    try (var c = new CompiledController(loop.controller.design())) {
      for (int k = 0; k < 40; k++) {
        if (k == 20) {
          Box wider = Box.symmetric(1e-2, 1e-2);
          assertThat(loop.announce(wider).accepted()).isTrue();
          assertThat(c.announce(wider)).isZero();
        }
        ControlStatus status = c.step(loop.x);
        loop.step();

        assertThat(status).isEqualTo(loop.status);
        assertThat(c.u[0]).isCloseTo(loop.u[0], within(1e-5));
        assertThat(c.u[1]).isEqualTo(1);
      }
      assertThat(c.guaranteed).isTrue();
    }
  }
}
