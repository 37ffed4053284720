package org.tubempc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.simulator.Event;
import org.tubempc.simulator.Problem;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.SimulationResult;

/** The shipped problems that have a forecast and a schedule. */
class LookingAheadProblemsTest {
  private static final double ROUNDING = 1e-7;
  private static final Problem HEAT_PUMP = Problem.read(Path.of("problems/heat-pump.yaml"));

  private static double[][] table(String name) throws IOException {
    return Files.readAllLines(Path.of("problems", name + ".csv")).stream()
        .skip(1)
        .map(
            line ->
                Stream.of(line.replace("inf", "Infinity").split(",", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray())
        .toArray(double[][]::new);
  }

  private static void assertGuaranteed(SimulationResult result) {
    assertThat(
            List.of(
                result.violations(),
                result.tubeExits(),
                result.unguaranteedSteps(),
                result.exceededSteps()))
        .containsOnly(0L);
  }

  @Test
  void theHeatPumpKeepsItsBandUnderTheWorstDisturbancesAndForecastErrors() throws IOException {
    double[][] lower = table("heat-pump-lower");
    double[][] upper = table("heat-pump-upper");

    assertGuaranteed(
        HEAT_PUMP
            .simulation()
            .runs(3)
            .sampling(Sampling.WORST_CASE)
            .listener(
                step ->
                    assertThat(step.state()[0])
                        .isBetween(
                            lower[step.index()][0] - ROUNDING, upper[step.index()][0] + ROUNDING))
            .run());
  }

  @Test
  void withoutThemItsBillIsNearTheLeastThatPerfectKnowledgeAllows() throws IOException {
    TubeDesign design = HEAT_PUMP.builder().design();
    double[] end = new double[2];

    SimulationResult result =
        HEAT_PUMP
            .simulation(design)
            .event(Event.trueDisturbance(0, Box.symmetric(0, 0)))
            .event(Event.trueForecastError(0, Box.symmetric(0, 0)))
            .listener(step -> System.arraycopy(step.nextState(), 0, end, 0, 2))
            .run();

    assertGuaranteed(result);
    double least = leastBill(design.system(), result.steps(), end);
    assertThat(result.meanBill()).isBetween(least, 1.05 * least);
  }

  /**
   * Minimises the bill over all inputs that keep the band and leave both states at least as warm.
   */
  private static double leastBill(LinearSystem house, int steps, double[] end) throws IOException {
    double[][] weather = table("heat-pump-weather");
    double[][] prices = table("heat-pump-prices");
    double[][] lower = table("heat-pump-lower");
    double[][] upper = table("heat-pump-upper");
    // Each state is the one of the unheated house, plus the inputs times the impulse response.
    double[][] unheated = new double[steps + 1][2];
    double[][] impulse = new double[steps + 1][2];
    unheated[0] = HEAT_PUMP.initialState();
    var lp = new ExpressionsBasedModel();
    Variable[] power = new Variable[steps];
    for (int k = 0; k < steps; k++) {
      house.predict(unheated[k], new double[1], weather[k], unheated[k + 1]);
      house.predict(impulse[k], new double[] {k == 0 ? 1 : 0}, new double[2], impulse[k + 1]);
      power[k] = lp.addVariable().lower(0).upper(3).weight(prices[k][0]);
    }
    for (int k = 1; k <= steps; k++) {
      heating(lp, power, impulse, k, 0)
          .lower(lower[k][0] - unheated[k][0])
          .upper(upper[k][0] - unheated[k][0]);
    }
    for (int state = 0; state < 2; state++) {
      heating(lp, power, impulse, steps, state).lower(end[state] - unheated[steps][state]);
    }
    Optimisation.Result best = lp.minimise();
    assertThat(best.getState().isOptimal()).isTrue();
    return best.getValue();
  }

  private static Expression heating(
      ExpressionsBasedModel lp, Variable[] power, double[][] impulse, int step, int state) {
    Expression sum = lp.addExpression();
    for (int k = 0; k < step; k++) {
      sum.set(power[k], impulse[step - k][state]);
    }
    return sum;
  }

  @Test
  void theCarIsPastTheRoadWorksInTimeAndTakesTheBendWithinATenthOfAMetre() throws IOException {
    double[][] works = table("lane-works");
    double[] furthestInBend = {0};
    int[] besideWorks = {0};

    assertGuaranteed(
        Problem.read(Path.of("problems/lane.yaml"))
            .simulation()
            .runs(5)
            .listener(
                step -> {
                  double offset = step.state()[0];
                  assertThat(offset)
                      .isGreaterThan(works[Math.min(step.index(), works.length - 1)][0] - ROUNDING);
                  besideWorks[0] += offset >= 0.35 - ROUNDING ? 1 : 0;
                  if (step.index() >= 200) {
                    furthestInBend[0] = Math.max(furthestInBend[0], Math.abs(offset));
                  }
                })
            .run());
    assertThat(besideWorks[0]).isPositive();
    assertThat(furthestInBend[0]).isLessThan(0.1);
  }
}
