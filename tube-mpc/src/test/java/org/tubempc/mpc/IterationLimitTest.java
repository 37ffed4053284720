package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.Normals;

class IterationLimitTest {
  private final double[] u = new double[1];

  @Test
  void noStepOnAnyPlantTakesMoreAndNoneLosesTheGuarantee() {
    Trials trials =
        Trials.run(
            200,
            (random, counts) -> {
              RandomPlant plant = new RandomPlant(random).inRealLoop(random);
              plant.limit = random.nextInt(1, 12);
              plant.design().ifPresent(design -> run(plant, design, random, counts));
            });

    assertThat(trials.share("cut short")).isGreaterThan(0.5);
    assertThat(trials.share("found later")).isGreaterThan(0.05);
  }

  private static void run(RandomPlant plant, TubeDesign design, Random random, Trials counts) {
    var run = new EdgeRun(plant, design, 10 * random.nextGaussian());
    double[] far = Vectors.scaled(30, Plants.gaussian(random, plant.n));
    run.start(run.along(far, run.edgeTowards(far) * random.nextDouble(0.5, 1.3)), random);
    boolean searching = false;
    for (int k = 0; k < 30 && Vectors.maxAbs(run.x) < 1e30; k++) {
      run.stir(random);
      run.step(random.nextInt(16), random);
      assertThat(run.controller.iterations()).isLessThanOrEqualTo(plant.limit);
      counts.countIf(searching && run.controller.guaranteed(), "found later");
      searching =
          k > 0
              && run.controller
                  .recoveryReason()
                  .filter(reason -> reason.contains("iteration limit"))
                  .isPresent();
      counts.countIf(searching, "cut short");
    }
  }

  @Test
  void aSearchThatIsCutShortGoesOn() {
    TubeMpc controller = Plants.paper().iterationLimit(6).build();
    double[] x = {-5, -2};
    int steps = 1;
    for (; steps < 20 && controller.step(x, u) == ControlStatus.RECOVERING; steps++) {
      assertThat(controller.recoveryReason().orElseThrow()).contains("iteration limit");
      assertThat(u[0]).isBetween(-1.0, 1.0);
    }

    assertThat(steps).isBetween(2, 12);
    assertThat(u[0]).isCloseTo(0.9865991561445139, within(1e-8));
  }

  @Test
  void aPreparedFirstStepHasNothingLeftToDo() {
    TubeMpc controller = Plants.paper().iterationLimit(1).build();

    assertThat(controller.prepare(new double[] {-50, 0})).isFalse();
    assertThat(controller.prepare(new double[] {-5, -2})).isTrue();
    assertThat(controller.step(new double[] {-5, -2}, u)).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(controller.iterations()).isZero();
    assertThat(u[0]).isCloseTo(0.9865991561445139, within(1e-8));
  }

  @Test
  void aStateThatJumpsAroundAPolygonGetsTheOptimumFromAWrongWarmStart() {
    TubeMpcBuilder plant = Plants.doubleIntegrator().normals(Normals.polygon(200));
    TubeMpc controller = plant.build();
    TubeMpc reference = plant.qpBackend("ojalgo").build();
    Random random = Plants.random(1);
    double[] expected = new double[1];
    controller.step(new double[] {0.5, 0}, u);

    for (int k = 0; k < 40; k++) {
      double angle = random.nextDouble(2 * Math.PI);
      double[] x = {0.5 * Math.cos(angle), 0.35 * Math.sin(angle)};
      controller.step(x, u);
      reference.step(x, expected);

      assertThat(u[0]).isCloseTo(expected[0], within(1e-7));
    }
  }

  @Test
  void whatItCannotBoundIsRefused() {
    assertThatThrownBy(() -> Plants.paper().iterationLimit(9).adaptive(0.1).design())
        .hasMessageStartingWith("iterationLimit");
    assertThatThrownBy(() -> Plants.paper().iterationLimit(9).qpBackend("ojalgo").design())
        .hasMessageStartingWith("iterationLimit");
  }
}
