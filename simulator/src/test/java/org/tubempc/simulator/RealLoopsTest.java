package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.tubempc.simulator.Cli.replies;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The growing tube and what real loops need, through files, the stream and the trace. */
class RealLoopsTest {
  private static final String GROWING = "shape: growing";
  private static final String NORMALS = "normals: {polygon: 48}";
  private static final String TRACKING = "horizon: 12\ntracking: {C: [[1, 0]], weight: 100}";

  @TempDir Path folder;

  private Path file(String... changes) throws IOException {
    return Cli.write(folder, Cli.plantWith(changes));
  }

  private List<String[]> trace(Path file) throws IOException {
    Path csv = folder.resolve("out.csv");
    Cli.run("simulate", file, "--csv", csv, "--json", "--report", folder.resolve("out.html"))
        .json();
    return Files.readAllLines(csv).stream().map(line -> line.split(",", -1)).toList();
  }

  @Test
  void aGrowingTubeHasMarginsButNoPolytope() throws IOException {
    JsonNode rigid = Cli.run("design", file(), "--json").json();
    Path growing = file(NORMALS, GROWING);
    JsonNode design =
        Cli.run(
                "design",
                growing,
                "--json",
                "--export",
                folder.resolve("d.mat"),
                "--report",
                folder.resolve("d.html"))
            .json();

    assertThat(design.get("shape").asText()).isEqualTo("growing");
    assertThat(design.get("P").isNull()).isTrue();
    assertThat(design.at("/margins/0/margin").asDouble() / rigid.at("/margins/0/margin").asDouble())
        .isBetween(0.98, 1.0);
    assertThat(design.at("/terminal/g").size()).isPositive();
  }

  @Test
  void settingsOfTheOtherShapeAreErrorsAtTheirLines() throws IOException {
    Cli.run("design", file(NORMALS, NORMALS + "\n  " + GROWING))
        .assertRefused(2, "line 11", "tube.normals", "rigid tube");
    Cli.run("design", file(NORMALS, GROWING + "\n  anchor: propagated"))
        .assertRefused(2, "line 12", "tube.anchor");
    Cli.run("design", file(NORMALS, GROWING), "--lp-backend", "ojalgo")
        .assertRefused(2, "rigid tube");
  }

  @Test
  void theAuditOfAGrowingTubeSeesAnUnannouncedW() throws IOException {
    Path file =
        file(
            NORMALS,
            GROWING,
            "steps: 20",
            "steps: 20\n  trueDisturbance: {lower: [0, -0.1001], upper: [0, -0.1001]}",
            "[-5, -2]",
            "[1, 0]");

    assertThat(Cli.parse(Cli.run("simulate", file, "--json").out()).get("tubeExits").asInt())
        .isEqualTo(20);
  }

  @ParameterizedTest
  @CsvSource({"rigid,0", "growing,0", "rigid,1", "growing,2", "rigid,3", "growing,3"})
  void worstCaseRunsComeToALimitAndKeepIt(String shape, int delay) throws IOException {
    Problem problem =
        Problem.read(
            file(
                NORMALS,
                "shape: " + shape,
                "  B:",
                "  inputDelay: " + delay + "\n  B:",
                "[-5, -2]",
                "[0, 0]",
                "horizon: 12",
                TRACKING,
                "steps: 20",
                "steps: 100\n  events: [{step: 0, reference: [20]}]"));
    double[] farthest = new double[1];
    SimulationResult result =
        problem
            .simulation()
            .runs(200)
            .sampling(Sampling.WORST_CASE)
            .listener(step -> farthest[0] = Math.max(farthest[0], step.nextState()[0]))
            .run();

    assertThat(result.keptGuarantee()).isTrue();
    assertThat(result.exceededSteps()).isZero();
    assertThat(farthest[0]).isBetween(9.8, 10.0);
  }

