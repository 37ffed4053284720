package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.mpc.Schedule;
import org.tubempc.sets.Box;

/** Forecasts, schedules, prices and new weights, in files, in runs and in the stream. */
class LookingAheadTest {
  private static final String TANK =
      """
      system: {A: 0.9, B: 1, states: [level]}
      measuredDisturbance: {E: -2, forecastError: {lower: -0.02, upper: 0.03}}
      constraints: {state: {lower: -5, upper: 5}, input: {lower: -1, upper: 1}}
      disturbance: {lower: -0.01, upper: 0.01}
      cost: {Q: 1, R: 1}
      horizon: 8
      tracking: {C: 1, weight: 100}
      """;

  @TempDir Path folder;

  private Path file(String plant, String... events) throws IOException {
    return Cli.write(
        folder, plant + "simulation: {steps: 30, events: [" + String.join(", ", events) + "]}\n");
  }

  private List<JsonNode> replies(String plant, String... lines) throws IOException {
    return Cli.replies(
        file(plant),
        Arrays.stream(lines).map(line -> line.replace('\'', '"')).toArray(String[]::new));
  }

  private static double[][] wave(int from, int rows, double middle, double height) {
    return IntStream.range(from, from + rows)
        .mapToObj(k -> new double[] {middle + height * Math.sin(k / 3.0)})
        .toArray(double[][]::new);
  }

  private static List<Double> levels(Simulation simulation) {
    List<Double> levels = new ArrayList<>();
    assertThat(simulation.listener(step -> levels.add(step.state()[0])).run().keptGuarantee())
        .isTrue();
    return levels;
  }

