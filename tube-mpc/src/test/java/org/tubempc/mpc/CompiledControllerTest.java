package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.VertexHull;

/** These need a C compiler, so they run only if the property {@code tubempc.cc} names one. */
@Tag("c")
@EnabledIfSystemProperty(named = "tubempc.cc", matches = ".+")
class CompiledControllerTest {
  private static final Box FIRST = Box.symmetric(0.1, 0.1);
  private static final Box SECOND = Box.of(new double[] {-0.3, -0.4}, new double[] {0.1, 0.2});
  private static final LinearSystem SYSTEM =
      LinearSystem.of(new double[][] {{1, 1}, {0, 1}}, new double[][] {{0.5}, {1}});

  private static TubeMpcBuilder doubleIntegrator(Shape shape) {
    TubeMpcBuilder builder =
        TubeMpc.builder(SYSTEM)
            .stateLimits(Box.symmetric(10, 2))
            .inputLimits(Box.symmetric(1))
            .disturbance(FIRST)
            .cost(1, 1)
            .horizon(12)
            .shape(shape);
    return shape == Shape.RIGID ? builder.normals(Normals.polygon(48)) : builder;
  }

  @Test
  void cAnswersAsJavaDoesOnRandomPlantsOrBothAnswersAreSound() {
    Trials trials = Trials.run(300, CompiledControllerTest::compare);

    assertThat(trials.share("guaranteed")).isGreaterThan(20);
    assertThat(
            List.of(
                "FALLBACK",
                "RECOVERING",
                "accepted",
                "rejected",
                "judged",
                "alarms",
                "applied inputs",
                "plans",
                "windows",
                "forecast",
                "prices",
                "schedule",
                "forecast refused",
                "prices refused",
                "schedule refused"))
        .allMatch(what -> trials.share(what) > 0.2);
    assertThat(Stream.of(Reason.values()).filter(reason -> reason != Reason.SOLVER_FAILED))
        .allMatch(reason -> trials.share(reason.name()) > 0);
    assertThat(trials.share("differed") + trials.share("prepared in one only")).isLessThan(0.05);
    assertThat(trials.share("costlier after the same input")).isLessThan(0.01);
  }

  private static void compare(Random random, Trials trials) {
    RandomPlant plant = drawExportable(random);
    TubeMpcBuilder builder = plant.builder();
    if (random.nextInt(6) == 0) {
      builder.disturbance(
          VertexHull.of(
              new double[][] {
                plant.disturbance.lower(),
                plant.disturbance.upper(),
                Plants.vertex(random, plant.disturbance)
              }));
    }
    TubeDesign design;
    try {
      design = builder.design();
    } catch (NoSolutionException refused) {
      return;
    }
    compare(plant, design, random, trials);
  }

  @Test
  void soItDoesWithModelsAndPilotsAndKeepsTheGuaranteeOnItsOwn() {
    Trials trials =
        Trials.run(
            120,
            (random, counts) -> {
              RandomPlant plant = drawExportable(random);
              plant.horizon = 1 + (plant.horizon - 1) % 20;
              plant.filtering = random.nextInt(3) > 0;
              if (!plant.filtering || random.nextBoolean()) {
                ModelsAndPilots.addModels(plant, random);
              }
              ModelsAndPilots.designFilling(plant, random, counts)
                  .ifPresent(design -> compare(plant, design, random, counts));
            });

    assertThat(trials.share("guaranteed on its own")).isGreaterThan(15);
    assertThat(List.of("fixed", "planned", "passed", "filtered", "wanted not finite", "alarms"))
        .allMatch(what -> trials.share(what) > 0.05);
    assertThat(trials.share("differed")).isLessThan(0.05);
    assertThat(trials.share("judged")).isGreaterThan(trials.share("not judged"));
  }

