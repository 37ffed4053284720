package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;

/** Offset-free tracking, and disturbances that are measured. */
class ConstantPushTest {
  private static final Box PUSH = Box.of(new double[] {0.01, -0.02}, new double[] {0.01, -0.02});

  static Stream<TubeMpcBuilder> trackers() {
    Supplier<TubeMpcBuilder> base =
        () ->
            Plants.doubleIntegrator()
                .disturbance(Box.symmetric(0.02, 0.02))
                .tracking(Plants.POSITION, 100);
    Stream<TubeMpcBuilder> rigid =
        Stream.of(
            base.get(),
            base.get().gain(new double[][] {{-0.3, -0.9}}),
            base.get().disturbance(Box.of(new double[] {0, -0.03}, new double[] {0.04, 0})),
            base.get().measurement(Plants.POSITION, Box.symmetric(0)),
            base.get().inputRateLimits(Box.symmetric(1)).inputRateCost(2),
            base.get().system(Plants.DOUBLE_INTEGRATOR.withInputDelay(2)),
            base.get()
                .system(Plants.DOUBLE_INTEGRATOR.withInputDelay(1))
                .measurement(Plants.POSITION, Box.symmetric(0)));
    return Stream.concat(
        rigid.flatMap(builder -> Stream.of(builder, builder.copy().shape(Shape.GROWING))),
        Stream.of(base.get().anchor(Anchor.PROPAGATED)));
  }

  private static double settled(TubeMpcBuilder builder) {
    var loop = new ClosedLoop(builder.build(), new double[2], Plants.random(0));
    loop.controller.setReference(new double[] {4});
    loop.disturbance = PUSH;
    loop.run(250);
    assertThat(loop.guaranteedSteps).isEqualTo(250);
    return loop.x[0];
  }

  @ParameterizedTest
  @MethodSource("trackers")
  void aConstantDisturbanceLeavesNoOffset(TubeMpcBuilder builder) {
    assertThat(Math.abs(settled(builder) - 4)).isGreaterThan(1e-3);
    assertThat(settled(builder.offsetFree())).isCloseTo(4, within(1e-8));
  }

  @Test
  void itNeedsAnOutput() {
    assertThatThrownBy(() -> Plants.paper().offsetFree().design())
        .hasMessage("offsetFree: needs an output to track");
  }

  @ParameterizedTest
  @MethodSource("trackers")
  void aMeasuredDisturbanceThatNoInputCancelsLeavesNoOffsetEither(TubeMpcBuilder builder) {
    LinearSystem plant =
        builder
            .design()
            .system()
            .withMeasuredDisturbance(
                new double[][] {{0.01}, {0.02}}, Box.of(new double[] {-1}, new double[] {2}));
    TubeDesign design = builder.system(plant).design();
    var loop = new ClosedLoop(design.newController(), new double[2], Plants.random(0));
    loop.controller.setReference(new double[] {4});
    Box w = design.disturbance().boundingBox();
    double[] middle = Vectors.scaled(0.5, Vectors.plus(w.lower(), w.upper()));
    loop.disturbance = Box.of(middle, middle);
    loop.measure(1.8);
    loop.run(150);

    assertThat(loop.guaranteedSteps).isEqualTo(150);
    assertThat(loop.x[0]).isCloseTo(4, within(1e-8));
    double[] target = new double[2];
    loop.controller.targetState(target);
    assertThat(target).containsExactly(loop.x, within(1e-8));
  }

  private static TubeMpcBuilder loaded(double range) {
    return Plants.doubleIntegrator()
        .system(
            Plants.DOUBLE_INTEGRATOR.withMeasuredDisturbance(
                new double[][] {{1}, {2}}, Box.symmetric(range)));
  }

  @Test
  void whatAnInputCancelsTakesOnlyRoomOfTheInput() {
    TubeDesign plain = Plants.doubleIntegrator().design();
    TubeDesign design = loaded(0.2).design();

    assertThat(design.feedforwardGain().orElseThrow()[0])
        .containsExactly(new double[] {-2}, within(1e-12));
    for (int i = 0; i < 6; i++) {
      assertThat(design.margins().get(i).amount())
          .isCloseTo(plain.margins().get(i).amount() + (i < 4 ? 0 : 0.4), within(1e-12));
    }
    assertThatThrownBy(() -> loaded(0.6).design())
        .hasMessageContaining("the range of the measured disturbance leaves no room");
  }

  @Test
  void aValueOutsideTheRangeIsUsedWithoutTheGuarantee() {
    TubeMpc controller = loaded(0.2).inputRateLimits(Box.symmetric(1.5)).build();
    double[] u = new double[1];
    controller.setMeasuredDisturbance(new double[] {0.3});
    assertThatThrownBy(() -> controller.setMeasuredDisturbance(new double[] {Double.NaN}))
        .isInstanceOf(InvalidInputException.class);
    controller.step(new double[2], u);
    assertThat(u[0]).isCloseTo(-0.6, within(0.01));
    double first = u[0];
    assertThat(controller.guaranteed()).isFalse();

    controller.setMeasuredDisturbance(new double[] {-30});
    controller.step(new double[2], u);
    assertThat(u[0]).as("within the rate limit").isCloseTo(first + 1.5, within(1e-12));

    controller.setMeasuredDisturbance(new double[] {-0.2});
    controller.step(new double[2], u);
    assertThat(controller.guaranteed()).isTrue();
  }

  @Test
  void anOutputWithFeedThroughReachesItsReference() {
    var lag =
        LinearSystem.of(new double[][] {{0.5}}, new double[][] {{1}})
            .withOperatingPoint(new double[] {10}, new double[] {3});
    TubeMpc controller =
        TubeMpc.builder(lag)
            .inputLimits(Box.of(new double[] {0}, new double[] {6}))
            .disturbance(Box.symmetric(0.1))
            .cost(1, 1)
            .horizon(5)
            .tracking(new double[][] {{1}}, new double[][] {{2}}, new double[][] {{100}})
            .offsetFree()
            .build();
    double[] output = new double[1];
    controller.targetOutput(output);
    assertThat(output).containsExactly(new double[] {16}, within(1e-12));

    var loop = new ClosedLoop(controller, new double[] {10}, Plants.random(0));
    loop.disturbance = Box.of(new double[] {0.07}, new double[] {0.07});
    controller.setReference(new double[] {20});
    loop.run(250);
    assertThat(loop.x[0] + 2 * loop.u[0]).isCloseTo(20, within(1e-8));
  }

  @Test
  void underItsOwnGainAGrowingTubeHasATargetInsideTheLimitsAndArrivesThere() {
    // The LQR law would leave this disturbance ten times the offset that the tube allows for.
    double[][] one = {{1}};
    TubeMpc controller =
        TubeMpc.builder(LinearSystem.of(one, one))
            .stateLimits(Box.symmetric(2))
            .disturbance(Box.symmetric(0.1))
            .cost(1, 100)
            .horizon(10)
            .shape(Shape.GROWING)
            .gain(new double[][] {{-1}})
            .tracking(one, 100)
            .offsetFree()
            .build();
    controller.setReference(new double[] {5});
    double[] x = {0};
    double[] u = new double[1];
    for (int k = 0; k < 400; k++) {
      controller.step(x, u);
      x[0] += u[0] + 0.09;
    }
    double[] target = new double[1];
    controller.targetState(target);
    assertThat(target[0]).isCloseTo(1.9 - 0.019 + 0.09, within(1e-9));
    assertThat(x[0]).isCloseTo(target[0], within(1e-9));
  }
}
