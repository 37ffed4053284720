package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The numbers that the report's page draws. */
class ReportTest {
  /** The page has its numbers in single precision. */
  private static final double ROUNDING = 1e-5;

  @TempDir Path folder;

  private JsonNode page;
  private JsonNode plant;

  private Cli simulate(String... changes) throws IOException {
    Path html = folder.resolve("out.html");
    Path file = Cli.write(folder, Cli.plantWith(changes));
    Cli result = Cli.run("simulate", file, "--sampling", "vertex", "--json", "--report", html);
    page = Cli.parse(Files.readString(html).split("application/json\">", -1)[1]);
    plant = page.at("/plants/0");
    return result;
  }

  @ParameterizedTest
  @CsvSource({"rigid,0", "rigid,1", "growing,0", "growing,1"})
  void theRunStaysInTheBandAndComesNearItsEdge(String shape, int delay) throws IOException {
    simulate(
        "normals: {polygon: 48}",
        "shape: " + shape,
        "  B:",
        "  inputDelay: " + delay + "\n  B:",
        "[-5, -2]",
        "[-5, 0]",
        "steps: 20",
        "steps: 200");

    int later = delay + plant.get("bandStage").asInt();
    for (int j = 0; j < 2; j++) {
      double reach = plant.at("/levels/0/tube/" + j + "/1").asDouble();
      double furthest = 0;
      for (int step = 0; step + later < 200; step++) {
        double planned = plant.get("nominal").get(step).get(j).asDouble();
        double state = plant.get("run").get(step + later).get(j).asDouble();
        furthest = Math.max(furthest, Math.abs(state - planned));
      }
      assertThat(furthest).isBetween(0.7 * reach, reach + ROUNDING);
    }
  }

  @Test
  void theTightenedLimitsFollowEachDesign() throws IOException {
    String event = "events: [{step: 9, disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}}]";
    simulate("steps: 20", event, "  B:", "  sampleTime: 0.25\n  B:");

    assertThat(page.get("sampleTime").asDouble()).isEqualTo(0.25);
    assertThat(plant.at("/levels/1/from").asInt()).isEqualTo(9);
    assertThat(plant.at("/levels/1/limits").toString())
        .isEqualTo("[[-10.0,10.0],[-2.0,2.0],[-1.0,1.0]]");
    double before = 2 - plant.at("/levels/0/tightened/1/1").asDouble();
    double after = 2 - plant.at("/levels/1/tightened/1/1").asDouble();
    assertThat(before).isCloseTo(plant.at("/levels/0/tube/1/1").asDouble(), within(ROUNDING));
    assertThat(after).isCloseTo(before / 2, within(ROUNDING));
  }

  @Test
  void everyCountedStepIsMarked() throws IOException {
    String gust = "events: [{step: 15, trueDisturbance: {lower: [0, 1.5], upper: [0, 1.5]}}]";

    JsonNode counts = Cli.parse(simulate("steps: 20", "steps: 22\n  " + gust).out());

    JsonNode marks = plant.at("/marks/first");
    assertThat(marks.at("/outside/0").asInt()).isEqualTo(15);
    assertThat(marks.get("outside")).hasSize(counts.get("tubeExits").asInt());
    assertThat(marks.get("broken")).isNotEmpty().hasSize(counts.get("violations").asInt());
    assertThat(marks.get("suboptimal"))
        .isNotEmpty()
        .hasSize(counts.get("recoveringSteps").asInt() + counts.get("fallbackSteps").asInt());
  }

  @ParameterizedTest
  @CsvSource({"0,0", "9,0", "9.99,8", "-1e6,8"})
  void aReferenceOutOfReachIsSaidToBe(double reference, int steps) throws IOException {
    Cli result =
        simulate(
            "horizon: 12",
            "horizon: 12\ntracking: {C: [1, 0], weight: 100}",
            "steps: 20",
            "steps: 20\n  events: [{step: 12, reference: [" + reference + "]}]");

    assertThat(result.json().get("unreachableSteps").asInt()).isEqualTo(steps);
    assertThat(plant.at("/marks/first/unreachable")).hasSize(steps);
    String summary = Cli.run("simulate", folder.resolve("plant.yaml")).out();
    assertThat(summary).contains(page.get("verdict").asText());
    assertThat(summary.contains("A reference could not be reached")).isEqualTo(steps > 0);
    assertThat(summary.contains("8 steps; at step 12")).isEqualTo(steps > 0);
  }
}
