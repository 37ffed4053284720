package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Simulations in which an event leads to new normals and new gains. */
class RedesignTest {
  @TempDir Path folder;

  @Test
  void theAuditFollowsANewObserver() throws IOException {
    String plant =
        Cli.plantWith(
            "normals: {polygon: 48}",
            "gain: auto",
            "[-0.1, -0.1]",
            "[0, 0]",
            "[0.1, 0.1]",
            "[0, 0]",
            "horizon: 12",
            "horizon: 12\nmeasurement: {C: [[1, 0]], noise: {lower: [-0.02], upper: [0.02]}}",
            "[-5, -2]",
            "[-3, 0]",
            "steps: 20",
            """
            steps: 80
              events:
                - {step: 10, disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}}
                - {step: 50, refine: true, disturbance: {lower: [-0.04, 0], upper: [0.04, 0]}}
            """);

    Cli run =
        Cli.run(
            "simulate",
            Cli.write(folder, plant),
            "--runs",
            50,
            "--sampling",
            "worst-case",
            "--json");

    JsonNode result = Cli.parse(run.out());
    assertThat(result.findValuesAsText("outcome"))
        .containsExactly("accepted", "accepted", "accepted");
    assertThat(result.at("/events/2/event").asText()).isEqualTo("refine");
    assertThat(result.at("/events/2/gap").asDouble(1)).isLessThanOrEqualTo(0.01);
    assertThat(result.get("violations").asLong()).isZero();
    assertThat(result.get("tubeExits").asLong()).isZero();
    assertThat(result.get("unguaranteedSteps").asLong()).isLessThan(50 * 10);
  }
}
