package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tubempc.sets.Box;
import org.tubempc.sets.LinearImage;

class DelayTest {
  private static TubeMpcBuilder delayed(int steps) {
    return Plants.doubleIntegrator().system(Plants.DOUBLE_INTEGRATOR.withInputDelay(steps));
  }

  @ParameterizedTest
  @CsvSource({"1,RIGID", "2,RIGID", "3,RIGID", "1,GROWING", "2,GROWING", "3,GROWING"})
  void theLimitsHoldForTheTrueState(int steps, Shape shape) {
    TubeDesign design = delayed(steps).shape(shape).design();
    for (int seed = 0; seed < 50; seed++) {
      Random random = Plants.random(seed);
      TubeMpc controller = design.newController();
      var loop = new ClosedLoop(controller, Plants.hardStart(random, controller), random);
      loop.run(40);

      assertThat(loop.guaranteedSteps).isEqualTo(40);
    }
  }

  @Test
  void aStateLimitLosesTheTubeOfThePredictionAndThePushesOfTheDelay() {
    double[][] twoSteps = {{1, 2}, {0, 1}};
    TubeDesign predicted =
        Plants.doubleIntegrator()
            .disturbance(LinearImage.of(twoSteps, Box.symmetric(0.1, 0.1)))
            .design();
    double[] duringDelay = {0.3, 0.2, 0.3, 0.2, 0, 0};

    List<Margin> margins = delayed(2).design().margins();
    for (int i = 0; i < duringDelay.length; i++) {
      assertThat(margins.get(i).amount())
          .isCloseTo(predicted.margins().get(i).amount() + duringDelay[i], within(1e-12));
    }
  }

  @Test
  void inputsOnTheirWayThatMayBreakALimitLeaveNoGuarantee() {
    TubeMpc controller = delayed(3).disturbance(Box.symmetric(0.01, 0.01)).build();
    double[] x = {9.5, 1.2};
    double[] u = new double[1];
    controller.setAppliedInput(new double[] {-1});

    assertThat(controller.findObstacle(x).orElseThrow())
        .contains("already on their way", "x1 <= 10 at step 1");
    assertThat(controller.step(x, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(controller.guaranteed()).isFalse();
    controller.step(new double[] {10.2, 0.2}, u);
    assertThat(controller.guaranteed()).isTrue();
  }

  @Test
  void aWiderWIsNotGuaranteedWhileTheInputsOnTheirWayAreTooTightForIt() {
    TubeMpc controller = delayed(2).disturbance(Box.symmetric(1e-4, 1e-4)).horizon(30).build();
    var loop = new ClosedLoop(controller, new double[] {-9.9, 0}, Plants.random(0));
    loop.disturbance = Box.symmetric(0, 0);
    loop.run(4);
    assertThat(loop.x[1]).isGreaterThan(1.99);

    assertThat(controller.updateDisturbance(Box.symmetric(0.05, 0.05)).accepted()).isTrue();
    loop.step();
    assertThat(controller.guaranteed()).isFalse();
    loop.run(8);
    assertThat(controller.guaranteed()).isTrue();
  }
}
