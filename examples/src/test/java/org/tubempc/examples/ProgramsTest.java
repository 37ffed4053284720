package org.tubempc.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.tubempc.rpi.Normals;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.rpi.RpiSet;
import org.tubempc.rpi.RpiSolver;
import org.tubempc.simulator.SimulationResult;

class ProgramsTest {
  @Test
  void theNonlinearPendulumStaysWithinItsW() {
    SimulationResult result = Pendulum.simulate(20);

    assertThat(result.keptGuarantee()).isTrue();
    assertThat(result.exceededSteps()).isZero();
  }

  @Test
  void theRelinearisedPendulumSwingsUpAtItsRateLimit() {
    Relinearised.Outcome outcome = Relinearised.swingUp(line -> {});

    assertThat(outcome.lastAngle()).isCloseTo(Math.PI, within(0.01));
    assertThat(outcome.fastestRate()).isBetween(1.9, 2.0);
    assertThat(outcome.guaranteedSteps()).isEqualTo(100);
    assertThat(outcome.exceededSteps()).isZero();
  }

  @Test
  void aShortPartOfTheLongSoakBreaksNoGuarantee() {
    LongSoak.Totals totals = LongSoak.run(Path.of("problems"), 2e5, line -> {});

    assertThat(totals.broken()).isZero();
    assertThat(totals.guaranteed()).isGreaterThan(180_000);
    assertThat(totals.fallbacks()).isGreaterThan(1_000);
  }

  @Test
  void aShortSoakFindsNoDrift() {
    Soak.Findings found = Soak.run(200_000);

    assertThat(found.accepted()).isEqualTo(200);
    assertThat(found.failedSteps()).isZero();
    assertThat(found.inputDrift()).isLessThan(1e-9);
    assertThat(found.tubeDrift()).isLessThan(1e-9);
  }

  @Test
  void aBackEndIsFoundByNameAndGivesTheSameSet() {
    RpiSolver.Builder solver =
        RpiSolver.builder(DoubleIntegrator.loop(1)).normals(Normals.polygon(12));
    double[] own = solver.build().solve(DoubleIntegrator.SECOND_W).set().offsets();

    RpiSet set =
        solver
            .method(RpiMethod.ONE_STEP_LP)
            .lpBackend("commons-math")
            .build()
            .solve(DoubleIntegrator.SECOND_W)
            .set();

    assertThat(set.offsets()).containsExactly(own, within(1e-9));
  }

  @Test
  void aPlugInSuppliesTheTubesThroughAChangeOfW() {
    SimulationResult result = OwnTube.simulate(50);

    assertThat(result.events().get(0).accepted()).isTrue();
    assertThat(result.keptGuarantee()).isTrue();
  }

  @Test
  void thePaperHasItsFiguresAndItsCounts() {
    var paper = new Paper(0);

    assertThat(paper.reproduce())
        .contains(
            "Figure 1a: K = [-0.4345 -1.0285]",
            "Figure 1b: K = [-0.0796 -0.4068]",
            "Figure 2",
            "Table 1");
    assertThat(paper.table().stream().map(row -> String.join("|", row.subList(1, 6))))
        .contains(
            "r = 6|iterative|198|0|33",
            "r = 172|iterative|11868|0|69",
            "epsilon, r = 48|epsilon|0|11|",
            "epsilon, r = 172|epsilon|0|42|");
  }
}
