package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.log.Log;
import org.tubempc.simulator.log.LogCheck;

/** The command {@code check}, against answers that are known by hand or from a dense LP. */
class CheckTest {
  private static final String SCALAR =
      """
      system: {A: 0.5, B: 1}
      constraints:
        state: {lower: [-5], upper: [5]}
        input: {lower: [-2], upper: [2]}
      disturbance: {lower: [-0.1], upper: [0.2]}
      """;
  private static final String WALK = "system: {A: [[1, 0], [0, 1]], B: [0, 0]}\ndisturbance: ";

  @TempDir Path folder;

  private Cli check(String problem, String log, Object... more) throws IOException {
    Object[] command = {
      "check",
      Cli.write(folder, problem),
      Files.writeString(folder.resolve("log.csv"), log.replace(' ', '\n'))
    };
    return Cli.run(Stream.concat(Stream.of(command), Stream.of(more)).toArray());
  }

  private JsonNode result(String problem, String log) throws IOException {
    Cli done = check(problem, log, "--json");
    assertThat(done.out()).as(done.err()).isNotEmpty();
    JsonNode json = Cli.parse(done.out());
    assertThat(done.exit())
        .isEqualTo(json.get("scale").asDouble(2) > 1 || json.get("violations").asInt() > 0 ? 1 : 0);
    return json;
  }

  private LogCheck check(String problem, List<String> headings, double[][] rows)
      throws IOException {
    return LogCheck.of(Cli.write(folder, problem), Log.of(headings, rows));
  }

  @Test
  void aMeasuredStateGivesEachDisturbance() throws IOException {
    // w is 0.1, -0.25 and 0.
    JsonNode json = result(SCALAR, "x1,u1 0,1 1.1,0 0.3,0 0.15,0");

    assertThat(json.get("steps").asInt()).isEqualTo(3);
    assertThat(json.get("scale").asDouble()).isCloseTo(2.5, within(1e-9));
    assertThat(json.get("unexplainedRows").toString()).isEqualTo("[4]");
    assertThat(json.get("violations").asInt()).isZero();
  }

  @Test
  void aGapIsNeverBridged() throws IOException {
    JsonNode json = result(SCALAR, "time,x1,u1 0,0,1 1,1.1,0 5,4,0 6,2,0 7,,0 8,-3,0 9,-1.5,0");

    assertThat(json.get("steps").asInt()).isEqualTo(3);
    assertThat(json.get("scale").asDouble()).isCloseTo(0.5, within(1e-9));
    assertThat(json.get("notes").toString()).contains("skipped row 6", "3 stretches", "rows 4, 7");
  }

  @Test
  void aDelayAndAMeasuredDisturbanceAreHonoured() throws IOException {
    String plant =
        SCALAR.replace("B: 1", "B: 1, inputDelay: 2")
            + "measuredDisturbance: {E: 2, range: {lower: [-1], upper: [1]}}\n";

    // x+ = x / 2 + u of two rows before + 2 d + w, with w = 0.1 and 0.
    JsonNode json = result(plant, "x1,u1,d1 4,1,0 -4,-2,0 2,0,0.5 3.1,0,1.5 2.55,0,0");

    assertThat(json.get("steps").asInt()).isEqualTo(2);
    assertThat(json.get("scale").asDouble()).isCloseTo(0.5, within(1e-9));
    assertThat(json.get("warnings").toString()).contains("outside its range in row 5");
  }

  @Test
  void eachKindOfLimitNamesItsRows() throws IOException {
    String plant =
        SCALAR.replace(
            "constraints:",
            "constraints:\n  inputRate: {upper: [2.5]}\n  mixed: {F: [[1, 1]], g: [5.5]}\n  soft: {state: {upper: [4]}, weight: 1}");

    JsonNode json = result(plant, "x1,u1 0,0 0,3 3,2 3.5,2.5 4.25,3 5.125,0");

    assertThat(json.get("brokenLimits").findValuesAsText("limit"))
        .containsExactly(
            "x1 <= 5", "u1 <= 2", "rate(u1) <= 2.5", "x1 + u1 <= 5.5", "x1 <= 4 (soft)");
    assertThat(json.get("brokenLimits").findValues("rows").toString())
        .isEqualTo("[[7], [3,5,6], [3], [5,6], [6,7]]");
    assertThat(json.get("violations").asInt()).isEqualTo(4);
  }

