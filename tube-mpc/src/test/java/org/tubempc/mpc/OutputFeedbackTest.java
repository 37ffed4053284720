package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.LinearImage;

class OutputFeedbackTest {
  private static TubeMpcBuilder noisySensor() {
    return Plants.paper()
        .normals(Normals.automatic())
        .horizon(15)
        .disturbance(Box.symmetric(0.03, 0.03))
        .measurement(Plants.POSITION, Box.symmetric(0.05));
  }

  @Test
  void marginsAreThoseOfTheExactStackedSet() {
    TubeDesign design = noisySensor().observerGain(new double[][] {{1.2439}, {0.4221}}).design();
    double[] exact = {0.590, 0.366, 0.590, 0.366, 0.312, 0.312};
    for (int i = 0; i < exact.length; i++) {
      assertThat(design.margins().get(i).amount())
          .isBetween(exact[i] - 0.0005, (exact[i] + 0.0005) * 1.01);
    }
    assertThat(design.invariantSet().gap()).isLessThanOrEqualTo(0.01);
    assertThat(design.invariantSet().certificate().verify()).isTrue();
  }

  @Property(tries = 80, seed = "23")
  void theTrueStateKeepsItsLimitsWithEveryFeatureAndUpdate(@ForAll long seed) {
    Random random = Plants.random(seed);
    TubeMpcBuilder builder = Plants.any(random).normals(Normals.automatic(0.05));
    int n = builder.design().system().stateCount();
    double[][] c = Plants.gaussian(random, random.nextInt(1, 3), n);
    boolean tracks = random.nextBoolean();
    if (tracks) {
      builder.tracking(Plants.gaussian(random, 1, n), 100);
    }
    Box error = Plants.box(random, n, random.nextDouble(1e-7, 1e-5));
    TubeDesign tiny =
        builder.measurement(c, Plants.box(random, c.length, 1e-6)).initialError(error).design();
    double scale = 0.4 * Plants.fullScale(tiny);
    TubeMpc controller =
        builder
            .disturbance(Plants.scaled(tiny.disturbance(), scale))
            .measurement(c, Plants.scaled(tiny.noise().orElseThrow(), scale))
            .initialError(Plants.scaled(error, scale))
            .build();
    var loop = new ClosedLoop(controller, Plants.hardStart(random, controller), random);
    loop.run(10);
    assertThat(loop.guaranteedSteps).isEqualTo(10);

    for (int update = 0; update < 3; update++) {
      if (tracks) {
        controller.setReference(Vectors.scaled(10, Plants.gaussian(random, 1)));
      }
      loop.announce(Plants.box(random, n, 1e-6 * scale * random.nextDouble(0.2, 1.2)));
      loop.noise = Plants.box(random, c.length, 1e-6 * scale * random.nextDouble(0.2, 1.2));
      controller.updateNoise(loop.noise);
      loop.run(update == 2 ? 150 : 10);
    }
    Statistics.collect(controller.guaranteed() && !controller.updatePending());
    Statistics.coverage(cases -> cases.check(true).percentage(share -> share > 85));
  }

  @Test
  void inputsAgreeWithOjAlgoWithAllThreeFeatures() {
    TubeMpcBuilder builder =
        noisySensor().tracking(Plants.POSITION, 100).inputRateLimits(Box.symmetric(0.8));
    List<double[]> ends = new ArrayList<>();
    for (String backend : List.of("active-set", "ojalgo")) {
      TubeMpc controller = builder.qpBackend(backend).build();
      var loop = new ClosedLoop(controller, new double[] {-6, 0}, Plants.random(0));
      controller.setReference(new double[] {12});
      double[] inputs = new double[20];
      for (int k = 0; k < inputs.length; k++) {
        loop.step();
        inputs[k] = loop.u[0];
      }
      assertThat(loop.fallbacks).isZero();
      ends.add(inputs);
    }
    assertThat(ends.get(0)).containsExactly(ends.get(1), within(1e-6));
  }

  @Test
  void theTubeHoldsALargeInitialError() {
    Box error = Box.symmetric(0.4, 0.2);
    TubeDesign design = noisySensor().initialError(error).design();
    assertThat(
            design
                .invariantSet()
                .toPolytope()
                .contains(LinearImage.of(new double[][] {{0, 0}, {0, 0}, {1, 0}, {0, 1}}, error)))
        .isTrue();
    assertThat(design.margins().get(0).amount())
        .isGreaterThan(1.2 * noisySensor().design().margins().get(0).amount());
    assertThat(design.invariantSet().gap()).isLessThanOrEqualTo(0.01);
  }

  @Test
  void aSmallerNoiseShrinksTheTubeWithoutLosingTheGuarantee() {
    TubeMpc controller = noisySensor().build();
    double before = controller.design().margins().get(0).amount();
    var loop = new ClosedLoop(controller, new double[] {-6, 0}, Plants.random(0));
    loop.run(20);
    loop.noise = Box.symmetric(0.01);
    assertThat(controller.updateNoise(loop.noise).accepted()).isTrue();
    loop.run(40);
    assertThat(loop.guaranteedSteps).isEqualTo(60);
    assertThat(controller.design().margins().get(0).amount()).isLessThan(0.9 * before);
    assertThat(controller.updateNoise(Box.symmetric(5)).accepted()).isFalse();
  }

  @Test
  void anImpossibleMeasurementEndsTheGuaranteeUntilTheEstimateIsSetAgain() {
    TubeMpc controller = noisySensor().build();
    double[] u = new double[1];
    assertThatThrownBy(() -> controller.step(new double[1], u))
        .isInstanceOf(IllegalStateException.class);
    controller.setEstimate(new double[2]);
    controller.step(new double[] {0.06}, u);
    assertThat(controller.disturbanceExceeded()).isTrue();
    controller.step(new double[1], u);
    assertThat(controller.guaranteed()).isFalse();
    controller.setEstimate(new double[2]);
    controller.step(new double[] {0.05}, u);
    assertThat(controller.guaranteed()).isTrue();
  }

  @Test
  void anUndetectablePlantOrAPoorGainIsNamed() {
    assertThatThrownBy(
            () -> noisySensor().measurement(new double[][] {{0, 1}}, Box.symmetric(0.05)).build())
        .isInstanceOf(NoSolutionException.class)
        .hasMessageContaining("not detectable");
    assertThatThrownBy(() -> noisySensor().observerGain(new double[][] {{-1}, {0}}).build())
        .hasMessageContaining("A - LC has spectral radius");
  }

  @Test
  void aPolygonOnTheStateExtendsToTheOtherErrors() {
    var loop =
        new ClosedLoop(
            noisySensor().normals(Normals.polygon(48)).inputRateLimits(Box.symmetric(1)).build(),
            new double[] {-6, 0},
            Plants.random(0));
    loop.run(30);
    assertThat(loop.guaranteedSteps).isEqualTo(30);
  }
}