  private static void compare(RandomPlant plant, TubeDesign design, Random random, Trials trials) {
    var probe = new EdgeRun(plant, design, 0);
    double[] far = Vectors.scaled(30, Plants.gaussian(random, plant.n));
    double edge = probe.edgeTowards(far);
    try (var c = new CompiledController(design, random.nextInt(8) == 0)) {
      var run = new TwinRun(plant, design, c, random, trials);
      boolean differed = false;
      // The dense QP of a long horizon is slow, so it is otherwise written only where it is needed.
      int judgedAnyway = plant.horizon <= 20 ? random.nextInt(15) : -1;
      for (double share : new double[] {random.nextDouble(), 0.99, 1.05, 2}) {
        run.start(probe.along(far, share * edge));
        for (int k = 0, lost = 0; k < 30 && lost < 4 && !run.differed; k++) {
          run.stir();
          run.step(k == judgedAnyway);
          lost += run.status == ControlStatus.RECOVERING ? 1 : 0;
        }
        differed |= run.differed && !run.hasFiltered;
      }
      if (plant.filtering || !plant.models.isEmpty()) {
        new ModelsAndPilots(plant, design, c, random, trials).run();
      }
      trials.countIf(true, "compared");
      trials.countIf(differed, "differed");
      trials.countIf(run.hadCostlierPlan, "costlier after the same input");
    }
  }

  static RandomPlant drawExportable(Random random) {
    RandomPlant plant = new RandomPlant(random).inRealLoop(random);
    plant = plant.loadEffect == null && random.nextBoolean() ? plant.withForecast(random) : plant;
    plant.horizon = plant.horizon == 0 ? 20 : plant.horizon;
    // Under stiffer soft limits, rounding alone changes Java's own answers.
    plant.softWeight = Math.min(plant.softWeight, 1e4);
    plant.automaticGain = random.nextInt(5) == 0;
    plant.limit = random.nextInt(8) == 0 ? random.nextInt(2, 30) : plant.limit;
    if (random.nextInt(4) == 0) {
      plant = plant.moved(Vectors.scaled(10, Plants.gaussian(random, plant.n + plant.m)));
    }
    return random.nextInt(4) == 0
        ? plant.scaled(
            random.doubles(plant.n + plant.m, -6, 6).map(power -> Math.pow(10, power)).toArray())
        : plant;
  }

