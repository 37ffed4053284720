package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.NoSolutionException;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.report.Report;

/** The numbers that the report's page draws. */
class ReportTest {
  private static final Path PLANTS = Path.of("src/test/resources/report");
  private static final Path EXAMPLES = Path.of("../examples/problems");

  @TempDir Path folder;

  private Page page;

  private Cli run(Object... arguments) throws IOException {
    Path html = folder.resolve("out.html");
    Cli result =
        Cli.run(Stream.concat(Stream.of(arguments), Stream.of("--report", html)).toArray());
    page = Page.read(html);
    return result;
  }

  private Cli simulate(String... changes) throws IOException {
    return run(
        "simulate", Cli.write(folder, Cli.plantWith(changes)), "--sampling", "vertex", "--json");
  }

  @ParameterizedTest
  @CsvSource({"rigid,0", "rigid,1", "growing,0", "growing,1"})
  void theRunComesNearTheEdgeOfItsBand(String shape, int delay) throws IOException {
    simulate(
        "normals: {polygon: 48}",
        "shape: " + shape,
        "  B:",
        "  inputDelay: " + delay + "\n  B:",
        "[-5, -2]",
        "[-5, 0]",
        "steps: 20",
        "steps: 200");

    for (int j = 0; j < 2; j++) {
      double reach = page.value(j, "bandHigh", 100) - page.value(j, "plan", 100);
      double furthest = 0;
      for (int step = 0; step <= 200; step++) {
        furthest =
            Math.max(furthest, Math.abs(page.value(j, "run", step) - page.value(j, "plan", step)));
      }
      assertThat(furthest).isBetween(0.7 * reach, reach + 1e-9);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"delay-and-new-w", "growing-with-sensor", "narrowed-limits", "pascals"})
  void theBandHoldsTheRunAndKeepsTheLimits(String name) throws IOException {
    run("simulate", PLANTS.resolve(name + ".yaml"));

    assertThat(page.isGreen()).isTrue();
    ReportPropertiesTest.assertBandHolds(page, 0);
  }

  @Test
  void afterANewWTheBandIsPredictedFromThePresentState() throws IOException {
    run("simulate", PLANTS.resolve("delay-and-new-w.yaml"));

    // Each step adds 0.1 to the speed's error, until the plan of step 20 has a say.
    for (int ahead = 1; ahead <= 3; ahead++) {
      assertThat(page.value(1, "bandHigh", 20 + ahead) - page.value(1, "bandLow", 20 + ahead))
          .isCloseTo(0.2 * ahead, within(1e-12));
    }
  }

  @Test
  void theTightenedLimitsFollowEachDesign() throws IOException {
    String event = "events: [{step: 9, disturbance: {lower: [-0.05, -0.05], upper: [0.05, 0.05]}}]";
    simulate("steps: 20", event, "  B:", "  sampleTime: 0.25\n  B:");

    assertThat(page.data().get("sampleTime").asDouble()).isEqualTo(0.25);
    double before = 2 - page.value(1, "tightenedHigh", 8);
    assertThat(before)
        .isCloseTo(page.value(1, "bandHigh", 8) - page.value(1, "plan", 8), within(1e-9));
    assertThat(2 - page.value(1, "tightenedHigh", 9)).isCloseTo(before / 2, within(1e-9));
  }

  @Test
  void everyCountedStepIsMarked() throws IOException {
    String gust = "events: [{step: 15, trueDisturbance: {lower: [0, 1.5], upper: [0, 1.5]}}]";
    JsonNode counts = Cli.parse(simulate("steps: 20", "steps: 22\n  " + gust).out());

    assertThat(page.strip("outside")).startsWith(16);
    assertThat(page.strip("outside")).hasSize(counts.get("tubeExits").asInt());
    assertThat(page.strip("broken")).isNotEmpty().hasSize(counts.get("violations").asInt());
    assertThat(page.strip("suboptimal"))
        .isNotEmpty()
        .hasSize(counts.get("recoveringSteps").asInt() + counts.get("fallbackSteps").asInt());
  }