  @Test
  void theInputsOnTheirWayAreTheInitialInput() throws IOException {
    String[] delay = {
      "  B:", "  inputDelay: 2\n  B:", "[-0.1, -0.1]", "[0, 0]", "[0.1, 0.1]", "[0, 0]"
    };
    List<String[]> rows =
        trace(
            Cli.write(
                folder,
                Cli.plantWith(delay).replace("[-5, -2]", "[0, 0]\n  initialInput: [0.25]")));

    assertThat(Stream.of(1, 2, 3).map(k -> rows.get(k)[3])).containsExactly("0.0", "0.25", "0.5");
    assertThat(Double.parseDouble(rows.get(4)[3]))
        .isCloseTo(0.5 + Double.parseDouble(rows.get(1)[4]), within(1e-15));
    Cli.run(
            "simulate",
            Cli.write(
                folder, Cli.plantWith(delay).replace("[-5, -2]", "[9.6, 1]\n  initialInput: [-1]")))
        .assertRefused(3, "already on their way", "x1 <= 10");
  }

  @Test
  void aPreviewComesFromATableAndShowsInTheTrace() throws IOException {
    Files.writeString(folder.resolve("path.csv"), "position\n0\n0\n0\n0\n0\n3\n30\n");
    List<String[]> rows =
        trace(
            file(
                "horizon: 12",
                TRACKING,
                "[-5, -2]",
                "[0, 0]",
                "steps: 20",
                "steps: 9\n  trueDisturbance: {lower: [0, 0], upper: [0, 0]}\n  events: [{step: 0, preview: {file: path.csv}}]"));

    assertThat(rows.get(0)).endsWith("status", "reference1", "target1");
    assertThat(Double.parseDouble(rows.get(5)[2]))
        .as("the output before the jump")
        .isGreaterThan(0.1);
    assertThat(rows.stream().skip(5).map(row -> row[10]))
        .containsExactly("0.0", "3.0", "30.0", "30.0", "30.0");
    assertThat(Double.parseDouble(rows.get(9)[11])).isBetween(9.0, 10.0);
  }

  @Test
  void softViolationsAreCountedAndLeaveTheExitCode() throws IOException {
    JsonNode result =
        Cli.run(
                "simulate",
                file("  input:", "  soft: {state: {lower: [-3, null]}, weight: 1e4}\n  input:"),
                "--json")
            .json();

    assertThat(result.get("softViolations").asInt()).isBetween(3, 8);
    assertThat(result.get("violations").asInt()).isZero();
    Cli.run("design", file("  input:", "  soft: {state: {lower: [-3, null]}, weight: 0}\n  input:"))
        .assertRefused(2, "constraints.soft.weight");
  }

  @Test
  void anIterationLimitHoldsFromThePreparedFirstStepOn() throws IOException {
    Path file = file("horizon: 12", "horizon: 12\nsolver: {iterationLimit: 2}");
    String step = "{\"x\": [-5, -2]}";

    assertThat(Cli.run("simulate", file, "--json").json().get("fallbackSteps").asInt())
        .isPositive();
    assertThat(replies(file, step).get(0).get("reason").asText()).contains("iteration limit");
    assertThat(replies(file, "{\"prepare\": [-5, -2]}", step).get(1).get("status").asText())
        .isEqualTo("optimal");
    assertThat(replies(file, "{\"prepare\": [-50, 0]}").get(0).get("reason").asText())
        .contains("x1 >= -10");
  }

  private static final String TANK =
      """
      system: {A: -1, B: 2, offset: 0.5, continuous: true, sampleTime: 0.5}
      measuredDisturbance: {E: 4, range: {lower: 0, upper: 1}}
      constraints: {input: {lower: -5, upper: 5}}
      disturbance: {lower: -0.01, upper: 0.01}
      cost: {Q: 1, R: 0, inputRate: 0.1}
      horizon: 5
      tracking: {C: 1, D: 0.5, weight: 100}
      """;

  @Test
  void aModelEventChangesThePlantAndIsSampledWithTheOffsetAndE() throws IOException {
    List<String[]> rows =
        trace(
            Cli.write(
                folder,
                TANK
                    + "simulation: {steps: 3, events: [{step: 1, measured: 0.9, system: {A: -2, B: 3}}]}"));
    double[] row =
        Stream.of(2, 3, 5).mapToDouble(column -> Double.parseDouble(rows.get(2)[column])).toArray();

    double decay = Math.exp(-1);
    assertThat(rows.get(0)).endsWith("d1");
    assertThat(Double.parseDouble(rows.get(3)[2]))
        .isCloseTo(
            decay * row[0] + (1 - decay) / 2 * (3 * row[1] + 0.5 + 4 * 0.9) + row[2],
            within(1e-12));
  }

