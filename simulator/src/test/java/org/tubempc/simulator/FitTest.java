package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.simulator.log.Log;
import org.tubempc.simulator.log.LogFit;

/** The command {@code fit}, with and without a model. */
class FitTest {
  private static final List<String> HEADINGS = List.of("Time (s)", "Valve (%)", "Level: top (cm)");

  @TempDir Path folder;

  /** A tank with h+ = 0.9 h + 0.05 u + 3, whose u acts after a delay. */
  private static double[][] tank(int rows, int delay) {
    var random = new Random(1);
    double[][] log = new double[rows][];
    double h = 50;
    for (int k = 0; k < rows; k++) {
      double u = k % 13 == 0 ? random.nextInt(101) : log[k - 1][1];
      log[k] =
          new double[] {0.5 * k, u, Math.rint(1e3 * (h + random.nextDouble(-0.05, 0.05))) / 1e3};
      h = 0.9 * h + 0.05 * log[Math.max(0, k - delay)][1] + 3 + random.nextDouble(-0.01, 0.01);
    }
    return log;
  }

  private Path log(List<String> headings, double[][] rows) throws IOException {
    return LoggedRun.write(folder.resolve("log.csv"), headings, rows);
  }

  private Cli fit(Path log, String target, Object... more) {
    Object[] command = {"fit", log, "--to", folder.resolve(target), "--json"};
    return Cli.run(Stream.concat(Stream.of(command), Stream.of(more)).toArray());
  }

  private JsonNode fitTank(double[][] rows) throws IOException {
    return fit(
            log(HEADINGS, rows),
            "tank.yaml",
            "--inputs",
            2,
            "--outputs",
            3,
            "--order",
            1,
            "--delay",
            0,
            "--force")
        .json();
  }

  private void assertRunsAndPasses(String name, Path log) {
    Path file = folder.resolve(name);
    assertThat(
            Cli.run("simulate", file, "--steps", 10, "--json")
                .json()
                .get("unguaranteedSteps")
                .asInt())
        .isZero();
    assertThat(Cli.run("check", file, log, "--json").json().get("scale").asDouble())
        .isBetween(0.1, 1.0);
  }

  @Test
  void itFindsTheOrderTheDelayAndThePlant() throws IOException {
    double[][] rows = tank(300, 4);
    Path log = log(HEADINGS, rows);

    JsonNode result = fit(log, "tank.yaml", "--inputs", "Valve", "--outputs", "Level: top").json();

    assertThat(result.get("order").asInt()).isEqualTo(1);
    assertThat(result.get("inputDelay").asInt()).isEqualTo(4);
    assertThat(result.get("sampleTime").asDouble()).isEqualTo(0.5);
    assertThat(result.at("/heldOut/lastRow").asInt()).isEqualTo(301);
    assertThat(result.at("/prediction/rms/0").asDouble()).isBetween(0.025, 0.05);
    assertThat(result.get("warnings")).isEmpty();
    Problem problem = Problem.read(folder.resolve("tank.yaml"));
    LinearSystem system = problem.builder().design().system();
    assertThat(system.a()[0][0]).isCloseTo(0.9, within(0.002));
    assertThat(system.b()[0][0]).isCloseTo(0.05, within(0.001));
    assertThat(problem.initialState()[0]).isCloseTo(rows[299][2], within(0.15));
    assertRunsAndPasses("tank.yaml", log);
  }

  @Test
  void anotherSpellingGivesTheSameProblem() throws IOException {
    double[][] rows = tank(150, 0);
    fit(log(HEADINGS, rows), "a.json", "--inputs", 2, "--outputs", 3).json();
    var text = new StringBuilder("Rig 2\r\nWhen;State;Valve (%);Level: top (cm)\r\n");
    for (int k = 0; k < rows.length; k++) {
      String time =
          LocalTime.of(23, 59)
              .plusNanos(500_000_000L * k)
              .format(DateTimeFormatter.ofPattern("HH:mm:ss.SSS", Locale.ROOT));
      text.append(
          String.join(";", time, "ok", "" + rows[k][1], rows[k][2] + "\r\n")
              .replace('.', ',')
              .repeat(k == 7 ? 2 : 1));
    }
    Path other = Files.writeString(folder.resolve("log.csv"), text, StandardCharsets.UTF_16);

    fit(other, "b.json", "--inputs", 3, "--outputs", 4).json();

    assertThat(Cli.parse(Files.readString(folder.resolve("b.json")).replace("When", "Time (s)")))
        .isEqualTo(Cli.parse(Files.readString(folder.resolve("a.json"))));
    assertRunsAndPasses("b.json", other);
  }