  @ParameterizedTest
  @CsvSource({"break-at-the-end,30,2.23364", "break-in-a-long-run,1002,2.28908"})
  void theFirstBrokenLimitIsNamedAndMarked(String name, int step, double speed) throws IOException {
    Cli result = run("simulate", PLANTS.resolve(name + ".yaml"));

    assertThat(result.out())
        .contains(page.verdict(), "first at step " + step + ": x2 was " + speed, "limit x2 <= 2.");
    assertThat(page.firstFailure())
        .extracting(Page.Mark::chart, Page.Mark::kind, Page.Mark::step)
        .containsExactly(tuple(1, "broken", step));
    assertThat(page.value(1, "run", step)).isCloseTo(speed, within(1e-5));
    assertThat(page.strip("broken")).containsExactly(step);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "state: {F: [[-1, -2]], g: [1]}|x1 + 2 x2 was -3, which is 2 beyond the limit x1 + 2 x2 >= -1|2",
        "mixed: {F: [[0, -1, 0]], g: [0.5]}|x2 was -1, which is 0.5 beyond the limit x2 >= -0.5|1",
        "output: {lower: [-0.5]}|y1 was -1, which is 0.5 beyond the limit y1 >= -0.5|1"
      })
  void aLimitOfAnyKindIsMarkedOnTheChartsThatItInvolves(String limit, String words, int charts)
      throws IOException {
    simulate(
        "state: {lower: [-10, -2], upper: [10, 2]}",
        limit,
        "tube:\n  normals: {polygon: 48}",
        limit.startsWith("output") ? "measurement: {C: [1, 0], noise: {lower: 0, upper: 0}}" : "",
        "[-0.1, -0.1], upper: [0.1, 0.1]",
        "[-0.01, -0.01], upper: [0.01, 0.01]",
        "initialState: [-5, -2]",
        "trueDisturbance: {lower: [-1, -1], upper: [-1, -1]}");

    assertThat(page.verdict()).isEqualTo("A limit was broken, first at step 1: " + words + ".");
    assertThat(page.firstFailure()).hasSize(charts);
  }

  @Test
  void aNetworkOpensOnTheSubsystemThatFailedEvenBeyondTheTwelfth() throws IOException {
    String tanks =
        IntStream.rangeClosed(2, 14)
            .mapToObj(
                k ->
                    "    - {<<: *tank, name: tank"
                        + k
                        + ", initialState: "
                        + (k < 14 ? 0 : 9)
                        + "}\n")
            .collect(Collectors.joining());
    String network =
        """
        simulation: {steps: 10, runs: 2, start: any}
        network:
          couplings: [{from: tank1, to: tank2, A: 0.1}]
          subsystems:
            - &tank
              name: tank1
              system: {A: 0.9, B: 1, states: [level]}
              constraints: {state: {lower: -2, upper: 2}, input: {lower: -1, upper: 1}}
              disturbance: {lower: 0, upper: 0}
              cost: {Q: 1, R: 1}
              horizon: 5
        """;

    run("simulate", Cli.write(folder, network + tanks));

    assertThat(page.verdict()).contains("first in tank14 at step 1: level was 7.1,");
    assertThat(page.plant().get("name").asText()).isEqualTo("tank14");
    assertThat(page.firstFailure()).extracting(Page.Mark::step).containsExactly(1);
  }

  @Test
  void theGustsAreToldAsTheyHappened() throws IOException {
    Cli result = run("simulate", EXAMPLES.resolve("gust.yaml"));

    assertThat(page.verdict())
        .isEqualTo("No limit was broken, but the state left its tube, first at step 21.");
    assertThat(result.out()).doesNotContain("accepted");
    assertThat(page.data().get("events").findValuesAsText("outcome"))
        .containsExactly("unannounced", "widened", "widened", "widened", "widened");
    assertThat(page.plant().get("phases").findValuesAsText("from"))
        .containsExactly("0", "21", "22", "27", "36");
  }

  @Test
  void aRunThatWasOnlyLuckyIsNotGreen() throws IOException {
    String gust = "events: [{step: 18, trueDisturbance: {lower: [0.11, 0], upper: [0.11, 0]}}]";

    assertThat(simulate("steps: 20", "steps: 20\n  " + gust).exit()).isZero();

    assertThat(page.isGreen()).isFalse();
    assertThat(page.verdict()).contains("but W was exceeded");
  }

  @Test
  void noEventOrDesignVanishesWithoutANote() throws IOException {
    String events =
        IntStream.range(0, 250)
            .mapToObj(
                step ->
                    "{step: %d, disturbance: {lower: [-0.1, -0.1], upper: [0.1, 0.0%d]}}"
                        .formatted(step, 10 + step % 2))
            .collect(Collectors.joining(", "));
    String rejected = "{step: 260, constraints: {state: {lower: [-0.01, -2], upper: [0.01, 2]}}}";

    simulate("steps: 20", "steps: 270\n  events: [" + events + ", " + rejected + "]");

    assertThat(page.data().get("events")).hasSize(201);
    assertThat(page.data().at("/events/200/outcome").asText()).isEqualTo("rejected");
    assertThat(page.data().at("/unlisted/accepted").asInt()).isEqualTo(50);
    assertThat(page.data().at("/eventMarks/accepted")).hasSize(250);
    assertThat(page.plant().get("phases").size() + page.plant().get("droppedPhases").asInt())
        .isEqualTo(250);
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
    assertThat(page.strip("unreachable")).hasSize(steps);
    String summary = Cli.run("simulate", folder.resolve("plant.yaml")).out();
    assertThat(summary).contains(page.verdict());
    assertThat(summary.contains("A reference could not be reached")).isEqualTo(steps > 0);
    assertThat(summary.contains("8 steps; at step 12")).isEqualTo(steps > 0);
  }

  @Test
  void theThermostatsTubeTakesThirtyPercentOfItsBand() throws IOException {
    Path file = EXAMPLES.resolve("thermostat.yaml");
    JsonNode margins = run("design", file, "--json").json().get("margins");

    // The band is 0.3 degrees to either side. At 21.3 degrees and the mean weather, the heat is
    // 1,880 W.
    double[] rooms = {0.3, 0.3, 2500, 1880};
    for (int i = 0; i < rooms.length; i++) {
      double share = margins.get(i).get("margin").asDouble() / rooms[i];
      assertThat(margins.get(i).get("roomShare").asDouble()).isCloseTo(share, within(1e-9));
      assertThat(page.plant().at("/phases/0/margins/" + i + "/2").asDouble())
          .isCloseTo(share, within(1e-9));
    }
    assertThat(Cli.run("design", file).out()).containsPattern("temperature >= 20.7 .* 30.1 %");
  }

  @Test
  void outlinesFarFromTheOriginKeepTheirShape() throws IOException {
    run("design", PLANTS.resolve("pascals.yaml"));

    JsonNode limits = page.plant().at("/phases/0/sets/0");
    assertThat(Page.list(limits.at("/outlines/0,1")))
        .extracting(corner -> corner.get(0).asDouble() + limits.at("/center/0").asDouble())
        .containsExactlyInAnyOrder(101320.0, 101320.0, 101330.0, 101330.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "|error of x1,error of x2",
        "cost: {Q: 1, R: 1, inputRate: 1}|error of x1,error of x2,error of previous u1",
        "measurement: {C: [1, 0], noise: {lower: -0.01, upper: 0.01}}|control error of x1,control error of x2,estimation error of x1,estimation error of x2"
      })
  void theSetOfAControllerHasErrorsAsCoordinates(String key, String labels) throws IOException {
    String plant = Cli.plantWith("tube:\n  normals: {polygon: 48}", key == null ? "" : key);

    run(
        "rpi",
        Cli.write(
            folder,
            key != null && key.startsWith("cost")
                ? plant.replace("cost: {Q: 1, R: 1}\n", "")
                : plant));

    assertThat(Page.list(page.data().at("/figures/0/states")))
        .extracting(JsonNode::asText)
        .containsExactly(labels.split(",", -1));
  }

  @Test
  void aDrawingThatFailsLeavesTheRestOfThePage() throws IOException {
    var stalling =
        new ConvexSet() {
          @Override
          public int dimension() {
            return 2;
          }

          @Override
          public double support(double[] direction) {
            return Box.symmetric(1, 2).support(direction);
          }

          @Override
          public void supportPoint(double[] direction, double[] point) {
            throw new NoSolutionException("an LP stalled");
          }
        };
    Report report =
        new Report("title", new Summary("Fine.", true).add("gain", "-0.123456 ".repeat(300)))
            .figure("A set", List.of("a", "b"), Map.of("set", stalling))
            .attempt("The run", () -> stalling.supportPoint(new double[2], new double[2]));

    page = Page.read(Files.writeString(folder.resolve("out.html"), report.toHtml()));

    assertThat(page.data().at("/figures/0/sets/0/outlines/0,1").isNull()).isTrue();
    assertThat(page.data().at("/figures/0/sets/0/box").toString())
        .isEqualTo("[[-1.0,1.0],[-2.0,2.0]]");
    assertThat(report.omissions()).containsExactly("The run could not be drawn: an LP stalled");
    assertThat(page.data().at("/facts/0/1").asText()).endsWith(" -0.123456 ...");
  }
}
