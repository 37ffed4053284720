package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tubempc.simulator.internal.cli.Main;

class LargeFilesTest {
  private static final String PLANT =
      """
      system: {A: 0.9 * eye(N), B: eye(N, 1)}
      constraints: {input: {lower: -1, upper: 1}}
      disturbance: {lower: -0.001 * ones(N, 1), upper: 0.001 * ones(N, 1)}
      cost: {Q: 1, R: 1}
      horizon: 2
      """;

  @TempDir Path folder;

  private Path plant(int states, String more) throws IOException {
    return Cli.write(folder, PLANT.replace("N", String.valueOf(states)) + more);
  }

  @ParameterizedTest
  @CsvSource({"design,2,false", "design,33,true", "rpi,2,false", "rpi,33,true"})
  void anApproximateSetIsSaidToBe(String command, int states, boolean approximate)
      throws IOException {
    Path file = plant(states, "");

    assertThat(Cli.run(command, file, "--json").json().get("approximate").booleanValue())
        .isEqualTo(approximate);
    assertThat(Cli.run(command, file).out().contains("not the smallest")).isEqualTo(approximate);
  }

  @Test
  void theTerminalSetOfALargePlantIsComputedOnRequest() throws IOException {
    Path file = plant(25, "tube: {shape: growing}");

    assertThat(Cli.run("design", file, "--json").json().get("terminal").isNull()).isTrue();
    assertThat(Cli.run("design", file, "--json", "--terminal-set").json().at("/terminal/g"))
        .isNotEmpty();
  }

  @Test
  void aNetworkTooLargeForTheHeapIsRefusedBeforeItIsDesigned()
      throws IOException, InterruptedException {
    String first = "network:\n  subsystems:\n  - &first\n    name: s0\n";
    String rest =
        IntStream.range(1, 5_000)
            .mapToObj(k -> "  - {<<: *first, name: s" + k + "}\n")
            .collect(Collectors.joining());
    Path file = Cli.write(folder, first + PLANT.replace("N", "2").indent(4) + rest);

    Process command =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "simulate",
                file.toString())
            .redirectErrorStream(true)
            .start();

    assertThat(new String(command.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains("a network of 5000 subsystems needs about", "-Xmx");
    assertThat(command.waitFor()).isEqualTo(2);
  }
}
