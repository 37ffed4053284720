package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.simulator.internal.cli.Console;
import org.tubempc.simulator.internal.cli.Main;
import org.yaml.snakeyaml.Yaml;

class CommandsTest {
  @TempDir Path folder;

  private Path file(String... changes) throws IOException {
    return Cli.write(folder, Cli.plantWith(changes));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "one-step-lp"})
  void rpiKeepsGivenNormalsAndFindsTheSet(String method) throws IOException {
    // Each axis is on its own, so q = h_W / (1 - a).
    Path file =
        Cli.write(
            folder,
            """
        system: {A: [[0.5, 0], [0, 0.75]]}
        disturbance: {lower: [-1, -2], upper: [3, 1]}
        tube: {normals: {rows: [[0, -2], [1, 0], [0, 1], [-1, 0]]}}
        """);

    JsonNode set = Cli.run("rpi", file, "--json", "--method", method).json();

    assertThat(set.get("P").toString()).isEqualTo("[[0.0,-2.0],[1.0,0.0],[0.0,1.0],[-1.0,0.0]]");
    assertThat(new ObjectMapper().convertValue(set.get("q"), double[].class))
        .containsExactly(new double[] {16, 6, 4, 2}, within(1e-9));
    assertThat(set.get("method").asText()).isEqualTo(method);
    assertThat(set.get("gap").asDouble()).isLessThan(1e-8);
  }

  @Test
  void theBaselinesReportTheirCounts() throws IOException {
    Path file = file("polygon: 48", "polygon: 6");

    JsonNode epsilon = Cli.run("rpi", file, "--json", "--method", "epsilon").json();
    assertThat(epsilon.get("s").asInt()).isEqualTo(12);
    assertThat(epsilon.get("P")).hasSize(48);
    assertThat(epsilon.get("alpha").asDouble()).isBetween(0.0, 1e-3);
    assertThat(
            Cli.run("rpi", file, "--json", "--method", "iterative")
                .json()
                .get("iterations")
                .asInt())
        .isEqualTo(33);
    assertThat(Cli.run("rpi", file, "--method", "iterative").out())
        .contains("invariant only to its tolerance");
  }

  @Test
  void theMethodFlagOverridesTheSolverOfTheFile() throws IOException {
    Path file =
        file("horizon: 12", "horizon: 12\nsolver: {lp: ojalgo}", "polygon: 48", "polygon: 6");

    assertThat(Cli.run("rpi", file, "--json").json().get("method").asText())
        .isEqualTo("one-step-lp");
    assertThat(Cli.run("rpi", file, "--json", "--method", "auto").json().get("method").asText())
        .isEqualTo("auto");
  }

  @Test
  void designPrintsTheTightenedLimits() throws IOException {
    JsonNode design = Cli.run("design", file(), "--json").json();

    assertThat(design.fieldNames())
        .toIterable()
        .contains("P", "q", "method", "gain", "gap", "tightened", "terminal", "terminalCost");
    assertThat(design.at("/gain/0/0").asDouble()).isCloseTo(-0.4344832432759556, within(1e-12));
    // The exact margins of x1 and u are 0.35313 and 0.22978, by SciPy.
    assertThat(10 - design.at("/tightened/state/g/0").asDouble()).isBetween(0.35313, 0.3567);
    assertThat(1 - design.at("/tightened/input/g/0").asDouble()).isBetween(0.22978, 0.2321);
  }

  @Test
  void aRowLimitThatStopsTheSearchIsReported() throws IOException {
    Cli result = Cli.run("rpi", file("polygon: 48", "tolerance: 1e-6, maxRows: 20"), "--json");

    assertThat(result.json().get("P").size()).isLessThanOrEqualTo(20);
    assertThat(result.err()).contains("limit of 20 rows", "invariant all the same");
  }

  @Test
  void flagsOverrideTheFile() throws IOException {
    JsonNode result =
        Cli.run("simulate", file(), "--json", "--runs", 3, "--steps", 7, "--sampling", "worst-case")
            .json();

    assertThat(result.get("runs").asInt()).isEqualTo(3);
    assertThat(result.get("steps").asInt()).isEqualTo(7);
    assertThat(result.fieldNames())
        .toIterable()
        .contains("violations", "tubeExits", "unguaranteedSteps", "meanCost", "events", "timing");
  }

  @Test
  void aStartWithoutAPlanNamesTheLimit() throws IOException {
    Path file =
        file(
            "R: 1",
            "R: 0.1",
            "upper: [10, 2]",
            "upper: [2, 2]",
            "0.1, -0.1], upper: [0.1, 0.1]",
            "0.2, -0.2], upper: [0.2, 0.2]",
            "horizon: 12",
            "horizon: 10",
            "[-5, -2]",
            "[-7, -2]",
            "polygon: 48",
            "tolerance: 0.01");

    Cli.run("simulate", file).assertRefused(3, "no feasible plan", "x1 >= -10");
  }

  @Test
  void validInputWithoutAnAnswerExitsWithThree() throws IOException {
    Cli.run("rpi", file("polygon: 48", "polygon: 4"))
        .assertRefused(3, "no invariant set has these 4 normals");
    Cli.run("design", file("upper: [0.1, 0.1]", "upper: [0.1, 2]"))
        .assertRefused(3, "has no room left", "would fit if scaled by");
    Cli.run("design", file("[[0.5], [1]]", "[[1], [0]]")).assertRefused(3, "cannot be stabilised");
  }

  @Test
  void aLostGuaranteeExitsWithOne() throws IOException {
    Cli result =
        Cli.run(
            "simulate",
            file(
                "steps: 20",
                "steps: 20\n  events: [{step: 5, disturbance: {lower: [-1, -1], upper: [1, 1]}}]"),
            "--json");

    assertThat(result.exit()).isEqualTo(1);
    assertThat(Cli.parse(result.out()).at("/events/0/outcome").asText()).isEqualTo("rejected");
    assertThat(Cli.parse(result.out()).get("unguaranteedSteps").asInt()).isEqualTo(15);
  }

  @Test
  void badFlagsExitWithTwo() throws IOException {
    Cli.run("simulate", file(), "--runs", 0).assertRefused(2, "--runs", "at least 1");
    Cli.run("simulate", file(), "--sampling", "gauss")
        .assertRefused(2, "uniform, vertex, worst-case");
    Cli.run("design", file(), "--qp-backend", "none").assertRefused(2, "active-set, ojalgo");
    Cli.run("rpi", file(), "--method", "auto", "--epsilon", 0.1).assertRefused(2, "--epsilon");
    Cli.run("rpi", folder.resolve("absent.yaml")).assertRefused(2, "absent.yaml", "no such file");
    assertThat(Cli.run().exit()).isEqualTo(2);
  }

  @Test
  void onlyDebugShowsAStackTrace() {
    assertThat(Cli.run("rpi", folder.resolve("absent.yaml"), "--debug").err()).contains("\tat ");
  }

  @Test
  void onlyATerminalGetsAProgressBar() throws IOException {
    assertThat(Cli.onTerminal("simulate", file(), "--runs", 500).err()).contains("10000/10000");
    assertThat(Cli.onTerminal("simulate", file(), "--steps", 25_001).err()).contains("25001/25001");
    assertThat(Cli.onTerminal("design", file()).err()).contains("designing, ").endsWith(" \r");
    assertThat(Cli.run("simulate", file(), "--runs", 500).err()).isEmpty();
  }

  @Test
  void helpIsACommand() {
    assertThat(Cli.run("help").out()).isEqualTo(Cli.run("--help").out()).contains("simulate");
    assertThat(Cli.run("help", "design").out()).contains("--export");
  }

  @Test
  void aCountMayHaveAnExponent() throws IOException {
    JsonNode result =
        Cli.run(
                "simulate",
                file(),
                "--runs",
                "1e1",
                "--steps",
                "2.0e1",
                "--horizon",
                "1.2e1",
                "--json")
            .json();

    assertThat(result.get("runs").asInt() * result.get("steps").asInt()).isEqualTo(200);
    Cli.run("simulate", file(), "--runs", "1.5").assertRefused(2, "--runs", "whole number");
    Cli.run("simulate", file(), "--runs", "1e10").assertRefused(2, "--runs", "beyond the limit");
  }

  @Test
  void initWritesTheSameProblemInJsonIfTheNameAsksForIt() throws IOException {
    Path json = folder.resolve("new.JSON");
    Path yaml = folder.resolve("new.yaml");
    Cli.run("init", json);
    Cli.run("init", yaml);

    ObjectNode written = (ObjectNode) Cli.parse(Files.readString(json));
    assertThat(written.remove("$schema").asText()).isEqualTo("tubempc.schema.json");
    assertThat(written)
        .isEqualTo(new ObjectMapper().valueToTree(new Yaml().load(Files.readString(yaml))));
    assertThat(Cli.run("rpi", json).exit()).isZero();
  }

  @Test
  void aResultThatCannotBePrintedIsAnError() throws IOException {
    var closed = new PrintWriter(Writer.nullWriter());
    closed.close();
    var err = new StringWriter();

    int exit =
        Main.run(
            new String[] {"design", file().toString()},
            new Console(InputStream.nullInputStream(), closed, new PrintWriter(err), false));

    assertThat(exit).isEqualTo(2);
    assertThat(err.toString()).contains("standard output: cannot be written");
  }

  @Test
  void helpListsTheFlags() {
    assertThat(Cli.run("simulate", "--help").out())
        .contains("--runs", "--csv", "--report", "--json");
  }

  @Test
  void initWritesAFileThatRunsAndNeverOverwrites() throws IOException {
    Path file = folder.resolve("new.yaml");

    assertThat(Cli.run("init", file).exit()).isZero();
    assertThat(Cli.run("simulate", file, "--json").json().get("violations").asInt()).isZero();
    assertThat(folder.resolve("tubempc.schema.json")).hasContent(Cli.run("schema").out());

    Files.writeString(file, "mine");
    Cli.run("init", file).assertRefused(2, "exists already");
    assertThat(file).hasContent("mine");
  }
}
