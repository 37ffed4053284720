package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NetworkFileTest {
  private static final String NETWORK =
      """
      network:
        subsystems:
          - &tank
            name: upper
            system: {A: 0.9, B: 1, states: [level]}
            constraints: {state: {lower: -2, upper: 2}, input: {lower: -1, upper: 1}}
            disturbance: {lower: -0.01, upper: 0.01}
            cost: {Q: 1, R: 1}
            horizon: 5
            initialState: 1.5
          - {<<: *tank, name: lower, connected: false}
        couplings:
          - {from: upper, to: lower, A: 0.1, own: -0.05}
      simulation:
        steps: 2
        events: [{step: 1, plug: lower}]
      """;

  @TempDir Path folder;

  @Test
  void theTraceFollowsTheCoupledPlantOnlyOnceItIsPlugged() throws IOException {
    Path csv = folder.resolve("out.csv");
    assertThat(Cli.run("simulate", Cli.write(folder, NETWORK), "--steps", 3, "--csv", csv).exit())
        .isZero();

    List<String> lines = Files.readAllLines(csv);
    assertThat(lines).hasSize(7).startsWith("run,step,subsystem,level,u1,z_level,w_level,status");
    assertThat(lines.get(4)).startsWith("0,1,lower,");
    double[][] rows =
        lines.stream()
            .skip(1)
            .map(
                line ->
                    Stream.of(line.split(",", -1))
                        .skip(3)
                        .limit(4)
                        .mapToDouble(Double::parseDouble)
                        .toArray())
            .toArray(double[][]::new);
    assertThat(rows[3][0]).isCloseTo(0.9 * rows[1][0] + rows[1][1] + rows[1][3], within(1e-12));
    assertThat(rows[5][0])
        .isCloseTo(0.85 * rows[3][0] + 0.1 * rows[2][0] + rows[3][1] + rows[3][3], within(1e-12));
  }

  @Test
  void designListsTheMarginsOfEachSubsystem() throws IOException {
    Path file = Cli.write(folder, NETWORK.replace("connected: false", "connected: true"));

    JsonNode lower = Cli.run("design", file, "--json").json().at("/subsystems/1");

    double loop = 0.85 + lower.at("/gain/0/0").asDouble();
    assertThat(lower.at("/margins/0/margin").asDouble())
        .isCloseTo((0.01 + 0.1 * 2) / (1 - loop), within(1e-9));
    assertThat(Cli.run("design", file).out()).contains("upper", "lower", "level <= 2");
  }

  @Test
  void aCouplingThroughAnUnlimitedStateNamesIt() throws IOException {
    Cli.run("design", Cli.write(folder, NETWORK.replace("lower: -2, ", "")))
        .assertRefused(2, "line 13", "level of upper", "needs a lower limit");
  }
}
