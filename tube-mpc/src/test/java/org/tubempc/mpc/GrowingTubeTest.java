package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.qp.QpBackend;
import org.tubempc.mpc.qp.QpSolver;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.Ellipsoid;
import org.tubempc.sets.Polytope;

class GrowingTubeTest {
  private static final double[][] OTHER_GAIN = {{-0.2, -0.75}};

  private static TubeMpcBuilder growing() {
    return Plants.doubleIntegrator().shape(Shape.GROWING);
  }

  static Stream<TubeMpcBuilder> regulators() {
    return Stream.of(
        growing(),
        growing().gain(OTHER_GAIN),
        growing().gain(OTHER_GAIN).horizon(3),
        growing()
            .gain(OTHER_GAIN)
            .disturbance(Box.of(new double[] {-0.2, -0.02}, new double[] {0.05, 0.1})),
        growing().disturbance(Box.of(new double[] {0.02, 0.05}, new double[] {0.1, 0.1})),
        growing()
            .disturbance(Ellipsoid.of(new double[2], new double[][] {{0.02, 0.01}, {0.01, 0.02}}))
            .mixedLimits(Polytope.of(new double[][] {{0, 1, 1}}, new double[] {2.2})));
  }

  @ParameterizedTest
  @MethodSource("regulators")
  void theInputsAreThoseOfTheQpWrittenOutWhole(TubeMpcBuilder builder) {
    TubeDesign design = builder.design();
    var whole = new WholeGrowingQp(design);
    Random random = Plants.random(1);
    double[] u = new double[1];
    double[] nominal = new double[2];
    int constrained = 0;
    for (int trial = 0; trial < 40; trial++) {
      double[] x = {random.nextDouble(-10, 10), random.nextDouble(-2, 2)};
      TubeMpc controller = design.newController();
      ControlStatus status = controller.step(x, u);
      Optional<double[]> expected = whole.input(x);

      assertThat(status == ControlStatus.OPTIMAL).isEqualTo(expected.isPresent());
      expected.ifPresent(input -> assertThat(u).containsExactly(input, within(1e-6)));
      controller.nominalState(nominal);
      assertThat(nominal).containsExactly(x, within(1e-12));
      constrained += expected.isPresent() && controller.iterations() > 0 ? 1 : 0;
    }
    assertThat(constrained).isGreaterThan(5);
  }

