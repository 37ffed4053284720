package org.tubempc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.simulator.Event;
import org.tubempc.simulator.Problem;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.SimulationResult;

/** The shipped problems and programs under a set of models. */
class UncertainProblemsTest {
  private static Problem problem(String name) {
    return Problem.read(Path.of("problems", name + ".yaml"));
  }

  private static void assertGuaranteed(Simulation simulation) {
    SimulationResult result = simulation.run();
    assertThat(
            List.of(
                result.violations(),
                result.tubeExits(),
                result.unguaranteedSteps(),
                result.exceededSteps()))
        .containsOnly(0L);
  }

  @Test
  void theCarsTubeIsUnderATenthOfAMetreOnTheStraightAndGrowsInTheBend() {
    Problem lane = problem("lane");
    TubeDesign design = lane.builder().design();
    assertThat(design.system().models()).hasSize(4);
    assertThat(design.margins().get(0).amount()).isLessThan(0.1);
    assertGuaranteed(
        lane.simulation(design)
            .runs(3)
            .listener(
                step -> {
                  if (step.index() % 10 != 0) {
                    return;
                  }
                  double tube = step.stateError(design.horizon()).boundingBox().upper(0);
                  if (step.index() < 60 || step.index() > 350) {
                    assertThat(tube).isLessThan(0.1);
                  } else if (step.index() > 220 && step.index() < 300) {
                    assertThat(tube).isGreaterThan(0.1);
                  }
                }));
  }

  /** A climb or a descent takes longer than the file's horizon of 20 steps. */
  @ParameterizedTest
  @CsvSource({"0,20", "1,20", "2,40"})
  void theQuadrotorArrivesFromFarWithAllOfBUncertainByAFifth(int axis, int horizon) {
    TubeMpcBuilder builder = problem("quadrotor").builder().shape(Shape.GROWING).horizon(horizon);
    LinearSystem exact = builder.design().system();
    List<LinearSystem> models = List.of(withThrust(exact, 0.8), withThrust(exact, 1.2));
    TubeDesign design = builder.system(exact.withModels(models)).design();
    for (double distance : new double[] {3.5, -3.5}) {
      double[] start = new double[exact.stateCount()];
      start[axis] = distance;
      assertGuaranteed(arriving(design, start));
      models.forEach(
          model -> assertGuaranteed(arriving(design, start).event(Event.trueSystem(0, model))));
    }
  }

  private static LinearSystem withThrust(LinearSystem system, double factor) {
    return LinearSystem.of(
        system.a(),
        Stream.of(system.b())
            .map(row -> Arrays.stream(row).map(entry -> factor * entry).toArray())
            .toArray(double[][]::new));
  }

  /** After 5 s it must stay within 0.1 m, which is about its tube at rest. */
  private static Simulation arriving(TubeDesign design, double[] start) {

    return Simulation.of(design)
        .initialState(start)
        .sampling(Sampling.WORST_CASE)
        .steps(120)
        .listener(
            step -> {
              for (int axis = 0; axis < 3 && step.index() >= 100; axis++) {
                assertThat(step.state()[axis]).isBetween(-0.1, 0.1);
              }
            });
  }

  @Test
  void twoModelsExplainEveryStepOfThePendulumWhichTheNominalOneDoesNot() {
    TubeDesign design = BoundedSine.design();
    assertGuaranteed(
        BoundedSine.simulation(design)
            .runs(10)
            .listener(
                step ->
                    assertThat(step.index() < 50 || Math.abs(step.state()[0]) < 0.02).isTrue()));
    TubeDesign exact = design.toBuilder().system(design.system().withModels(List.of())).design();
    assertThat(BoundedSine.simulation(exact).run().exceededSteps()).isPositive();
  }
}
