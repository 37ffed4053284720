package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

class NewWeightsTest {
  private static final double[][] Q = {{3, 0.2}, {0.2, 0.5}};
  private static final double[][] R = {{7}};

  static Stream<TubeMpcBuilder> controllers() {
    Box small = Box.symmetric(0.01, 0.01);
    return Stream.of(
        Plants.doubleIntegrator(),
        Plants.doubleIntegrator().automaticHorizon().inputRateCost(0.3),
        Plants.doubleIntegrator().shape(Shape.GROWING).automaticGain(),
        Plants.doubleIntegrator().gain(new double[][] {{-0.6, -1.2}}).tracking(Plants.POSITION, 50),
        Plants.doubleIntegrator()
            .disturbance(small)
            .inputRateLimits(Box.symmetric(0.7))
            .measurement(Plants.POSITION, Box.symmetric(0.01)));
  }

  @ParameterizedTest
  @MethodSource("controllers")
  void theDesignIsTheBuildersAndLaterUpdatesKeepItsWeights(TubeMpcBuilder builder) {
    TubeMpc controller = builder.build();
    TubeDesign built = builder.copy().cost(Q, R).design();

    assertThat(controller.updateCost(Q, R).accepted()).isTrue();
    controller.reset();

    assertThat(controller.design().gain()).isDeepEqualTo(built.gain());
    assertThat(controller.design().terminalCost()).isDeepEqualTo(built.terminalCost());
    assertThat(controller.design().margins()).hasToString(built.margins().toString());

    Limits fewer = built.limits().with(LimitKind.STATE, Box.symmetric(9, Double.POSITIVE_INFINITY));
    assertThat(
            controller
                .updateSystem(LinearSystem.of(built.system().a(), built.system().b()))
                .accepted())
        .isTrue();
    assertThat(controller.updateLimits(fewer).accepted()).isTrue();
    assertThat(controller.updateDisturbance(Box.symmetric(0.005, 0.005)).accepted()).isTrue();
    controller.reset();

    assertThat(controller.design().stateWeight()).isDeepEqualTo(Q);
    assertThat(controller.design().inputWeight()).isDeepEqualTo(R);
    assertThat(controller.design().toBuilder().design().terminalCost())
        .isDeepEqualTo(built.terminalCost());
  }

  @Test
  void theOldDesignStaysGuaranteedWhileTheNewOneWaits() {
    TubeMpc controller = Plants.doubleIntegrator().horizon(4).build();
    double[] x = {-9, 0};
    double[] u = new double[1];
    assertThat(controller.updateCost(Matrices.identity(2), new double[][] {{0.001}}).accepted())
        .isTrue();

    int waited = 0;
    for (int k = 0; k < 20; k++) {
      controller.step(x, u);
      assertThat(controller.guaranteed()).isTrue();
      waited += controller.updatePending() ? 1 : 0;
      Plants.DOUBLE_INTEGRATOR.predict(x.clone(), u, x);
    }

    assertThat(waited).isBetween(1, 19);
  }

  @Test
  void theOldDesignLeavesATargetFromWhichTheNewOneHasNoPlan() {
    LinearSystem plant =
        LinearSystem.of(new double[][] {{1, 1}, {0, 1}}, new double[][] {{-0.5, 1}, {-1, -1}});
    TubeMpc controller =
        TubeMpc.builder(plant)
            .stateLimits(Polytope.of(new double[][] {{1, -2}}, new double[] {10}))
            .inputLimits(Box.symmetric(3, 3))
            .disturbance(Box.symmetric(0.2, 0.2))
            .shape(Shape.GROWING)
            .tracking(Plants.POSITION, 100)
            .cost(1, 1)
            .horizon(10)
            .build();
    controller.setReference(new double[] {50});
    double[] x = new double[2];
    double[] u = new double[2];

    int waited = 0;
    for (int k = 0; k < 120; k++) {
      if (k == 100) {
        controller.updateCost(Matrices.identity(2), new double[][] {{100, 0}, {0, 1}});
      }
      controller.step(x, u);
      assertThat(controller.guaranteed()).isTrue();
      waited += controller.updatePending() ? 1 : 0;
      plant.predict(x.clone(), u, x);
    }

    assertThat(waited).isBetween(1, 5);
  }

  @Test
  void badOrRejectedWeightsChangeNothing() {
    TubeMpc controller = Plants.doubleIntegrator().build();
    TubeDesign first = controller.design();

    for (double[][] bad : new double[][][] {{{Double.NaN}}, {{-1}}, Q}) {
      assertThatThrownBy(() -> controller.updateCost(Q, bad))
          .isInstanceOf(InvalidInputException.class);
    }
    // So lazy a gain needs a tube wider than the limits, and without Q nothing stabilises.
    assertThat(controller.updateCost(Q, new double[][] {{1e9}}).limit()).isPresent();
    assertThat(controller.updateCost(new double[2][2], R).accepted()).isFalse();
    controller.step(new double[] {-5, 0}, new double[1]);

    assertThat(controller.guaranteed()).isTrue();
    assertThat(controller.updatePending()).isFalse();
    assertThat(controller.design()).isSameAs(first);
  }

  @Test
  void referenceScheduleAndPricesCarryOver() {
    TubeMpcBuilder builder = Plants.doubleIntegrator().tracking(Plants.POSITION, 50);
    TubeMpc updated = builder.build();
    TubeMpc built = builder.cost(Q, R).build();
    for (TubeMpc controller : List.of(updated, built)) {
      controller.setReference(new double[] {8});
      controller.setSchedule(new Schedule().state(null, new double[][] {{9, 2}, {4, 1.5}}));
      controller.setPrices(new double[][] {{3}, {-2}, {1}});
    }
    updated.updateCost(Q, R);

    double[] x = {1, 0};
    double[] u = new double[1];
    double[] expected = new double[1];
    for (int k = 0; k < 10; k++) {
      updated.step(x, u);
      built.step(x, expected);
      assertThat(u).containsExactly(expected, within(1e-9));
      Plants.DOUBLE_INTEGRATOR.predict(x.clone(), u, x);
    }
  }
}
