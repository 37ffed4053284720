package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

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