  @Test
  void aStateBehindASensorBreaksItsLimitOnlyIfNoNoiseAccountsForTheReading() throws IOException {
    String plant =
        """
        system: {A: [[0, 1], [0, 0]], B: [0, 1]}
        measurement: {C: [2, 0], noise: {lower: [-1], upper: [1]}}
        constraints: {state: {upper: [5, 5]}, output: {lower: [0]}}
        disturbance: {lower: [-9, -9], upper: [9, 9]}
        """;

    JsonNode json = result(plant, "y1,u1 10.9,0 11.1,0 -0.1,0");

    assertThat(json.get("brokenLimits").findValues("rows").toString()).isEqualTo("[[3], [4]]");
    assertThat(json.get("unjudgedLimits").toString()).isEqualTo("[\"x2 <= 5\"]");
  }

  /** The step is (3, 4), as seen directly, and through exact sensors that mix the states. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{center: [0, 0], shape: [[4, 0], [0, 4]]}|2.5",
        "{vertices: [[1, 0], [0, 1], [-1, 0], [0, -1]]}|7",
        "{F: [[1, 1], [-1, 0], [0, -1]], g: [2, 1, 1]}|3.5",
        "{center: [0, 0], generators: [[1, 1], [1, -1]]}|3.5",
        "{map: [[3], [4]], set: {lower: [-2], upper: [2]}}|0.5",
        "{sum: [{center: [0, 0], shape: [[1, 0], [0, 1]]}, {vertices: [[0, 0], [2.4, 3.2]]}]}|1",
        "{lower: [4, 3], upper: [6, 5]}|2",
        "{map: [[1], [1]], set: {lower: [-9], upper: [9]}}|Infinity",
        "{lower: [0, -9], upper: [0, 9]}|Infinity"
      })
  void everyKindOfSetHasItsMultiple(String set, double scale) throws IOException {
    String sensors = "\nmeasurement: {C: [[1, 1], [1, -1]], noise: {lower: [0, 0], upper: [0, 0]}}";

    for (LogCheck check :
        List.of(
            check(WALK + set, List.of("x1", "x2", "u1"), new double[][] {{1, 1, 0}, {4, 5, 0}}),
            check(
                WALK + set + sensors,
                List.of("y1", "y2", "u1"),
                new double[][] {{2, 0, 0}, {9, -1, 0}}))) {
      assertThat(check.scale()).isCloseTo(scale, withinPercentage(0.02));
      assertThat(check.passed()).isEqualTo(scale <= 1);
    }
  }

  @Test
  void underOutputFeedbackTheScaleIsThatOfTheLpWrittenOut() throws IOException {
    for (int seed = 0; seed < 12; seed++) {
      var plant = new LoggedRun(seed, 1 + seed % 3, 1, 1 + seed % 2);
      plant.corners = seed % 4 == 0;
      plant.w[0] *= seed % 3 == 2 ? 0 : 1;
      plant.a[0][0] += seed % 5 == 0 ? 0.5 : 0;
      double[][] rows = plant.rows(14);
      plant.v[0] *= seed % 2 == 0 ? 1 : 0.1;

      LogCheck check = check(plant.problem(LoggedRun.box(plant.w)), plant.headings(), rows);

      assertThat(check.scale())
          .as("plant %d", seed)
          .isCloseTo(denseScale(plant, rows), withinPercentage(0.03));
    }
  }

  /** The variables are all states, and then the scale. */
  private static double denseScale(LoggedRun plant, double[][] rows) {
    int n = plant.n;
    int last = n * rows.length;
    List<LinearConstraint> constraints = new ArrayList<>();
    for (int k = 0; k < rows.length; k++) {
      for (int j = k == 0 ? n : 0; j < n + plant.p; j++) {
        double[] row = new double[last + 1];
        if (j < n) {
          System.arraycopy(Vectors.negated(plant.a[j]), 0, row, n * (k - 1), n);
          row[n * k + j] = 1;
        } else {
          System.arraycopy(plant.c[j - n], 0, row, n * k, n);
        }
        double known = j < n ? plant.b[j][0] * rows[k - 1][1] : rows[k][2 + j - n];
        for (int sign : new int[] {1, -1}) {
          double[] side = Vectors.scaled(sign, row);
          side[last] = -(j < n ? plant.w[j] : plant.v[j - n]);
          constraints.add(new LinearConstraint(side, Relationship.LEQ, sign * known));
        }
      }
    }
    return new SimplexSolver(1e-9, 10, 1e-12)
        .optimize(
            new MaxIter(10_000),
            new LinearObjectiveFunction(Vectors.axis(last + 1, last, 1), 0),
            new LinearConstraintSet(constraints))
        .getValue();
  }