  /** Runs guaranteed steps under vertices of a W, and requires the limits to hold. */
  private static void keepLimits(CompiledController c, double[] x, Box disturbance, Random random) {
    for (int k = 0; k < 25; k++) {
      assertThat(c.call("step", x)).isZero();
      assertThat(c.guaranteed && !c.exceeded).isTrue();
      SYSTEM.predict(x.clone(), c.u, x);
      Vectors.addScaled(1, Plants.vertex(random, disturbance), x);
      assertThat(Box.symmetric(10, 2, 1).contains(Vectors.concat(x, c.u), 2e-9)).isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void theSecondDisturbanceOfThePaperIsAcceptedInMidRunAndTooLargeAOneIsNot(Shape shape) {
    try (var c = new CompiledController(doubleIntegrator(shape).design())) {
      Random random = Plants.random(0);
      for (int run = 0; run < 40; run++) {
        double[] x = {-5, -2};
        c.call("init");
        keepLimits(c, x, FIRST, random);
        assertThat(c.announce(SECOND)).isZero();
        keepLimits(c, x, SECOND, random);

        assertThat(c.announce(Box.symmetric(1, 1))).isEqualTo(1);
        assertThat(c.call("step", x)).isZero();
        assertThat(c.guaranteed).isFalse();
        SYSTEM.predict(x.clone(), c.u, x);
        assertThat(c.announce(SECOND)).isZero();
        keepLimits(c, x, SECOND, random);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void anUpdateInTwoPartsLeavesTheStepsAloneUntilItCommits(Shape shape) {
    TubeMpc java = doubleIntegrator(shape).build();
    try (var c = new CompiledController(java.design())) {
      double[] x = {-5, -1};
      double[] u = {0};
      assertThat(c.call("commit")).isNegative();
      assertThat(c.call("begin", Vectors.concat(SECOND.lower(), SECOND.upper()))).isZero();
      assertThat(c.changed).isFalse();
      for (int k = 0; k < 6; k++) {
        if (k == 3) {
          assertThat(c.call("commit")).isZero();
          java.updateDisturbanceAnytime(SECOND);
        }
        assertThat(c.step(x)).isEqualTo(java.step(x, u));
        assertThat(c.u).containsExactly(u, within(1e-9));
        assertThat(c.iterations()).isEqualTo(java.iterations());
        assertThat(c.tightenedLimits())
            .containsExactly(
                java.design().margins().stream()
                    .mapToDouble(margin -> margin.bound() - margin.amount())
                    .toArray(),
                within(1e-9));
        SYSTEM.predict(x.clone(), u, x);
      }
      c.call("begin", -1, -1, 1, 1);
      assertThat(c.call("commit")).isEqualTo(1);
      c.step(x);
      assertThat(c.reason()).isEqualTo(Reason.UPDATE_REJECTED);
    }
  }

  @Test
  void pricesDoNotAddUpInTheSteadyStateOfARegulatorThatIsAFilter() {
    LinearSystem damped = LinearSystem.of(Matrices.scale(0.8, SYSTEM.a()), SYSTEM.b());
    TubeMpc java = doubleIntegrator(Shape.GROWING).system(damped).safetyFilter().build();
    double[][] prices = {{1}, {2}, {-1}};
    double[] x = {1, 0};
    double[] u = {0};
    try (var c = new CompiledController(java.design())) {
      java.setPrices(prices);
      assertThat(c.call("prices", prices)).isZero();
      for (int k = 0; k < 6; k++) {
        assertThat(c.step(x)).isEqualTo(java.step(x, u));
        assertThat(c.u).containsExactly(u, within(1e-10));
      }
    }
  }

  @Test
  void badInputChangesNoByte() {
    TubeMpcBuilder everything =
        doubleIntegrator(Shape.GROWING)
            .system(SYSTEM.withMeasuredDisturbance(SYSTEM.b(), Box.symmetric(0.1)))
            .disturbance(Box.symmetric(0.01, 0.01))
            .tracking(new double[][] {{1, 0}}, 100)
            .measurement(new double[][] {{1, 0}}, Box.symmetric(0.01));
    try (var c = new CompiledController(everything.design())) {
      c.call("step", 0.01);
      assertThat(c.changed).isTrue();
      for (String name :
          List.of(
              "step",
              "disturbance",
              "applied",
              "prepare",
              "reference",
              "preview",
              "measured",
              "estimate",
              "prices")) {
        for (double bad : new double[] {Double.NaN, Double.POSITIVE_INFINITY}) {
          assertThat(c.call(name, bad, 0, 1, 1)).as(name).isNegative();
          assertThat(c.changed).as(name).isFalse();
        }
      }
      assertThat(c.call("disturbance", 1, 0, -1, 0)).isNegative();
      assertThat(c.call("reference", 1e101)).isNegative();
      assertThat(c.guaranteed).isTrue();
      assertThat(c.announce(Box.symmetric(1e308, 1e308))).isEqualTo(1);
    }
  }

  @Test
  void aMapTheAdaptivePolicyAndNoLimitAtAllActAsInJava() {
    double[][] map = {{0.5}, {1}};
    TubeMpcBuilder mapped =
        doubleIntegrator(Shape.RIGID)
            .system(SYSTEM.withInputDelay(1))
            .disturbance(LinearImage.of(map, Box.symmetric(0.05)));
    for (TubeMpcBuilder builder :
        List.of(
            mapped,
            doubleIntegrator(Shape.RIGID).adaptive(0.25),
            doubleIntegrator(Shape.RIGID).limits(Limits.none()))) {
      TubeMpc java = builder.build();
      try (var c = new CompiledController(java.design())) {
        double[] x = {-3, 1};
        double[] u = {0};
        double[] onItsWay = {0};
        for (int k = 0; k < 30; k++) {
          if (k == 10 && builder == mapped) {
            java.updateDisturbance(
                LinearImage.of(map, Box.of(new double[] {-0.1}, new double[] {0.2})));
            assertThat(c.call("disturbance", -0.1, 0.2)).isZero();
          }
          assertThat(java.step(x, u)).isEqualTo(c.step(x));
          assertThat(c.u).containsExactly(u, within(1e-10));
          assertThat(List.of(c.guaranteed, c.exceeded))
              .containsExactly(java.guaranteed(), java.disturbanceExceeded());
          SYSTEM.predict(x.clone(), builder == mapped ? onItsWay : u, x);
          onItsWay = u.clone();
          Vectors.addScaled(0.006 * k * (k % 3 - 1), new double[] {0.5, 1}, x);
        }
      }
    }
  }
}