  @Test
  void aWrongLineChangesNothing() throws IOException {
    Path file = Cli.write(folder, TANK);
    String[] good = {
      "{\"preview\": [[1], [2]]}",
      "{\"measured\": [0.2]}",
      "{\"system\": {\"A\": [[-2]], \"B\": [[3]]}}"
    };
    String[] bad = {
      "{\"preview\": [[1, 2], [3, 4]]}",
      "{\"preview\": [[1], [1e999]]}",
      "{\"preview\": []}",
      "{\"measured\": [1, 2]}",
      "{\"measured\": [null]}",
      "{\"system\": {\"A\": [[1, 0], [0, 1]], \"B\": [[3]]}}",
      "{\"system\": {\"A\": [[1e9]], \"B\": [[3]]}}"
    };
    String step = "{\"x\": [0.3]}";
    List<JsonNode> clean = replies(file, good[0], good[1], good[2], step);
    List<JsonNode> mixed =
        replies(
            file,
            String.join("\n", good),
            String.join("\n", bad),
            step,
            "{\"measured\": [1.1]}",
            step);

    assertThat(clean.subList(0, 3))
        .allMatch(reply -> reply.get("outcome").asText().equals("accepted"));
    assertThat(mixed.subList(3, 3 + bad.length)).allMatch(reply -> reply.has("error"));
    assertThat(mixed.get(3 + bad.length)).isEqualTo(clean.get(3));
    assertThat(clean.get(3).get("guaranteed").asBoolean()).isTrue();
    assertThat(mixed.get(5 + bad.length).get("guaranteed").asBoolean()).isFalse();
    assertThat(replies(file(), good[0], good[1]))
        .allMatch(reply -> reply.get("error").asText().contains("the file has no"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rigid", "growing"})
  void subsystemsTrackFromTheirSensorsThroughAPlugAndAnUnplug(String shape) throws IOException {
    String network =
        """
        network:
          subsystems:
            - &cart
              name: left
              system: {A: [[1, 1], [0, 1]], B: [0.5, 1], inputDelay: 1}
              measuredDisturbance: {E: [0.5, 1], range: {lower: -0.01, upper: 0.01}}
              constraints: {state: {lower: [-5, -2], upper: [5, 2]}, input: {lower: -1, upper: 1}}
              disturbance: {lower: [-0.002, -0.002], upper: [0.002, 0.002]}
              cost: {Q: 1, R: 1}
              horizon: 10
              tube: {shape: %s}
              tracking: {C: [[1, 0]], weight: 100, offsetFree: true}
              measurement: {C: [[1, 0]], noise: {lower: -0.002, upper: 0.002}}
            - {<<: *cart, name: right, connected: false, initialInput: 0.1}
          couplings:
            - {from: left, to: right, A: [[0, 0], [0.004, 0]], own: [[0, 0], [-0.004, 0]]}
            - {from: right, to: left, A: [[0, 0], [0.004, 0]], own: [[0, 0], [-0.004, 0]]}
        simulation:
          steps: 120
          runs: 10
          sampling: worst-case
          events:
            - {step: 0, subsystem: left, reference: [3], measured: [0.01]}
            - {step: 5, subsystem: right, preview: [0, 0, 0, -1, -2]}
            - {step: 8, plug: right}
            - {step: 90, unplug: right}
        """
            .formatted(shape);
    Map<String, Double> outputs = new HashMap<>();
    SimulationResult result =
        Problem.read(Cli.write(folder, network))
            .simulation()
            .listener(step -> outputs.put(step.subsystem() + step.index(), step.state()[0]))
            .run();

    assertThat(result.events()).allMatch(EventOutcome::accepted);
    assertThat(
            List.of(
                result.violations(),
                result.tubeExits(),
                result.unguaranteedSteps(),
                result.exceededSteps()))
        .containsOnly(0L);
    assertThat(outputs.get("left89")).isCloseTo(3, within(0.15));
    assertThat(outputs.get("right89")).isCloseTo(-2, within(0.15));
    assertThat(trace(Cli.write(folder, network)).get(0))
        .endsWith("xhat2", "reference1", "target1", "d1");
    Cli.run("simulate", Cli.write(folder, network.replace("subsystem: left, ", "")))
        .assertRefused(2, "needs the key 'subsystem'");
  }
}