  @ParameterizedTest
  @CsvSource({
    "rigid,0,false",
    "rigid,2,false",
    "rigid,0,true",
    "rigid,1,true",
    "growing,0,false",
    "growing,2,false"
  })
  void theWorstCasePressesOnTheScheduleAndNoAuditObjects(String shape, int delay, boolean observed)
      throws IOException {
    String plant =
        TANK.replace("B: 1,", "B: 1, inputDelay: " + delay + ",")
            + ("tube: {shape: " + shape + "}\n")
            + (observed ? "measurement: {C: 1, noise: {lower: -0.01, upper: 0.01}}\n" : "");
    double[][] forecast = wave(0, 60, 0, 0.1);
    double[][] floor = wave(0, 60, 1, 0.3);
    Arrays.fill(floor, 0, 6, new double[] {Double.NEGATIVE_INFINITY});
    double[] leastRoom = {1};

    SimulationResult result =
        Problem.read(file(plant))
            .simulation()
            .runs(30)
            .sampling(Sampling.WORST_CASE)
            .event(Event.forecast(0, forecast))
            .event(Event.schedule(0, new Schedule().state(floor, null)))
            .listener(
                step -> {
                  double error = step.measured()[0] - forecast[step.index()][0];
                  assertThat(Math.abs(error - 0.005)).isCloseTo(0.025, within(1e-12));
                  leastRoom[0] = Math.min(leastRoom[0], step.state()[0] - floor[step.index()][0]);
                })
            .run();

    assertThat(
            List.of(
                result.violations(),
                result.tubeExits(),
                result.unguaranteedSteps(),
                result.exceededSteps()))
        .containsOnly(0L);
    assertThat(leastRoom[0]).isGreaterThan(-1e-8);
    if (!observed) {
      assertThat(leastRoom[0]).isLessThan(0.02);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rigid", "growing"})
  void aForecastThatIsFurtherOffThanPromisedIsNoticed(String shape) throws IOException {
    Path file =
        file(
            TANK + "tube: {shape: " + shape + "}\n",
            "{step: 10, trueForecastError: {lower: 0.2, upper: 0.2}}");

    JsonNode result = Cli.parse(Cli.run("simulate", file, "--json").out());

    assertThat(result.at("/firstExceeded/step").asInt()).isEqualTo(11);
    assertThat(result.get("tubeExits").asInt()).isEqualTo(20);
  }

  @Test
  void aContinuousPlantSamplesItsForecastLikeAnInput() throws IOException {
    String plant = TANK.replace("A: 0.9", "A: -1, continuous: true, sampleTime: 0.5");

    assertThat(Cli.run("design", file(plant), "--json").json().at("/E/0/0").asDouble())
        .isCloseTo(-2 * (1 - Math.exp(-0.5)), within(1e-12));
  }

  @Test
  void aNewWindowAtEveryStepGivesTheRunOfOneTable() throws IOException {
    Problem problem = Problem.read(file(TANK + "tube: {shape: growing}\n"));
    Simulation once = problem.simulation();
    Simulation renewed = problem.simulation();
    for (int step = 0; step < 30; step++) {
      for (Simulation each : step == 0 ? List.of(once, renewed) : List.of(renewed)) {
        int rows = each == once ? 60 : 12;
        each.event(Event.forecast(step, wave(step, rows, 0, 0.1)))
            .event(Event.prices(step, wave(step, rows, 0.5, 0.5)))
            .event(Event.schedule(step, new Schedule().input(wave(step, rows, 0, -0.2), null)));
      }
    }

    List<Double> expected = levels(once);

    assertThat(levels(renewed))
        .zipSatisfy(expected, (a, b) -> assertThat(a).isCloseTo(b, within(1e-7)));
  }

  @Test
  void theBillIsEachInputTimesItsPriceAndTheTraceHasBoth() throws IOException {
    Path csv = folder.resolve("out.csv");
    Path file = file(TANK, "{step: 0, forecast: [0.1, 0.2]}", "{step: 2, prices: [3, -1, 2]}");

    JsonNode result = Cli.run("simulate", file, "--runs", 2, "--csv", csv, "--json").json();

    List<String> lines = Files.readAllLines(csv);
    assertThat(lines.get(0))
        .endsWith("u1,z_level,w_level,status,reference1,target1,d1,forecast1,price1");
    double[] prices = Arrays.copyOf(new double[] {0, 0, 3, -1, 2}, 30);
    double bill = 0;
    for (int i = 0; i < 60; i++) {
      String[] cells = lines.get(i + 1).split(",", -1);
      assertThat(Double.parseDouble(cells[10])).isEqualTo(i % 30 == 0 ? 0.1 : 0.2);
      assertThat(Double.parseDouble(cells[11])).isEqualTo(prices[i % 30]);
      bill += prices[i % 30] * Double.parseDouble(cells[3]) / 2;
    }
    assertThat(result.get("meanBill").asDouble()).isNotZero().isCloseTo(bill, within(1e-12));
    assertThat(Cli.run("simulate", file).out()).contains("mean bill");
  }

  @Test
  void aScheduleThatCannotBeKeptEndsTheGuaranteeAsSoonAsItIsInView() throws IOException {
    // From a level of at most 0, no input reaches 4 in one step.
    double[][] lower = wave(0, 22, -5, 0);
    double[][] upper = wave(0, 22, 5, 0);
    upper[19][0] = 0;
    lower[20][0] = 4;
    List<String> reasons = new ArrayList<>();
    List<Integer> broken = new ArrayList<>();

    Problem.read(file(TANK))
        .simulation()
        .event(Event.schedule(0, new Schedule().state(lower, upper)))
        .listener(
            step -> {
              reasons.add(step.guaranteed() ? "" : step.reason().orElseThrow());
              if (step.violated()) {
                broken.add(step.index());
              }
            })
        .run();

    // A horizon of 8 sees the rows of the present step and of the next 7.
    assertThat(reasons.subList(0, 13)).containsOnly("");
    assertThat(reasons.get(13)).contains("level >= 4", "step 20");
    assertThat(broken).isNotEmpty().isSubsetOf(18, 19);
    assertThat(reasons.get(29)).isEmpty();
  }

  @Test
  void aStateThatANewScheduleFindsOutsideCountsOnce() throws IOException {
    Path file =
        file(
            TANK.replace("constraints: {", "constraints: {soft: {state: {upper: 4}, weight: 1}, "),
            "{step: 5, schedule: {state: {lower: [2, null]}}}",
            "{step: 9, schedule: {soft: {upper: [null, -3, -3, null]}}}");

    JsonNode result = Cli.parse(Cli.run("simulate", file, "--json").out());

    assertThat(result.get("violations").asInt()).isEqualTo(1);
    assertThat(result.get("softViolations").asInt()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lower: [[null, null], [null, null], [null, null], [null, null], [1, -inf]]",
        "lower: [null, null, null, null, [1, null]]",
        "lower: {file: lower.csv}",
        "g: [null, null, null, null, [null, inf, -1, 99]]"
      })
  void everyWayToWriteABoundGivesTheSameLimit(String table) throws IOException {
    Files.writeString(
        folder.resolve("lower.csv"), "null,null\n-inf,NULL\n-99,-Inf\nnull,-2\n1,null\n");
    Path html = folder.resolve("out.html");
    String events = "steps: 20\n  events: [{step: 0, schedule: {state: {" + table + "}}}]";
    String plant =
        Cli.plantWith(
            "[-5, -2]",
            "[0, 0]",
            "steps: 20",
            events,
            "horizon: 12",
            "horizon: 12\ntracking: {C: [1, 0], weight: 100}");

    JsonNode result =
        Cli.run("simulate", Cli.write(folder, plant), "--json", "--report", html).json();

    Page page = Page.read(html);
    assertThat(page.value(0, "limitLow", 3)).isEqualTo(-10);
    assertThat(page.value(0, "limitLow", 4)).isEqualTo(1);
    assertThat(page.value(0, "limitHigh", 4)).isEqualTo(10);
    assertThat(page.value(0, "tightenedLow", 4) - page.value(0, "tightenedLow", 3))
        .isCloseTo(11, within(1e-9));
    assertThat(result.at("/firstUnreachable/reason").asText())
        .contains("x1 >= -10, which the schedule narrows by 11");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "forecast: [[1, 2], [3, 4]]|must have 1 columns",
        "forecast: [1, null]|entry 2 is null",
        "prices: [1, inf]|entry 2 is infinite",
        "schedule: {state: {lower: [0, nan]}}|not a number",
        "schedule: {state: {lower: [0, 2], upper: 1}}|row 2 has a lower bound above an upper one",
        "schedule: {soft: {upper: 1}}|no such limit",
        "schedule: {soft: {g: 1}}|has no limits to narrow",
        "schedule: {mixed: {upper: 1}}|is not a known key",
        "cost: {Q: 1, R: -1}|R"
      })
  void aBadTableIsRefusedAtItsLine(String event, String cause) throws IOException {
    Cli.run("simulate", file(TANK, "{step: 3, " + event + "}")).assertRefused(2, "line 8", cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "prices: TABLE|price/1//2/|line 3: is empty",
        "prices: TABLE|price/\"\"/1/2/|line 2: is empty",
        "prices: TABLE|null/1/2/|'null' is not a number",
        "schedule: {state: {lower: TABLE}}|-9,-2/,/-8,-2/|line 2: is empty",
        "schedule: {state: {lower: TABLE}}|x2,x1/-2,-9/|in another order than x1, x2"
      })
  void aFileThatWouldShiftItsStepsOrSwapItsColumnsIsRefused(
      String event, String table, String cause) throws IOException {
    Files.writeString(folder.resolve("table.csv"), table.replace('/', '\n'));
    String events = "events: [{step: 0, " + event.replace("TABLE", "{file: table.csv}") + "}]";

    Cli.run("simulate", Cli.write(folder, Cli.plantWith("steps: 20", events)))
        .assertRefused(2, cause);
  }

  @Test
  void aForecastNeedsItsErrorAndExcludesARange() throws IOException {
    Cli.run("simulate", file(TANK.replace("forecastError", "range"), "{step: 0, forecast: 1}"))
        .assertRefused(2, "measuredDisturbance.forecastError");
    Cli.run("design", file(TANK.replace("E: -2", "E: -2, range: {lower: 0, upper: 1}")))
        .assertRefused(2, "range", "cannot stand beside 'forecastError'");
  }

  @Test
  void withAForecastTheHouseHoldsItsReference() throws IOException {
    String house =
        Files.readString(Path.of("src/test/resources/verdicts/heater-too-warm.yaml"))
            .replace(
                "range:\n    lower: [0]\n    upper: [25]", "forecastError: {lower: -1, upper: 1}");
    double[] last = new double[2];

    SimulationResult result =
        Problem.read(Cli.write(folder, house))
            .simulation()
            .event(Event.trueDisturbance(0, Box.symmetric(new double[4])))
            .event(Event.trueForecastError(0, Box.symmetric(0)))
            .listener(
                step -> {
                  last[0] = step.state()[1];
                  last[1] = step.input()[0];
                })
            .run();

    assertThat(result.keptGuarantee()).isTrue();
    assertThat(last).containsExactly(new double[] {21, 3.03}, within(0.005));
  }

  @Test
  void eachSubsystemHasItsOwnTables() throws IOException {
    String network =
        "network:\n  couplings: [{from: upper, to: lower, A: 0.01}]\n  subsystems:\n"
            + ("name: upper\n" + TANK).indent(6).replaceFirst(" {6}", "    - ")
            + ("name: lower\n" + TANK).indent(6).replaceFirst(" {6}", "    - ");
    Path file =
        file(
            network,
            "{step: 0, subsystem: lower, forecast: [0, 0.1], prices: [1, 1], schedule: {state: {lower: [null, null, null, null, 1]}}}");
    double[] bill = {0};

    SimulationResult result =
        Problem.read(file)
            .simulation()
            .sampling(Sampling.WORST_CASE)
            .listener(
                step -> {
                  boolean lower = step.subsystem().equals("lower");
                  bill[0] += lower && step.index() < 2 ? step.input()[0] : 0;
                  if (step.index() >= 4) {
                    assertThat(step.state()[0] >= 1 - 1e-8).isEqualTo(lower);
                    assertThat(step.measured()[0] > 0.05).isEqualTo(lower);
                  }
                })
            .run();

    assertThat(result.keptGuarantee()).isTrue();
    assertThat(result.meanBill()).isEqualTo(bill[0]);
  }

  @Test
  void newWeightsGiveTheInputsAndTheCostOfAFileWithThem() throws IOException {
    String growing = TANK + "tube: {shape: growing}\n";
    String heavy = growing.replace("Q: 1, R: 1", "Q: 7, R: 2");
    JsonNode updated = replies(growing, "{'cost': {'Q': 7, 'R': 2}, 'x': [1]}").get(0);
    double cost =
        Problem.read(file(growing, "{step: 0, cost: {Q: 7, R: 2}}"))
            .simulation()
            .runs(3)
            .run()
            .meanCost();

    assertThat(updated.at("/u/0").asDouble())
        .isCloseTo(replies(heavy, "{'x': [1]}").get(0).at("/u/0").asDouble(), within(1e-9));
    assertThat(cost)
        .isCloseTo(Problem.read(file(heavy)).simulation().runs(3).run().meanCost(), within(1e-9));
  }

  @Test
  void aLineOfSeveralKeysActsAsItsKeysInTurnWithTheStepLast() throws IOException {
    String tables = "'forecast': [0.1, 0.2], 'prices': [[1]], 'schedule': {'input': {'lower': 0}}";
    List<JsonNode> apart =
        replies(TANK, "{'measured': [0.3]}", "{" + tables + "}", "{'x': [1], 'plan': true}");
    JsonNode reply =
        replies(TANK, "{'x': [1], 'plan': true, 'measured': [0.3], " + tables + "}").get(0);

    assertThat(reply.get("outcome").asText()).isEqualTo("accepted");
    assertThat(reply.get("plan")).isEqualTo(apart.get(2).get("plan"));
    assertThat(reply.at("/plan/states")).hasSize(9);
    assertThat(reply.at("/plan/inputs")).hasSize(8);
    for (int k = 0; k < 8; k++) {
      double input = reply.at("/plan/inputs/" + k + "/0").asDouble();
      double next =
          0.9 * reply.at("/plan/states/" + k + "/0").asDouble() + input - (k == 0 ? 0.2 : 0.4);
      assertThat(input).isPositive();
      assertThat(reply.at("/plan/states/" + (k + 1) + "/0").asDouble())
          .isCloseTo(next, within(1e-9));
    }
  }

  @Test
  void aRejectedKeyShowsInTheReplyAndAStepWithoutAPlanHasNone() throws IOException {
    List<JsonNode> replies =
        replies(
            TANK,
            "{'disturbance': {'lower': -9, 'upper': 9}, 'prices': 1, 'x': [0]}",
            "{'x': [50], 'plan': true}");

    assertThat(replies.get(0).get("outcome").asText()).isEqualTo("rejected");
    assertThat(replies.get(0).get("rejected").toString()).isEqualTo("[\"disturbance\"]");
    assertThat(replies.get(0).get("reason").asText()).startsWith("disturbance: ");
    assertThat(replies.get(0).get("u")).hasSize(1);
    assertThat(replies.get(1).get("plan").isNull()).isTrue();
  }

  @Test
  void aLineThatWouldLeaveTheObserverWithoutAnEstimateChangesNothing() throws IOException {
    List<JsonNode> replies =
        replies(
            TANK + "measurement: {C: 1, noise: {lower: -0.01, upper: 0.01}}\n",
            "{'y': [1], 'estimate': [1]}",
            "{'reset': true, 'y': [1]}",
            "{'y': [0.5]}");

    assertThat(replies.get(0).get("guaranteed").asBoolean()).isTrue();
    assertThat(replies.get(1).get("error").asText()).contains("no estimate");
    assertThat(replies.get(2).get("u")).hasSize(1);
  }
}
