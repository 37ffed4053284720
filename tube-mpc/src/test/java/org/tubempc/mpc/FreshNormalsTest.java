package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.NoSolutionException;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;

/** Updates to a W that the first normals and gains were not chosen for. */
class FreshNormalsTest {
  @Test
  void aControllerAcceptsEveryWThatAFreshDesignAccepts() {
    Trials trials = Trials.run(150, FreshNormalsTest::check);

    assertThat(trials.share("new normals")).isGreaterThan(0.2);
    assertThat(trials.share("new observer")).isGreaterThan(0.03);
    assertThat(trials.share("guaranteed again")).isGreaterThan(0.7);
  }

  private static void check(Random random, Trials trials) {
    TubeMpcBuilder builder = Plants.any(random);
    int n = builder.design().system().stateCount();
    if (random.nextInt(3) == 0) {
      builder.measurement(Plants.gaussian(random, n, n), Plants.box(random, n, 1e-4));
    }
    if (random.nextInt(4) == 0) {
      builder.automaticGain();
    }
    Box wide = Plants.box(random, n, 1e-3);
    TubeMpc controller;
    try {
      // The default observer follows W, so it takes a few rounds to come near the edge.
      for (int k = 0; k < 3; k++) {
        wide = Plants.scaled(wide, 0.999 * builder.disturbance(wide).design().largestScale());
      }
      builder.disturbance(wide).design();
      controller = builder.disturbance(Box.symmetric(new double[n])).build();
    } catch (NoSolutionException refused) {
      return;
    }
    TubeDesign first = controller.design();
    var loop = new ClosedLoop(controller, new double[n], random);
    loop.run(5);

    assertThat(loop.announce(wide).reason()).isEmpty();
    loop.run(60);

    TubeDesign last = controller.design();
    trials.countIf(controller.guaranteed(), "guaranteed again");
    trials.countIf(
        !Arrays.deepEquals(first.invariantSet().normals(), last.invariantSet().normals()),
        "new normals");
    trials.countIf(
        !Arrays.deepEquals(first.observerGain().orElse(null), last.observerGain().orElse(null)),
        "new observer");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void refineBringsTheGapBackWithoutLosingTheGuarantee(boolean measured) {
    TubeMpcBuilder builder =
        Plants.paper().normals(Normals.automatic()).disturbance(Box.symmetric(0, 0));
    if (measured) {
      builder
          .measurement(Plants.POSITION, Box.symmetric(0))
          .observerGain(new double[][] {{1}, {0.3}});
    }
    TubeMpc controller = builder.build();
    var loop = new ClosedLoop(controller, new double[] {-3, 0}, Plants.random(1));
    assertThat(loop.announce(Box.symmetric(0.01, 0.002)).accepted()).isTrue();
    loop.run(5);
    assertThat(controller.gap()).isGreaterThan(0.01);

    assertThat(controller.refine().accepted()).isTrue();
    assertThat(controller.gap()).isLessThanOrEqualTo(0.01);
    loop.run(60);

    assertThat(loop.guaranteedSteps).isEqualTo(65);
    assertThat(controller.updatePending()).isFalse();
    assertThat(controller.design().invariantSet().gap()).isEqualTo(controller.gap());
  }

  @Test
  void givenNormalsStay() {
    TubeMpc controller = Plants.paper().normals(Normals.polygon(8)).build();

    assertThat(controller.refine().accepted()).isTrue();
    controller.reset();

    assertThat(controller.gap()).isGreaterThan(0.01);
    assertThat(controller.design().invariantSet().rowCount()).isEqualTo(8);
  }
}
