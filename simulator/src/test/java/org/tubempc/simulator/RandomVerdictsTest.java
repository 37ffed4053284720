package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.sets.Box;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.event.Signal;
import org.tubempc.simulator.internal.run.Count;
import org.tubempc.simulator.internal.run.Scenario;
import org.tubempc.simulator.internal.run.ScenarioResult;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;

/**
 * The simulator's verdicts on random plants of one input, in odd units and with random features.
 */
class RandomVerdictsTest {
  private static final int PLANTS = Integer.getInteger("tubempc.plants", 60);

  @Test
  void roundingIsNoTubeExit() {
    int simulated = 0;
    for (int seed = 0; seed < PLANTS; seed++) {
      var drawn = new Drawn(seed);
      drawn.builder.inputLimits(Box.of(new double[] {0}, new double[] {drawn.inputUnit}));
      drawn.builder.disturbance(Box.symmetric(new double[drawn.n])).automaticHorizon();
      double[] start = Vectors.scaled(5 * drawn.stateUnit, drawn.vector(drawn.n));
      ScenarioResult result;
      try {
        result = drawn.scenario(drawn.random.nextGaussian()).initialState(start).steps(60).run();
      } catch (NoSolutionException noPlan) {
        continue;
      }
      assertThat(result.count(Count.TUBE_EXITS)).as("seed " + seed).isZero();
      simulated++;
    }
    assertThat(simulated).isGreaterThan(PLANTS / 2);
  }

  /**
   * The steady states lie on a line, so a far reference ends at the limit that its gain points to.
   */
  @Test
  void theLimitThatHoldsATargetIsNamed() {
    int simulated = 0;
    for (int seed = 0; seed < PLANTS; seed++) {
      var drawn = new Drawn(seed);
      LinearSystem system =
          drawn.system.withMeasuredDisturbance(
              Matrices.scale(0.05 * drawn.stateUnit, drawn.matrix(drawn.n, 1)),
              Box.of(new double[] {-0.5}, new double[] {1}));
      double[] middle = Vectors.scaled(0.02 * drawn.stateUnit, drawn.vector(drawn.n));
      double[] radius = Vectors.filled(drawn.n, 0.01 * drawn.stateUnit);
      drawn
          .builder
          .system(system)
          .inputLimits(Box.of(new double[] {-drawn.inputUnit}, new double[] {2 * drawn.inputUnit}))
          .disturbance(Box.of(Vectors.minus(middle, radius), Vectors.plus(middle, radius)))
          .horizon(20);
      double side = drawn.random.nextBoolean() ? 1 : -1;
      Scenario scenario;
      try {
        scenario = drawn.scenario(1e3 * side);
      } catch (NoSolutionException noDesign) {
        continue;
      }
      scenario.event(
          new ScheduledChange(0, new Signal.NewMeasured(new double[] {side < 0 ? 1 : -0.5})));

      ScenarioResult result = scenario.startAnywhere().steps(1).run();

      if (result.keptGuarantee()) {
        String limit = side * drawn.steadyGain() > 0 ? "u1 <=" : "u1 >=";
        assertThat(result.first(Count.UNREACHABLE_STEPS).orElseThrow().reason().get())
            .as("seed " + seed)
            .startsWith("the target is held by " + limit)
            .contains("feed-forward")
            .doesNotContain("and by");
        simulated++;
      }
    }
    assertThat(simulated).isGreaterThan(PLANTS / 2);
  }

  @Test
  void noMixtureOfTheModelsIsATubeExitOrAnExcess() {
    int simulated = 0;
    for (int seed = 0; seed < PLANTS; seed++) {
      var drawn = new Drawn(seed);
      ScenarioResult result;
      try {
        result =
            drawn
                .withModels()
                .scenario(drawn.random.nextGaussian())
                .sampling(List.of(BuiltInSampling.values()).get(seed % 3))
                .steps(30)
                .run();
      } catch (NoSolutionException noDesign) {
        continue;
      }
      assertThat(
              Stream.of(
                      Count.TUBE_EXITS,
                      Count.EXCEEDED_STEPS,
                      Count.VIOLATIONS,
                      Count.UNGUARANTEED_STEPS)
                  .map(result::count))
          .as("seed " + seed)
          .containsOnly(0L);
      simulated++;
    }
    assertThat(simulated).isGreaterThan(PLANTS / 2);
  }

