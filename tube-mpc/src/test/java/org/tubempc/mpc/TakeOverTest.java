package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** An accepted update takes over, and the guarantee returns with it. */
class TakeOverTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  private TubeMpc controller;
  private LinearSystem plant;
  private double[] x;
  private final Deque<double[]> onTheirWay = new ArrayDeque<>();

  private void start(TubeMpcBuilder builder, double reference) {
    controller = builder.build();
    plant = controller.design().system();
    x = new double[plant.stateCount()];
    onTheirWay.addAll(Collections.nCopies(plant.inputDelay(), plant.operatingInput()));
    controller.setReference(new double[] {reference});
  }

  /** Steps without any disturbance, and returns how many steps had no guarantee. */
  private int run(int steps) {
    int unguaranteed = 0;
    for (int k = 0; k < steps; k++) {
      double[] u = new double[plant.inputCount()];
      controller.step(x, u);
      unguaranteed += controller.guaranteed() ? 0 : 1;
      onTheirWay.add(u);
      plant.predict(x.clone(), onTheirWay.remove(), x);
    }
    return unguaranteed;
  }

  private static TubeMpcBuilder cart(Shape shape) {
    return Plants.doubleIntegrator()
        .disturbance(Box.symmetric(0.05, 0.05))
        .tracking(Plants.POSITION, 100)
        .shape(shape);
  }

  private void limitState(Polyhedron set) {
    Limits limits = controller.design().limits().with(LimitKind.STATE, set);
    assertThat(controller.updateLimits(limits).accepted()).isTrue();
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void limitsWithFewerRowsDoAtOnce(Shape shape) {
    start(cart(shape), 3);
    run(30);
    limitState(Box.symmetric(10, NONE));

    assertThat(run(30)).isZero();
    assertThat(controller.design().tightened(LimitKind.STATE).rowCount()).isEqualTo(2);
    assertThat(x).containsExactly(new double[] {3, 0}, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({"RIGID, 1", "RIGID, 2", "RIGID, 0.001", "GROWING, 1", "GROWING, 2"})
  void aLimitThatTheStateIsBeyondDoesHoweverItsRowIsScaled(Shape shape, double scale) {
    start(cart(shape), 8);
    run(50);
    limitState(
        Polytope.of(
            new double[][] {{scale, 0}, {-scale, 0}, {0, 1}, {0, -1}},
            new double[] {5 * scale, 5 * scale, 2, 2}));

    assertThat(run(6)).isBetween(1, 5);
    assertThat(controller.updatePending()).isFalse();
    assertThat(run(100)).isZero();
    assertThat(x[0]).isBetween(4.7, 5.0);
  }

  /** The input that held x at 0.95 takes the new plant to 1.14, where neither design has a plan. */
  @ParameterizedTest
  @EnumSource(Shape.class)
  void aModelDoesThoughItHasTakenTheStateBeyondItsLimit(Shape shape) {
    double[][] a = {{0.5}};
    start(
        TubeMpc.builder(LinearSystem.of(a, new double[][] {{1}}).withInputDelay(1))
            .stateLimits(Box.symmetric(1))
            .inputLimits(Box.symmetric(2))
            .disturbance(Box.symmetric(0.01))
            .cost(1, 1)
            .horizon(10)
            .tracking(new double[][] {{1}}, 100)
            .shape(shape),
        0.95);
    run(30);
    plant = LinearSystem.of(a, new double[][] {{1.2}}).withInputDelay(1);
    assertThat(controller.updateSystem(plant).accepted()).isTrue();

    assertThat(run(110)).isPositive();
    assertThat(run(100)).isZero();
    assertThat(controller.updatePending()).isFalse();
    assertThat(x[0]).isCloseTo(0.95, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 1000})
  void aLargerDisturbanceDoesUnderAnyBudget(int budget) {
    start(
        TubeMpc.builder(LinearSystem.of(new double[][] {{-1.2}}, new double[][] {{-1.85, 2}}))
            .stateLimits(Box.symmetric(5))
            .inputLimits(Box.of(new double[] {-4, -2}, new double[] {1.15, 2.15}))
            .softLimits(Box.of(new double[] {-0.8}, new double[] {1.4}), 4e4)
            .disturbance(Box.symmetric(0.54))
            .cost(new double[] {0.3}, new double[] {0.05, 0.13})
            .horizon(4)
            .tracking(new double[][] {{1}}, 1400)
            .iterationBudget(budget),
        17);
    run(100);
    assertThat(controller.updateDisturbance(Box.symmetric(0.74)).accepted()).isTrue();

    assertThat(run(1000)).isLessThanOrEqualTo(100);
    assertThat(controller.guaranteed()).isTrue();
    assertThat(controller.updatePending()).isFalse();
  }
}