  @Test
  void soTheyAreOnRandomPlantsWithASearchedGain() {
    Trials trials =
        Trials.run(
            25,
            (random, counts) -> {
              int n = random.nextInt(2, 5);
              double[][] a = Plants.gaussian(random, n, n);
              a = Matrices.scale(random.nextDouble(0.7, 1.1) / Decompositions.spectralRadius(a), a);
              TubeMpcBuilder builder =
                  TubeMpc.builder(LinearSystem.of(a, Plants.gaussian(random, n, 2)))
                      .stateLimits(Plants.box(random, n, 10))
                      .inputLimits(Plants.box(random, 2, 2))
                      .disturbance(Plants.box(random, n, 1e-6))
                      .cost(1, 2)
                      .horizon(random.nextInt(1, 7))
                      .shape(Shape.GROWING)
                      .automaticGain();
              TubeMpc controller = Plants.filling(builder, 0.6).newController();
              double[] x = Plants.hardStart(random, controller);
              double[] u = new double[2];
              controller.step(x, u);

              assertThat(u)
                  .containsExactly(
                      new WholeGrowingQp(controller.design()).input(x).orElseThrow(), within(1e-6));
              counts.countIf(controller.iterations() > 0, "constrained");
            });

    assertThat(trials.share("constrained")).isGreaterThan(0.5);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.3})
  void everyStartWithARigidPlanHasAGrowingOne(double size) {
    Box w = Box.symmetric(size, size);
    TubeMpc rigid = Plants.doubleIntegrator().disturbance(w).build();
    TubeMpc growing = growing().disturbance(w).build();
    int withRigidPlan = 0;
    for (int i = -40; i <= 40; i++) {
      for (int j = -20; j <= 20; j++) {
        double[] x = {i / 4.0, j / 10.0};
        if (rigid.findObstacle(x, 0).isEmpty()) {
          withRigidPlan++;
          assertThat(growing.findObstacle(x, 0)).isEmpty();
        }
      }
    }
    assertThat(withRigidPlan).isGreaterThan(2000);
  }

  @Test
  void aSectionIsWhatThePushesSoFarCanHaveDone() {
    Box w = Box.of(new double[] {0.02, -0.05}, new double[] {0.1, 0.1});
    TubeDesign design = growing().gain(OTHER_GAIN).disturbance(w).design();
    double[][] loop =
        Matrices.plus(design.system().a(), Matrices.times(design.system().b(), OTHER_GAIN));
    double[] direction = {0.3, -1};
    double[] row = direction;
    double expected = 0;
    for (int stage = 0; stage <= design.horizon(); stage++) {
      assertThat(design.stateError(stage).support(direction)).isCloseTo(expected, within(1e-12));
      expected += w.support(row);
      row = Matrices.times(row, loop);
    }
    assertThat(design.gap()).isBetween(0.0, 1e-7);
    assertThatIllegalStateException()
        .isThrownBy(design::invariantSet)
        .withMessageContaining("stateError");
  }

  @Test
  void theTerminalSetIsWhereAPlanMayEnd() {
    TubeDesign design = growing().disturbance(Box.symmetric(0.25, 0.25)).horizon(1).design();
    double[][] gain = design.gain();
    double[][] loop = Matrices.plus(design.system().a(), Matrices.times(design.system().b(), gain));
    double[][] limits = {{1, 0}, {0, 1}, gain[0]};
    double[] bounds = {10, 2, 1};
    Random random = Plants.random(2);
    int inside = 0;
    for (int trial = 0; trial < 2000; trial++) {
      double[] z = {random.nextDouble(-5, 5), random.nextDouble(-2, 2)};
      boolean keeps = true;
      for (int i = 0; i < bounds.length; i++) {
        double[] row = limits[i];
        double tightening = 0;
        for (int k = 0; k < 60; k++) {
          tightening += design.disturbance().support(row);
          keeps &= Math.abs(Vectors.dot(row, z)) + tightening <= bounds[i];
          row = Matrices.times(row, loop);
        }
      }
      assertThat(design.terminalSet().contains(z)).isEqualTo(keeps);
      inside += keeps ? 1 : 0;
    }
    assertThat(inside).isBetween(50, 1500);
  }

  @ParameterizedTest
  @MethodSource("regulators")
  void aFailingSolverLeavesAFallbackThatKeepsTheLimits(TubeMpcBuilder builder) {
    for (int seed = 0; seed < 20; seed++) {
      Random random = Plants.random(seed);
      TubeMpc controller = builder.copy().qpBackend(new Broken()).build();
      var loop = new ClosedLoop(controller, Plants.hardStart(random, controller), random);
      loop.run(30);

      assertThat(loop.guaranteedSteps).isEqualTo(30);
      assertThat(loop.fallbacks).isEqualTo(29);
    }
  }

  private static final class Broken implements QpBackend {
    @Override
    public String name() {
      return "broken";
    }

    @Override
    public QpSolver newSolver(double[][] rows) {
      return (lower, upper, solution) -> false;
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void updatesAreAllOrNothing(boolean observed) {
    TubeMpcBuilder builder =
        growing().disturbance(Box.symmetric(0.02, 0.02)).inputRateLimits(Box.symmetric(1.5));
    if (observed) {
      builder.measurement(Plants.POSITION, Box.symmetric(0.02));
    }
    var loop = new ClosedLoop(builder.build(), new double[] {-6, 0}, Plants.random(3));
    loop.run(15);
    assertThat(loop.announce(Box.symmetric(0.06, 0.05)).accepted()).isTrue();
    loop.run(15);
    assertThat(loop.announce(Box.symmetric(0.001, 0)).accepted()).isTrue();
    loop.run(15);
    assertThat(loop.guaranteedSteps).isEqualTo(45);

    TubeDesign before = loop.controller.design();
    UpdateResult tooLarge = loop.controller.updateDisturbance(Box.symmetric(1, 1));
    loop.run(2);
    assertThat(loop.controller.guaranteed()).isFalse();
    assertThat(loop.controller.design()).isSameAs(before);
    double fitting = tooLarge.largestScale().orElseThrow();
    assertThat(
            loop.controller
                .updateDisturbance(Box.symmetric(1.01 * fitting, 1.01 * fitting))
                .accepted())
        .isFalse();
    assertThat(loop.announce(Box.symmetric(0.9 * fitting, 0.9 * fitting)).accepted()).isTrue();
    loop.run(30);
    assertThat(loop.controller.guaranteed()).isTrue();

    Limits narrow = before.limits().with(LimitKind.STATE, Box.symmetric(8, 1.9));
    assertThat(loop.controller.updateLimits(narrow).accepted()).isTrue();
    loop.run(30);
    assertThat(loop.controller.design().limits()).isEqualTo(narrow);
    assertThat(loop.controller.guaranteed()).isTrue();
  }

  @Test
  void underOutputFeedbackItAdmitsAsMuchAsTheRigidTube() {
    TubeMpcBuilder rigid =
        Plants.doubleIntegrator()
            .disturbance(Box.symmetric(0.03, 0.03))
            .measurement(Plants.POSITION, Box.symmetric(0.05));

    assertThat(
            rigid.copy().shape(Shape.GROWING).design().largestScale()
                / rigid.design().largestScale())
        .isBetween(1.0, 1.03);
  }

  @Test
  void theSearchedGainIsForTheShortHorizonThatItActsOver() {
    TubeMpcBuilder builder = growing().horizon(2);
    double found = builder.copy().automaticGain().design().largestScale();
    double best = 0;
    for (double k1 = -1.2; k1 < -0.05; k1 += 0.05) {
      for (double k2 = -1.7; k2 < -0.3; k2 += 0.05) {
        double[][] gain = {{k1, k2}};
        double[][] loop =
            Matrices.plus(
                Plants.DOUBLE_INTEGRATOR.a(), Matrices.times(Plants.DOUBLE_INTEGRATOR.b(), gain));
        if (Decompositions.spectralRadius(loop) < 0.65) {
          best = Math.max(best, builder.copy().gain(gain).design().largestScale());
        }
      }
    }
    assertThat(best).isGreaterThan(1.05 * builder.design().largestScale());
    assertThat(found).isGreaterThan(0.99 * best);
  }

  @Test
  void settingsOfTheRigidTubeAreErrors() {
    Map<String, TubeMpcBuilder> refused =
        Map.of(
            "normals", growing().normals(Normals.automatic()),
            "anchor", growing().anchor(Anchor.OPTIMIZED),
            "lpBackend", growing().lpBackend("ojalgo"));

    refused.forEach(
        (subject, builder) ->
            assertThatExceptionOfType(InvalidInputException.class)
                .isThrownBy(builder::design)
                .withMessageStartingWith(subject)
                .withMessageContaining("rigid tube"));
  }
}
