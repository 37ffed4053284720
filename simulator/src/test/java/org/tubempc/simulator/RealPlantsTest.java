package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The keys and flags for plants away from the origin, and for the horizon. */
class RealPlantsTest {
  private static final String ROOM =
      """
      system:
        A: [[-0.025]]
        B: [[0.00025]]
        continuous: true
        sampleTime: 1
        offset: [0.05]
        operatingPoint: {state: [21], input: [1000]}
      constraints:
        state: {lower: [19], upper: [23]}
        input: {lower: [0], upper: [5000]}
        inputRate: {lower: [-400], upper: [400]}
      disturbance: {lower: [-0.01], upper: [0.01]}
      cost: {Q: 1, R: 1.0e-6}
      horizon: auto
      """;

  @TempDir Path folder;

  @Test
  void everythingIsGivenAndReadInTheUsersUnits() throws IOException {
    Path file = Cli.write(folder, ROOM);
    JsonNode design = Cli.run("design", file, "--json").json();
    JsonNode reply = Cli.feed("{\"x\": [21]}", "control", file).json();
    Path csv = folder.resolve("run.csv");
    JsonNode result =
        Cli.run("simulate", file, "--json", "--csv", csv, "--report", folder.resolve("run.html"))
            .json();

    assertThat(design.at("/steadyState/state/0").asDouble()).isCloseTo(21, within(1e-10));
    assertThat(design.at("/steadyState/input/0").asDouble()).isCloseTo(800, within(1e-8));
    assertThat(design.at("/offset/0").asDouble())
        .isCloseTo(2 * (1 - Math.exp(-0.025)), within(1e-15));
    assertThat(design.at("/tightened/state/g/0").asDouble()).isBetween(22.5, 23.0);
    assertThat(reply.at("/u/0").asDouble()).isBetween(600.0, 1000.0);
    assertThat(Files.readAllLines(csv).get(1)).startsWith("0,0,21.0,");
    assertThat(result.get("meanCost").asDouble()).isLessThan(0.5);
    assertThat(Cli.run("design", file).out()).contains("x = (21), u = (800)", "auto, up to 1000");
  }

  @Test
  void theFlagOverridesTheHorizonAndARefusalNamesTheLeast() throws IOException {
    Path file = Cli.write(folder, Cli.plantWith("horizon: 12", "horizon: 2"));
    Cli refused = Cli.run("simulate", file);
    int least =
        Integer.parseInt(refused.err().strip().replaceAll(".*least that works is (\\d+).*", "$1"));

    refused.assertRefused(3, "horizon: auto");
    assertThat(Cli.run("simulate", file, "--horizon", least - 1).exit()).isEqualTo(3);
    assertThat(Cli.run("simulate", file, "--horizon", least).exit()).isZero();
    assertThat(Cli.run("simulate", file, "--horizon", "auto").exit()).isZero();
    assertThat(Cli.run("design", file, "--horizon", "auto", "--json").json().get("horizon").asInt())
        .isEqualTo(1000);
    assertThat(Cli.feed("{\"x\": [-5, -2]}", "control", file, "--horizon", "auto").out())
        .contains("optimal");
  }

  @Test
  void wrongValuesAreNamed() throws IOException {
    Cli.run("design", Cli.write(folder, ROOM), "--horizon", "long")
        .assertRefused(2, "--horizon", "or auto");
    Cli.run("design", Cli.write(folder, ROOM), "--horizon", "1001")
        .assertRefused(2, "--horizon", "1000");
    Cli.run("design", Cli.write(folder, ROOM.replace("auto", "automatic")))
        .assertRefused(2, "horizon", "or auto");
    Cli.run("design", Cli.write(folder, ROOM.replace("[0.05]", "[0.05, 1]")))
        .assertRefused(2, "system.offset");
    Cli.run("design", Cli.write(folder, ROOM.replace("input: [1000]", "imput: [1000]")))
        .assertRefused(2, "operatingPoint.imput");
    Cli.run("design", Cli.write(folder, ROOM + "simulation: {start: some}"))
        .assertRefused(2, "simulation.start", "any");
  }

  @Test
  void aMissingDisturbanceAndLimitsThatMissTheOriginGetAdvice() throws IOException {
    Cli.run("design", Cli.write(folder, ROOM.replace("disturbance:", "#")))
        .assertRefused(2, "disturbance: {lower: [0], upper: [0]}");
    Cli.run("design", Cli.write(folder, ROOM.replace("operatingPoint:", "#")))
        .assertRefused(3, "operatingPoint", "tracking");
  }
}
