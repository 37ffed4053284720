package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.tubempc.mpc.network.Network;
import org.tubempc.mpc.network.Subsystem;
import org.tubempc.sets.Box;

class OperatingPointTest {
  private static final double[][] ONE = {{1}};

  private static LinearSystem lander() {
    return LinearSystem.sampled(
        new double[][] {{0, 1}, {0, 0}},
        new double[][] {{0, 0}, {0.1, 0.1}},
        new double[] {0, -9.81},
        0.05);
  }

  @Test
  void aContinuousOffsetIsSampledLikeAnInput() {
    assertThat(lander().offset())
        .containsExactly(new double[] {-0.0122625, -0.4905}, within(1e-15));
  }

  @Test
  void aRegulatorAimsNearestByQAndThenByR() {
    // Any height can be held, so that is the point's. The two engines share 98.1 by their weights.
    TubeDesign design =
        TubeMpc.builder(lander().withOperatingPoint(new double[] {20, 0}, new double[] {0, 0}))
            .disturbance(Box.symmetric(0, 0.01))
            .cost(new double[] {1e-6, 1}, new double[] {100, 200})
            .horizon(5)
            .design();

    assertThat(design.steadyState()).containsExactly(new double[] {20, 0}, within(1e-10));
    assertThat(design.steadyInput()).containsExactly(new double[] {65.4, 32.7}, within(1e-10));
  }

  @Test
  void whereNoSteadyStateIsAtThePointQAloneDecides() {
    // At rest x1 = 2u + 2 and x2 = 2u, and x1^2 + 3 x2^2 is least at u = -1/4, whatever R is.
    TubeDesign design =
        TubeMpc.builder(
                LinearSystem.of(new double[][] {{0.5, 0}, {0, 0.5}}, new double[][] {{1}, {1}})
                    .withOffset(1, 0))
            .disturbance(Box.symmetric(0, 0))
            .cost(new double[] {1, 3}, new double[] {1000})
            .horizon(5)
            .design();

    assertThat(design.steadyState()).containsExactly(new double[] {1.5, -0.5}, within(1e-12));
    assertThat(design.steadyInput()[0]).isCloseTo(-0.25, within(1e-12));
  }

  @Test
  void everyFeatureAndUpdateWorksInTheUsersUnits() {
    double[] point = {100, 0};
    TubeMpc controller =
        TubeMpc.builder(
                Plants.DOUBLE_INTEGRATOR
                    .withOffset(-0.1, -0.2)
                    .withOperatingPoint(point, new double[] {7}))
            .stateLimits(Box.of(new double[] {90, -2}, new double[] {110, 2}))
            .inputLimits(Box.of(new double[] {6}, new double[] {8.4}))
            .inputRateLimits(Box.symmetric(0.7))
            .disturbance(Box.symmetric(0.01, 0.01))
            .tracking(Plants.POSITION, 100)
            .measurement(Plants.POSITION, Box.symmetric(0.01))
            .cost(1, 1)
            .automaticHorizon()
            .build();
    double[] target = new double[1];
    controller.targetOutput(target);
    assertThat(target[0]).isCloseTo(100, within(1e-10));

    var loop = new ClosedLoop(controller, new double[] {95, 0}, Plants.random(0));
    controller.setReference(new double[] {106});
    loop.run(20);
    assertThat(loop.announce(Box.symmetric(0.005, 0.005)).accepted()).isTrue();
    loop.run(30);
    controller.targetInput(target);
    TubeDesign design = controller.design();

    assertThat(loop.guaranteedSteps).isEqualTo(50);
    assertThat(loop.x[0]).isCloseTo(106, within(0.2));
    assertThat(target[0]).isCloseTo(7.2, within(1e-10));
    assertThat(design.tightened(LimitKind.STATE).offset(0)).isBetween(109.5, 110.0);
    assertThat(design.terminalSet().contains(new double[] {106, 0, 7.2, 106, 0, 7.2}, 1e-9))
        .isTrue();
    assertThat(design.terminalSet().contains(new double[] {6, 0, 0.2, 6, 0, 0.2}, 1e-9)).isFalse();
  }

  @Test
  void aReferenceJustAfterNewLimitsGetsTheirTarget() {
    TubeMpc controller = Plants.paper().tracking(Plants.POSITION, 100).build();
    double[] target = new double[1];
    controller.step(new double[2], new double[1]);
    controller.updateLimits(
        controller.design().limits().with(LimitKind.STATE, Box.symmetric(3, 2)));
    controller.setReference(new double[] {9});
    controller.targetOutput(target);

    assertThat(target[0]).isBetween(2.0, 3.0);
    assertThat(controller.guaranteed()).as("of the step before the update").isTrue();
  }

  @Test
  void aSmallerWThatIsReceivedEarlyDoesNotJudgeTheStepBeforeIt() {
    TubeMpc controller = Plants.paper().tracking(Plants.POSITION, 100).build();
    double[] u = new double[1];
    controller.step(new double[2], u);
    controller.updateDisturbance(Box.symmetric(0.01, 0.01));
    controller.setReference(new double[] {1});
    controller.step(new double[] {0.1, 0.1}, u);

    assertThat(controller.disturbanceExceeded()).isFalse();
  }

  private static TubeMpcBuilder room(double point) {
    return TubeMpc.builder(
            LinearSystem.of(new double[][] {{0.9}}, ONE)
                .withOperatingPoint(new double[] {point}, new double[] {3}))
        .stateLimits(Box.of(new double[] {point - 2}, new double[] {point + 2}))
        .inputLimits(Box.of(new double[] {0}, new double[] {6}))
        .disturbance(Box.symmetric(0.01))
        .cost(1, 1)
        .horizon(10);
  }

  @Test
  void aCouplingActsOnTheStatesThemselves() {
    // Heat flows from 21 to 17 degrees, which each room's input makes up for.
    double[][] flow = {{0.05}};
    double[][] loss = {{-0.05}};
    Network network =
        Network.builder()
            .subsystem("warm", room(21).design())
            .subsystem("cool", room(17).design())
            .coupling("warm", "cool", flow, loss)
            .coupling("cool", "warm", flow, loss)
            .build();
    double[] x = {22, 16};
    double[] u = new double[2];
    for (int k = 0; k < 100; k++) {
      for (int i = 0; i < 2; i++) {
        double[] input = new double[1];
        Subsystem room = network.subsystems().get(i);
        room.step(new double[] {x[i]}, input);
        assertThat(room.guaranteed() && !room.disturbanceExceeded()).isTrue();
        u[i] = input[0];
      }
      double flowing = 0.05 * (x[0] - x[1]);
      x =
          new double[] {
            21 + 0.9 * (x[0] - 21) + u[0] - 3 - flowing, 17 + 0.9 * (x[1] - 17) + u[1] - 3 + flowing
          };
    }

    assertThat(x).containsExactly(new double[] {21, 17}, within(1e-9));
    assertThat(u).containsExactly(new double[] {3.2, 2.8}, within(1e-9));
  }

  @Test
  void limitsThatMissTheOriginGetAdvice() {
    assertThatThrownBy(room(21).system(LinearSystem.of(new double[][] {{0.9}}, ONE))::design)
        .hasMessageContainingAll("aims at x = (0)", "x1 >= 19", "operatingPoint", "tracking");
  }
}