  /** A turn of the state turns a box W into a zonotope, and leaves the scale as it is. */
  @Test
  void cuttingPlanesFindWhatTheFacesOfABoxGive() throws IOException {
    var plant = new LoggedRun(3, 2, 1, 1);
    double[][] rows = plant.rows(150);
    double ofBox = check(plant.problem(LoggedRun.box(plant.w)), plant.headings(), rows).scale();
    double[][] turn = {{0.6, 0.8}, {-0.8, 0.6}};
    Matrices.place(Matrices.congruence(Matrices.transpose(turn), plant.a), 0, 0, plant.a);
    Matrices.place(Matrices.times(turn, plant.b), 0, 0, plant.b);
    Matrices.place(Matrices.times(plant.c, Matrices.transpose(turn)), 0, 0, plant.c);
    String turned = "{map: " + Arrays.deepToString(turn) + ", set: " + LoggedRun.box(plant.w) + "}";

    assertThat(ofBox).isBetween(0.5, 1.0);
    assertThat(check(plant.problem(turned), plant.headings(), rows).scale())
        .isCloseTo(ofBox, withinPercentage(0.05));
  }

  /** The state is constant, so its lowest and highest readings decide, however far apart. */
  @Test
  void aLongLogIsOneTrajectory() throws IOException {
    String plant =
        "system: {A: 1, B: 1}\nmeasurement: {C: 1, noise: {lower: [-1], upper: [1]}}\ndisturbance: {lower: [-1e-5], upper: [1e-5]}";
    double[][] rows = new double[5_000][2];
    rows[10][0] = 1.5;
    rows[4_900][0] = -1.5;

    LogCheck check = check(plant, List.of("y1", "u1"), rows);

    assertThat(check.scale()).isCloseTo(3 / (2 + 4_890e-5), withinPercentage(0.5));
    assertThat(check.unexplainedRows()).isNotEmpty();
  }

  /** The difference of the states fades unseen, and the sets are tiny beside the signals. */
  @Test
  void aStateThatNoSensorSeesChangesNothing() throws IOException {
    var plant = new LoggedRun(5, 2, 1, 1);
    Matrices.place(new double[][] {{0.6, 0.3}, {0.3, 0.6}}, 0, 0, plant.a);
    Arrays.fill(plant.c[0], 1);
    Arrays.fill(plant.w, 1e-8);
    Arrays.fill(plant.v, 1e-7);
    double[][] rows = plant.rows(200);
    String seen =
        Text.format(
            "system: {A: 0.9, B: %s}%nmeasurement: {C: 1, noise: %s}%ndisturbance: {lower: [-2e-8], upper: [2e-8]}",
            plant.b[0][0] + plant.b[1][0], LoggedRun.box(plant.v));

    assertThat(check(plant.problem(LoggedRun.box(plant.w)), plant.headings(), rows).scale())
        .isCloseTo(check(seen, plant.headings(), rows).scale(), withinPercentage(0.1));
  }

