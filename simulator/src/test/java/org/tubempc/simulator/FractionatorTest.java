package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URISyntaxException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** A plant of 30 states, most of them dead times, whose tube is flat and whose R is zero. */
class FractionatorTest {
  @Test
  void withoutABudgetEveryStepIsOptimal() throws URISyntaxException {
    Path file = Path.of(getClass().getResource("/faults/fractionator.yaml").toURI());
    SimulationResult result = Problem.read(file).simulation().run();

    assertThat(result.steps()).isEqualTo(300);
    assertThat(result.fallbackSteps()).isZero();
    assertThat(result.unguaranteedSteps()).isZero();
    assertThat(result.violations()).isZero();
  }
}
