package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;

/** What becomes of the guarantee after one measurement that W and the noise cannot explain. */
class OutlierTest {
  private static TubeMpcBuilder observable() {
    return TubeMpc.builder(LinearSystem.of(new double[][] {{0.9}}, new double[][] {{0.1}}))
        .stateLimits(Box.symmetric(5))
        .inputLimits(Box.symmetric(10))
        .disturbance(Box.symmetric(0.02))
        .measurement(new double[][] {{1}}, Box.symmetric(0.01))
        .cost(1, 1)
        .horizon(10);
  }

  /** The second state is stable, and never shows in the first. */
  private static TubeMpcBuilder unobservable() {
    return TubeMpc.builder(
            LinearSystem.of(new double[][] {{0.9, 0}, {0.2, 0.5}}, new double[][] {{0.1}, {0}}))
        .stateLimits(Box.symmetric(5, 5))
        .inputLimits(Box.symmetric(10))
        .disturbance(Box.symmetric(0.02, 0.02))
        .measurement(new double[][] {{1, 0}}, Box.symmetric(0.01))
        .cost(1, 1)
        .horizon(10);
  }

  /** Sends y = 0, the outlier 0.1 and then zeros, and returns which zeros were guaranteed. */
  private static List<Boolean> afterOutlier(CommonCalls controller) {
    controller.step(0);
    assertThat(controller.guaranteed()).isTrue();
    controller.step(0.1);
    assertThat(controller.exceeded()).isTrue();
    assertThat(controller.reason()).isEqualTo(Reason.STATE_UNBOUNDED);

    List<Boolean> guaranteed = new ArrayList<>();
    for (int k = 0; k < 1000; k++) {
      controller.step(0);
      assertThat(controller.reason() == Reason.NONE).isEqualTo(controller.guaranteed());
      guaranteed.add(controller.guaranteed());
    }
    return guaranteed;
  }

  @InJavaAndC
  void forAnObservablePlantItReturnsForGood(Language language) {
    for (Shape shape : Shape.values()) {
      try (CommonCalls controller = language.start(observable().shape(shape))) {
        controller.setEstimate(0);
        List<Boolean> guaranteed = afterOutlier(controller);

        assertThat(guaranteed.indexOf(true)).as("%s", shape).isBetween(1, 100);
        assertThat(guaranteed.subList(guaranteed.indexOf(true), 1000)).containsOnly(true);
      }
    }
  }

  @InJavaAndC
  void forAnUnobservableOneOnlyANewEstimateBringsItBack(Language language) {
    for (Shape shape : Shape.values()) {
      try (CommonCalls controller = language.start(unobservable().shape(shape))) {
        controller.setEstimate(0, 0);
        assertThat(afterOutlier(controller)).containsOnly(false);
        assertThat(controller.reason()).isEqualTo(Reason.STATE_UNBOUNDED);

        controller.setEstimate(0, 0);
        controller.step(0);
        assertThat(controller.guaranteed()).isTrue();
      }
    }
  }

  @Test
  void theReasonSaysWhichOfTheTwoItIs() {
    assertThat(reasonAfterOutlier(unobservable())).contains("not observable", "new estimate");
    assertThat(reasonAfterOutlier(observable()))
        .contains("y1", "0.1", "measurements in a row")
        .doesNotContain("new estimate");
  }

  private static String reasonAfterOutlier(TubeMpcBuilder builder) {
    TubeMpc controller = builder.build();
    controller.setEstimate(new double[controller.design().system().stateCount()]);
    controller.step(new double[] {0}, new double[1]);
    controller.step(new double[] {0.1}, new double[1]);
    return controller.reason().orElseThrow();
  }

  /** The speed jumps, which the sensor of the position shows a step later. */
  @ParameterizedTest
  @EnumSource(Shape.class)
  void theNewBoundHoldsTheTrueErrorAfterAJumpOfTheState(Shape shape) {
    TubeMpc controller =
        Plants.doubleIntegrator()
            .disturbance(Box.symmetric(0.01, 0.01))
            .measurement(Plants.POSITION, Box.symmetric(0.01))
            .shape(shape)
            .build();
    Random random = Plants.random(0);
    double[] x = new double[2];
    double[] u = new double[1];
    double[] estimate = new double[2];
    controller.setEstimate(x);
    for (int k = 0; k < 100; k++) {
      Box bound = controller.estimationError();
      controller.step(new double[] {x[0] + (random.nextBoolean() ? 0.01 : -0.01)}, u);
      controller.estimate(estimate);
      if (k == 6) {
        assertThat(controller.disturbanceExceeded()).isTrue();
      } else if (k > 6 && controller.guaranteed()) {
        assertThat(bound.contains(Vectors.minus(x, estimate), 1e-9)).as("step %d", k).isTrue();
      }
      Plants.DOUBLE_INTEGRATOR.predict(x.clone(), u, x);
      Vectors.addScaled(1, Plants.vertex(random, controller.design().disturbance()), x);
      x[1] += k == 4 ? 0.8 : 0;
    }

    assertThat(controller.guaranteed()).isTrue();
  }
}