  @Test
  void aSpikeOfTheSensorIsBlamedOnItsRowAlone() throws IOException {
    var plant = new LoggedRun(1, 3, 1, 2);
    plant.corners = true;
    double[][] rows = plant.rows(2_000);
    String problem = plant.problem(LoggedRun.box(plant.w));
    assertThat(check(problem, plant.headings(), rows).passed()).isTrue();
    rows[300][2] += 5;
    rows[1_700][3] -= 5;

    LogCheck check = check(problem, plant.headings(), rows);

    assertThat(check.unexplainedRows()).containsExactly(302, 1_702);
    assertThat(check.toHtml()).contains("id=\"errors\"", "rows 302, 1702");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSetOfModelsExplainsWhatItsNominalOneDoesNot(boolean throughSensor) throws IOException {
    String nominal =
        "system: {A: 0.7, B: 1}\ndisturbance: {lower: [-0.01], upper: [0.01]}\n"
            + (throughSensor ? "measurement: {C: 1, noise: {lower: [-0.01], upper: [0.01]}}" : "");
    String models = nominal.replace("B: 1}", "B: 1, models: [{A: 0.6}, {A: 0.8, B: 1.2}]}");
    var random = new Random(1);
    double[][] rows = new double[200][];
    double x = 0;
    for (int k = 0; k < rows.length; k++) {
      double u = random.nextDouble(-1, 1);
      double share = random.nextBoolean() ? random.nextInt(2) : random.nextDouble();
      rows[k] = new double[] {x + (throughSensor ? random.nextDouble(-0.008, 0.008) : 0), u};
      x = (0.6 + 0.2 * share) * x + (1 + 0.2 * share) * u + (random.nextBoolean() ? 0.008 : -0.008);
    }
    List<String> headings = List.of(throughSensor ? "y1" : "x1", "u1");

    assertThat(check(nominal, headings, rows).scale()).isGreaterThan(5);
    assertThat(check(models, headings, rows).scale())
        .isBetween(throughSensor ? 0.5 : 0.8 - 1e-6, 0.8 + 1e-3);
    rows[199][0] += 1;
    assertThat(check(models, headings, rows).unexplainedRows()).containsExactly(201);
  }

  @Test
  void theTraceOfASimulationPassesWithEachRunAsAStretch() throws IOException {
    Path problem = Cli.write(folder, Cli.PLANT);
    Path trace = folder.resolve("trace.csv");
    Cli.run("simulate", problem, "--runs", 3, "--sampling", "vertex", "--csv", trace, "--json")
        .json();

    JsonNode json = Cli.run("check", problem, trace, "--json").json();

    assertThat(json.get("steps").asInt()).isEqualTo(3 * 19);
    assertThat(json.get("scale").asDouble()).isCloseTo(1, within(1e-9));
  }

  @Test
  void aLogThatDoesNotSuitThePlantIsRefused() throws IOException {
    check(SCALAR, "a,b 1,2 3,4").assertRefused(2, "no column 'u1'", "'a', 'b'");
    check(SCALAR, "1,2 3,4", "--inputs", "1,2").assertRefused(2, "--inputs", "needs 1");
    check(SCALAR.replace("B: 1", "B: 1, sampleTime: 2"), "time_ms,x1,u1 0,0,0 500,0,0 1000,0,0")
        .assertRefused(2, "a row every 0.5", "sampleTime is 2");
  }

  @Test
  void aReportReplacesOnlyAReport() throws IOException {
    Path page = folder.resolve("page.html");
    String log = "x1,u1 0,0 0,0";
    assertThat(check(SCALAR, log, "--report", page).exit()).isZero();
    assertThat(check(SCALAR, log, "--report", page).exit()).isZero();
    Files.writeString(page, "mine");

    check(SCALAR, log, "--report", page).assertRefused(2, "exists already");
    assertThat(page).hasContent("mine");
  }
}