  @Test
  void theLimitThatHoldsATargetIsNamedUnderModelsToo() {
    int simulated = 0;
    for (int seed = 0; seed < PLANTS; seed++) {
      ScenarioResult result;
      try {
        result = new Drawn(seed).withModels().scenario(1e3).steps(1).run();
      } catch (NoSolutionException noDesign) {
        continue;
      }
      assertThat(result.first(Count.UNREACHABLE_STEPS).orElseThrow().reason().get())
          .as("seed " + seed)
          .startsWith("the target is held by ");
      simulated++;
    }
    assertThat(simulated).isGreaterThan(PLANTS / 2);
  }

  /** A stable plant whose first state is tracked. */
  private static final class Drawn {
    final Random random;
    final int n;
    final double stateUnit;
    final double inputUnit;
    final LinearSystem system;
    final TubeMpcBuilder builder;

    Drawn(int seed) {
      random = new Random(new Random(seed).nextLong());
      n = 1 + random.nextInt(3);
      stateUnit = Math.pow(10, random.nextInt(7) - 3);
      inputUnit = Math.pow(10, random.nextInt(7) - 3);
      system =
          LinearSystem.of(
                  Matrices.scale(0.9 / n, matrix(n, n)),
                  Matrices.scale(stateUnit / inputUnit, matrix(n, 1)))
              .withInputDelay(Math.max(0, random.nextInt(5) - 2));
      double perState = 1 / (stateUnit * stateUnit);
      double perInput = 1 / (inputUnit * inputUnit);
      double[][] first = {Vectors.axis(n, 0, 1)};
      builder =
          TubeMpc.builder(system).cost(perState, 0.1 * perInput).tracking(first, 100 * perState);
      if (random.nextBoolean()) {
        builder.inputRateCost(0.1 * perInput);
      }
      if (random.nextBoolean()) {
        builder.offsetFree();
      }
      if (random.nextInt(3) == 0) {
        builder.shape(Shape.GROWING);
      }
      if (random.nextInt(3) == 0) {
        builder.gain(new double[1][n]);
      }
      if (random.nextInt(3) == 0) {
        builder.measurement(first, Box.symmetric(0));
      }
    }

    /** Adds some models, limits on everything, and a W that may be flat or a point. */
    Drawn withModels() {
      int kind = random.nextInt(3);
      double[][] e = Matrices.scale(0.05 * stateUnit, matrix(n, 1));
      Box range = Box.of(new double[] {-0.5}, new double[] {1});
      LinearSystem nominal =
          kind == 0
              ? system
              : kind == 1
                  ? system.withMeasuredDisturbance(e, range)
                  : system.withForecast(e, range);
      int count = 1 + random.nextInt(4);
      builder
          .system(nominal.withModels(Stream.generate(() -> nearby(nominal)).limit(count).toList()))
          .stateLimits(Box.symmetric(Vectors.filled(n, 3 * stateUnit)))
          .inputLimits(Box.of(new double[] {-inputUnit}, new double[] {2 * inputUnit}))
          .disturbance(
              Box.symmetric(
                  DoubleStream.generate(() -> 0.01 * stateUnit * random.nextInt(2))
                      .limit(n)
                      .toArray()))
          .horizon(15);
      if (random.nextInt(3) == 0) {
        builder.inputRateLimits(Box.symmetric(0.3 * inputUnit));
      }
      if (random.nextBoolean()) {
        builder.shape(Shape.GROWING);
      }
      return this;
    }

    private LinearSystem nearby(LinearSystem nominal) {
      LinearSystem model =
          LinearSystem.of(
                  Matrices.plus(
                      nominal.a(), Matrices.scale(0.02 / n * random.nextInt(2), matrix(n, n))),
                  Matrices.scale(1 + 0.1 * vector(1)[0], nominal.b()))
              .withOffset(Vectors.scaled(0.01 * stateUnit * random.nextInt(2), vector(n)));
      return nominal
          .e()
          .filter(any -> random.nextInt(4) == 0)
          .map(e -> model.withForecast(Matrices.scale(1.2, e), Box.symmetric(0)))
          .orElse(model);
    }

    double[] vector(int length) {
      return DoubleStream.generate(() -> 2 * random.nextDouble() - 1).limit(length).toArray();
    }

    double[][] matrix(int rows, int columns) {
      return Stream.generate(() -> vector(columns)).limit(rows).toArray(double[][]::new);
    }

    Scenario scenario(double reference) {
      TubeDesign design = builder.design();
      var signal = new Signal.NewReference(new double[] {reference * stateUnit});
      return new Scenario(design).threads(1).event(new ScheduledChange(0, signal));
    }

    /** Returns the tracked state after a long step of the input. */
    double steadyGain() {
      double[] state = new double[n];
      for (int step = 0; step < 300; step++) {
        system.predict(state.clone(), new double[] {1}, state);
      }
      return state[0];
    }
  }
}
