package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.tubempc.sets.Box;

class NewModelTest {
  private static LinearSystem withMass(double mass) {
    return LinearSystem.of(
        new double[][] {{1, 1}, {0, 1}}, new double[][] {{0.5 / mass}, {1 / mass}});
  }

  static Stream<TubeMpcBuilder> controllers() {
    Supplier<TubeMpcBuilder> base =
        () -> Plants.doubleIntegrator().disturbance(Box.symmetric(0.03, 0.03));
    return Stream.of(
            base.get(),
            base.get().tracking(Plants.POSITION, 100).inputRateCost(1),
            base.get().measurement(Plants.POSITION, Box.symmetric(0.02)))
        .flatMap(builder -> Stream.of(builder, builder.copy().shape(Shape.GROWING)));
  }

  @ParameterizedTest
  @MethodSource("controllers")
  void itEndsWithTheDesignThatTheBuilderWouldMake(TubeMpcBuilder builder) {
    LinearSystem heavier = withMass(1.5).withOffset(0, -0.1);
    var loop = new ClosedLoop(builder.build(), new double[] {-6, 0}, Plants.random(0));
    loop.run(10);
    assertThat(loop.announce(heavier).accepted()).isTrue();
    loop.run(40);

    TubeDesign fresh = builder.system(heavier).design();
    TubeDesign updated = loop.controller.design();
    assertThat(updated.system().b()).isDeepEqualTo(heavier.b());
    assertThat(updated.gain()).isDeepEqualTo(fresh.gain());
    assertThat(updated.steadyInput()).containsExactly(new double[] {0.15}, within(1e-12));
    assertThat(updated.gap()).isLessThanOrEqualTo(0.01);
    assertThat(updated.largestScale()).isCloseTo(fresh.largestScale(), withinPercentage(2));
    assertThat(loop.controller.guaranteed()).isTrue();
    // A rigid tube takes over only once the bound on the estimation error has entered it.
    boolean waits = fresh.shape() == Shape.RIGID && fresh.noise().isPresent();
    assertThat(loop.guaranteedSteps).isBetween(waits ? 30 : 50, 50);
  }

  @Test
  void aRejectedModelLeavesTheOldDesignWithoutItsGuaranteeUntilOneFits() {
    TubeMpc controller = Plants.paper().build();
    TubeDesign first = controller.design();
    double[] x = {1, 0};
    double[] u = new double[1];

    assertThat(controller.updateSystem(withMass(20)).limit()).isPresent();
    assertThat(
            controller
                .updateSystem(
                    LinearSystem.of(new double[][] {{1, 1}, {0, 1}}, new double[][] {{1}, {0}}))
                .reason())
        .contains("cannot be stabilised");
    controller.updateSystem(withMass(20));
    assertThat(controller.updateDisturbance(first.disturbance()).accepted())
        .as("W under the model last announced")
        .isFalse();
    assertThat(controller.step(x, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(controller.guaranteed()).isFalse();
    assertThat(controller.design()).isSameAs(first);

    assertThat(controller.updateDisturbance(Box.symmetric(1e-3, 1e-3)).accepted()).isTrue();
    controller.step(x, u);
    assertThat(controller.guaranteed()).isTrue();
    assertThat(controller.design().system().b()).isDeepEqualTo(withMass(20).b());

    controller.reset(first);
    controller.step(x, u);
    assertThat(u[0]).isCloseTo(first.gain()[0][0], within(1e-9));
    assertThat(controller.guaranteed()).isTrue();
  }

  @Test
  void aModelThatWaitsForAFeasibleStateIsNotGuaranteed() {
    TubeMpc controller = Plants.paper().build();
    double[] u = new double[1];
    assertThat(controller.updateSystem(withMass(4), Box.symmetric(0.01, 0.01)).accepted()).isTrue();

    assertThat(controller.step(new double[] {5, 1.8}, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(controller.guaranteed()).isFalse();
    assertThat(controller.updatePending()).isTrue();
    controller.step(new double[] {1, 0}, u);
    assertThat(controller.guaranteed()).isTrue();
  }

  @Test
  void otherSizesChangeNothing() {
    TubeMpc controller = Plants.paper().build();

    assertThatThrownBy(() -> controller.updateSystem(withMass(1).withInputDelay(1)))
        .hasMessageContaining("steps of input delay");
    assertThatThrownBy(() -> controller.updateSystem(withMass(2), Box.symmetric(1)))
        .hasMessageStartingWith("disturbance");
    assertThat(controller.updatePending()).isFalse();
  }

  @ParameterizedTest
  @MethodSource("controllers")
  void aSuccessorGoesOnWhereItsPredecessorIs(TubeMpcBuilder builder) {
    builder.system(Plants.DOUBLE_INTEGRATOR.withInputDelay(1));
    var loop = new ClosedLoop(builder.build(), new double[] {-3, 0}, Plants.random(0));
    boolean tracks = loop.controller.design().trackedOutput().isPresent();
    if (tracks) {
      loop.controller.setReference(new double[] {5});
    }
    loop.run(6);
    if (loop.noise != null) {
      builder.initialError(loop.controller.estimationError());
    }
    TubeMpc successor = builder.horizon(20).build();
    successor.continueFrom(loop.controller);
    loop.controller = successor;
    loop.run(40);

    assertThat(loop.guaranteedSteps).isEqualTo(46);
    assertThat(loop.x[0]).isCloseTo(tracks ? 5 : 0, within(1.0));
  }
}