  /**
   * The log ends at its highest level, and has a load, two sensors for one state, and no headings.
   */
  @Test
  void anAwkwardLogStillGivesAFileThatRuns() throws IOException {
    var random = new Random(2);
    double[][] rows = new double[200][];
    double x = 0;
    for (int k = 0; k < rows.length; k++) {
      double u = k > 170 ? 1 : k / 9 % 2;
      double d = k > 170 ? 11 : 10 + Math.sin(0.11 * k);
      rows[k] =
          new double[] {
            u, d, 5 + x + 0.01 * random.nextGaussian(), 300 - 2 * x + 0.01 * random.nextGaussian()
          };
      x = 0.8 * x + u + 0.1 * (d - 10);
    }
    Path log = log(List.of(), rows);

    JsonNode result =
        fit(log, "plant.yaml", "--inputs", 1, "--measured", 2, "--outputs", "3,4").json();

    assertThat(result.get("order").asInt()).isEqualTo(1);
    assertThat(result.at("/prediction/largest/1").asDouble()).isLessThan(0.05);
    assertRunsAndPasses("plant.yaml", log);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1.1})
  void aPlantThatDoesNotSettleIsFoundFromItsClosedLoop(double pole) throws IOException {
    var random = new Random(3);
    double[][] rows = new double[400][];
    double x = 0;
    for (int k = 0; k < rows.length; k++) {
      double y = x + random.nextDouble(-0.01, 0.01);
      rows[k] = new double[] {-0.4 * y + random.nextDouble(-1, 1), y};
      x = pole * x + rows[k][0] + random.nextDouble(-0.02, 0.02);
    }

    LogFit fit =
        LogFit.builder(Log.of(List.of("u", "y"), rows).withInputs("u").withOutputs("y")).fit();

    assertThat(Decompositions.spectralRadius(fit.problem().builder().design().system().a()))
        .isCloseTo(pole, within(0.005));
    assertThat(Cli.parse(fit.toJson()).at("/margins/0").asDouble()).isBetween(0.03, 0.5);
  }

  @ParameterizedTest
  @ValueSource(doubles = {4, -9999})
  void outliersThatSetTheSizeAreNamed(double spike) throws IOException {
    double[][] rows = tank(300, 0);
    rows[60][2] += spike;
    rows[250][2] -= 3;

    JsonNode result = fitTank(rows);

    assertThat(result.get("outlierRows").toString()).isEqualTo("[62,252]");
    assertThat(result.get("warnings").toString()).contains("outliers", "rows 62, 252");
    assertThat(Cli.run("check", folder.resolve("tank.yaml"), folder.resolve("log.csv")).exit())
        .isZero();
  }

  @Test
  void aChangeInTheHeldOutRowsShowsInTheirFigures() throws IOException {
    double[][] rows = tank(300, 0);
    IntStream.range(210, 300).forEach(k -> rows[k][2] += (k - 210) / 45.0);

    JsonNode result = fitTank(rows);

    assertThat(result.at("/prediction/largest/0").asDouble()).isCloseTo(2, within(0.1));
    assertThat(result.at("/heldOut/scale").asDouble()).isGreaterThan(5);
    assertThat(result.get("warnings").toString()).contains("held-out rows needed");
  }

  @Test
  void aLogThatSaysLittleGetsAWarningOrARefusal() throws IOException {
    assertThat(fitTank(tank(60, 0)).get("warnings").toString()).contains("too short");

    double[][] noise = tank(200, 0);
    var random = new Random(4);
    Stream.of(noise).forEach(row -> row[2] = 50 + random.nextDouble());
    assertThat(fitTank(noise).get("warnings").toString()).contains("too quiet");

    double[][] spare =
        Stream.of(tank(150, 0))
            .map(row -> Vectors.concat(row, new double[] {7}))
            .toArray(double[][]::new);
    Path log = log(List.of("t", "a", "y", "b"), spare);
    assertThat(fit(log, "spare.yaml", "--inputs", "a,b", "--outputs", "y").err())
        .contains("warning: b never moves");
    assertRunsAndPasses("spare.yaml", log);

    fit(log, "none.yaml", "--inputs", "b", "--outputs", "y").assertRefused(2, "b never moves");
    fit(log(HEADINGS, tank(15, 0)), "none.yaml", "--inputs", 2, "--outputs", 3)
        .assertRefused(2, "too short");
    assertThat(folder.resolve("none.yaml")).doesNotExist();
  }

  @Test
  void noFileIsOverwrittenUnasked() throws IOException {
    Path log = log(HEADINGS, tank(100, 0));
    Path mine = Files.writeString(folder.resolve("mine.yaml"), "mine");

    fit(log, "mine.yaml", "--inputs", 2, "--outputs", 3)
        .assertRefused(2, "exists already", "--force");
    fit(log, "log.csv", "--inputs", 2, "--outputs", 3, "--force").assertRefused(2, "already read");
    assertThat(mine).hasContent("mine");
  }

  @Test
  void aGivenPlantKeepsAllButItsSetsHoweverItIsWritten() throws IOException {
    Files.writeString(folder.resolve("B.csv"), "0.5\n1\n");
    Path model =
        Cli.write(
            folder,
            Cli.plantWith(
                "[[1, 1], [0, 1]]",
                "[1 1\n      0 1]",
                "[[0.5], [1]]",
                "{file: B.csv}",
                "Q: 1",
                "Q: [2, 0; 0, 3]",
                "{lower: [-1], upper: [1]}",
                "\n    F:\n      - 1\n      - -1\n    g:\n      - 1 1",
                "disturbance",
                "Disturbance",
                "lower: [-10,",
                "lower: [null,"));
    Path trace = folder.resolve("trace.csv");
    Cli.run("simulate", model, "--runs", 10, "--sampling", "vertex", "--csv", trace, "--json")
        .json();
    Files.createDirectory(folder.resolve("out"));
    TubeDesign before = Problem.read(model).builder().design();

    for (String name : List.of("out/sets.yaml", "out/sets.json")) {
      fit(trace, name, "--model", model).json();

      Problem problem = Problem.read(folder.resolve(name));
      TubeDesign after = problem.builder().design();
      assertThat(after.disturbance().boundingBox().upper())
          .containsExactly(new double[] {0.12, 0.12}, within(2e-4));
      assertThat(after.system().a()).isDeepEqualTo(before.system().a());
      assertThat(after.system().b()).isDeepEqualTo(before.system().b());
      assertThat(after.stateWeight()).isDeepEqualTo(before.stateWeight());
      assertThat(after.limits().toString()).isEqualTo(before.limits().toString());
      assertThat(problem.initialState()).containsExactly(-5, -2);
    }
  }

  /** The model leaves out the offset of 3, which W must then hold. */
  @ParameterizedTest
  @ValueSource(strings = {"", "measurement: {C: 1}"})
  void aBarePlantGetsAllThatItNeedsToRun(String measurement) throws IOException {
    Path log = log(HEADINGS, tank(300, 0));
    Path model = Cli.write(folder, "system: {A: 0.9, B: 0.05}\n" + measurement);

    JsonNode result = fit(log, "sets.yaml", "--model", model, "--inputs", 2, "--outputs", 3).json();

    assertThat(result.at("/disturbance/lower/0").asDouble()).isBetween(2.85, 2.995);
    assertThat(result.at("/disturbance/upper/0").asDouble()).isBetween(3.005, 3.15);
    assertRunsAndPasses("sets.yaml", log);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "measurement: {C: 1}"})
  void whatASetOfModelsExplainsIsNotPutIntoW(String measurement) throws IOException {
    Path log = log(HEADINGS, tank(300, 0));
    String system = "system: {A: 0.9, B: 0.045, offset: [3], models: [{B: 0.039}, {B: 0.051}]}\n";

    JsonNode result =
        fit(
                log,
                "sets.yaml",
                "--model",
                Cli.write(folder, system + measurement),
                "--inputs",
                2,
                "--outputs",
                3)
            .json();

    // The nominal model alone is off by up to 0.5.
    assertThat(result.at("/disturbance/upper/0").asDouble()).isLessThan(0.12);
    assertRunsAndPasses("sets.yaml", log);
  }
}
