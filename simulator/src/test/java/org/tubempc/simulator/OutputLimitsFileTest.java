package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The key {@code constraints.output}. */
class OutputLimitsFileTest {
  private static final String MEASUREMENT =
      "measurement: {C: 2, noise: {lower: [-0.3], upper: [0.3]}, labels: [level]}\n";
  private static final String PLANT =
      MEASUREMENT
          + """
          system: {A: 0.9, B: 0.5}
          constraints:
            input: {lower: [-2], upper: [2]}
            output: {lower: [-4], upper: [6]}
          disturbance: {lower: [-0.02], upper: [0.02]}
          cost: {Q: 1, R: 1}
          horizon: 8
          tracking: {C: 2, weight: 100}
          simulation:
            steps: 80
            runs: 5
            events:
              - {step: 0, reference: [9]}
          """;

  @TempDir Path folder;

  @Test
  void theDesignNamesTheLimitAsItWasWritten() throws IOException {
    JsonNode design = Cli.run("design", Cli.write(folder, PLANT), "--json").json();

    assertThat(design.at("/margins/2/limit").asText()).isEqualTo("level <= 6");
    assertThat(design.at("/margins/2/kind").asText()).isEqualTo("output");
    assertThat(design.at("/tightened/output/g/0").asDouble())
        .isEqualTo(6 - design.at("/margins/2/margin").asDouble());
    assertThat(design.at("/tightened/state/g")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rigid", "growing"})
  void theWorstCaseKeepsIt(String shape) throws IOException {
    Path file = Cli.write(folder, PLANT + "tube: {shape: " + shape + "}\n");

    Cli run =
        Cli.run("simulate", file, "--sampling", "worst-case", "--report", folder.resolve("r.html"));

    assertThat(run.out()).contains("Every limit was kept", "held by level <= 6");
  }

  /** The state alone stays inside the limit, and only the reading passes it. */
  @Test
  void aReadingBeyondItIsAViolation() throws IOException {
    String event = "    - {step: 79, noise: {lower: [3], upper: [3]}}\n";

    Cli run = Cli.run("simulate", Cli.write(folder, PLANT + event), "--json");

    assertThat(Cli.parse(run.out()).get("violations").asInt()).isEqualTo(5);
  }

  @Test
  void theStreamTakesNewOnesAndKeepsThemBesideOthers() throws IOException {
    List<JsonNode> replies =
        Cli.replies(
            Cli.write(folder, PLANT),
            "{\"constraints\": {\"output\": {\"upper\": [5]}}}",
            "{\"constraints\": {\"state\": {\"lower\": [2.4]}}}");

    assertThat(replies.get(0).get("outcome").asText()).isEqualTo("accepted");
    assertThat(replies.get(1).get("outcome").asText()).isEqualTo("rejected");
  }

  @Test
  void itNeedsAMeasurement() throws IOException {
    Cli.run("design", Cli.write(folder, PLANT.replace(MEASUREMENT, "")))
        .assertRefused(2, "constraints.output", "needs the key 'measurement'");
  }
}
