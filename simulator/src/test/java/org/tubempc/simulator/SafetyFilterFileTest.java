package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.InvalidInputException;

/** The safety filter in files, the stream, simulations and their results. */
class SafetyFilterFileTest {
  private static final Path JOYSTICK = Path.of("../examples/problems/joystick.yaml");

  @TempDir Path folder;

  private Path joystickWith(String old, String replacement) throws IOException {
    String text = Files.readString(JOYSTICK);
    assertThat(text).contains(old);
    return Cli.write(folder, text.replace(old, replacement.translateEscapes()));
  }

  private static List<String[]> rows(Path csv) throws IOException {
    return Files.readAllLines(csv).stream().map(line -> line.split(",", -1)).toList();
  }

  @Test
  void theJoystickPassesWhileItIsSafeAndTheCartStopsShortOfEachWall() throws IOException {
    Path csv = folder.resolve("out.csv");
    Path html = folder.resolve("out.html");
    JsonNode result =
        Cli.run("simulate", JOYSTICK, "--json", "--csv", csv, "--report", html).json();
    assertThat(rows(csv).get(0)).endsWith("status", "wanted_force");
    List<double[]> steps =
        rows(csv).stream()
            .skip(1)
            .map(
                row ->
                    Stream.of(row[2], row[3], row[4], row[10])
                        .mapToDouble(Double::parseDouble)
                        .toArray())
            .toList();
    assertThat(steps.get(0)[2]).isEqualTo(1);
    // Far from the wall only the speed binds: v + u + 0.1 <= 2.
    assertThat(steps.get(2)[2]).isCloseTo(1.9 - steps.get(2)[1], within(1e-6));
    assertThat(steps.get(24)[0]).isBetween(9.5, 10.0);
    assertThat(steps.get(25)[2]).isEqualTo(-1);
    assertThat(steps.get(59)[0]).isBetween(-10.0, -9.5);

    List<Integer> changed =
        IntStream.range(0, 60).filter(k -> steps.get(k)[2] != steps.get(k)[3]).boxed().toList();
    assertThat(result.get("filteredSteps").asInt()).isEqualTo(changed.size());
    Page page = Page.read(html);
    assertThat(page.isGreen()).isTrue();
    assertThat(page.strip("filtered")).isEqualTo(changed);
    int force = page.charts("input").get(0);
    for (int k = 0; k < 60; k++) {
      assertThat(page.value(force, "wanted", k)).isEqualTo(k < 25 ? 1 : -1);
      assertThat(page.value(force, "run", k)).isEqualTo(steps.get(k)[2]);
    }
  }

  @Test
  void aReferenceCountsOnlyWhileTheMpcIsInControl() throws IOException {
    Path file =
        joystickWith(
            "- {step: 25, wanted: [-1]}",
            "- {step: 0, reference: [-50]}\n    - {step: 25, wanted: null}\ntracking: {C: [1, 0], weight: 100}");
    Cli piloted = Cli.run("simulate", file, "--steps", 25);
    assertThat(piloted.out())
        .contains("of the 25 steps with a wanted input")
        .doesNotContain("reach");

    Path csv = folder.resolve("out.csv");
    Path html = folder.resolve("out.html");
    JsonNode result =
        Cli.run("simulate", file, "--json", "--csv", csv, "--report", html, "--runs", 2).json();
    assertThat(result.get("unreachableSteps").asInt()).isEqualTo(2 * 35);
    assertThat(result.at("/firstUnreachable/step").asInt()).isEqualTo(25);
    assertThat(rows(csv).get(25)).endsWith("1.0");
    assertThat(rows(csv).get(26)).endsWith("");
    Page page = Page.read(html);
    assertThat(page.value(0, "reference", 24)).isNaN();
    assertThat(page.value(0, "reference", 25)).isEqualTo(-50);
    assertThat(page.value(0, "run", 59)).isLessThan(-9);
  }

  @Test
  void theStreamHoldsAWantedInputUntilAnotherComes() {
    List<JsonNode> replies =
        Cli.replies(
            JOYSTICK,
            "{\"x\": [0, 0], \"wanted\": [0.3]}",
            "{\"wanted\": [NaN]}",
            "{\"wanted\": [0.7], \"x\": [1]}",
            "{\"reset\": true, \"x\": [0, 0]}",
            "{\"x\": [0, 1.8]}",
            "{\"wanted\": null}",
            "{\"x\": [0, 0]}");
    assertThat(replies.get(1).get("error").asText()).contains("wanted", "not a number");
    assertThat(replies.get(2).has("error")).isTrue();
    for (int k : new int[] {0, 3}) {
      assertThat(replies.get(k).at("/u/0").asDouble()).isEqualTo(0.3);
      assertThat(replies.get(k).get("filtered").asBoolean()).isFalse();
    }
    assertThat(replies.get(4).at("/u/0").asDouble()).isCloseTo(0.1, within(1e-6));
    assertThat(replies.get(4).get("filtered").asBoolean()).isTrue();
    assertThat(replies.get(5).get("outcome").asText()).isEqualTo("accepted");
    assertThat(replies.get(6).at("/u/0").asDouble()).isCloseTo(0, within(1e-9));
    assertThat(replies.get(6).has("filtered")).isFalse();
  }

  /** The change (c1, c2) must sum to -1, and c1^2 + 3 c2^2 is least at (-3/4, -1/4). */
  @Test
  void theWeightSaysWhichInputGivesWay() throws IOException {
    Path file =
        Cli.write(
            folder,
            """
        system: {A: 1, B: [1, 1]}
        constraints: {state: {lower: -1, upper: 1}, input: {lower: [-2, -2], upper: [2, 2]}}
        disturbance: {lower: 0, upper: 0}
        cost: {Q: 1, R: 1}
        horizon: 4
        tube: {shape: growing}
        safetyFilter: {weight: [1, 3]}
        """);
    JsonNode reply = Cli.replies(file, "{\"wanted\": [1, 1], \"x\": 0}").get(0);
    assertThat(reply.at("/u/0").asDouble()).isCloseTo(0.25, within(1e-6));
    assertThat(reply.at("/u/1").asDouble()).isCloseTo(0.75, within(1e-6));
    assertThat(Cli.run("design", file, "--json").json().at("/safetyFilterWeight/1/1").asDouble())
        .isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Filter: true|Filter: false|wanted: needs the key 'safetyFilter'",
        "Filter: true|Filter: 3|safetyFilter: must be true or false",
        "Filter: true|Filter: {weight: -1}|safetyFilter.weight",
        "Filter: true|Filter: {wieght: 1}|Did you mean 'weight'?",
        "Filter: true|Filter: true\\nsolver: {qp: ojalgo}|safetyFilter: applies only to the built-in",
        "wanted: [-1]|wanted: [1, 2]|events[2].wanted",
        "wanted: [-1]|wanted: [inf]|events[2].wanted"
      })
  void badSettingsAreRefusedAtTheirKey(String old, String replacement, String words)
      throws IOException {
    Cli.run("simulate", joystickWith(old, replacement)).assertRefused(2, "line", words);
  }

  @Test
  void withoutAFilterNothingCanBeWanted() throws IOException {
    Path file = Cli.write(folder, Cli.PLANT);
    assertThat(Cli.replies(file, "{\"wanted\": [1]}").get(0).get("error").asText())
        .contains("no safetyFilter");
    Simulation simulation = Problem.read(file).simulation();
    assertThatThrownBy(() -> simulation.event(Event.wanted(0, null)))
        .hasMessageContaining("safety filter");
    assertThatThrownBy(() -> simulation.pilot(() -> (step, x, y) -> null))
        .hasMessageContaining("safetyFilter");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tube: {shape: growing}",
        "tube: {shape: rigid}",
        "tube: {shape: growing}\nmeasurement: {C: [[1, 0], [0, 1]], noise: {lower: [-0.01, -0.01], upper: [0.01, 0.01]}}"
      })
  void aRandomPilotCostsNoLimit(String settings) throws IOException {
    var random = new Random(1);
    List<double[]> seen = new ArrayList<>();
    long[] changed = {0};
    Pilot pilot =
        (step, state, measurement) -> {
          double wanted = (step / 20 % 2 == 0 ? 0.5 : -0.5) + random.nextGaussian();
          seen.add(new double[] {state[0], wanted, measurement[0]});
          return step % 7 == 6 ? null : new double[] {wanted};
        };
    SimulationResult result =
        Problem.read(joystickWith("tube: {shape: growing}", settings))
            .simulation()
            .runs(10)
            .sampling(Sampling.WORST_CASE)
            .pilot(() -> pilot)
            .listener(
                step -> {
                  double[] last = seen.get(seen.size() - 1);
                  boolean piloted = step.index() % 7 != 6;
                  assertThat(last[0]).isEqualTo(step.estimate()[0]);
                  assertThat(last[2]).isCloseTo(step.state()[0], within(0.0101));
                  assertThat(step.wanted().map(u -> u[0]).orElse(null))
                      .isEqualTo(piloted ? last[1] : null);
                  assertThat(step.filtered()).isEqualTo(piloted && step.input()[0] != last[1]);
                  changed[0] += step.filtered() ? 1 : 0;
                })
            .run();
    assertThat(result.keptGuarantee()).isTrue();
    assertThat(result.filteredSteps()).isEqualTo(changed[0]).isBetween(100L, 500L);
    assertThat(result.events()).isEmpty();
  }

  @Test
  void aPilotThatWantsNoNumberIsAnError() {
    Simulation simulation =
        Problem.read(JOYSTICK).simulation().pilot(() -> (step, x, y) -> new double[] {Double.NaN});
    assertThatThrownBy(simulation::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("wanted");
  }

  @Test
  void aSubsystemCanHaveAPilot() throws IOException {
    String plant =
        "system: {A: 1, B: 1}, constraints: {state: {lower: -1, upper: 1}}, "
            + "disturbance: {lower: -0.1, upper: 0.1}, cost: {Q: 1, R: 1}, horizon: 4";
    Path file =
        Cli.write(
            folder,
            """
        network:
          subsystems: [{name: a, %1$s}, {name: b, %1$s, safetyFilter: true}]
          couplings: [{from: b, to: a, A: 0.1}]
        simulation: {steps: 10, events: [{step: 2, subsystem: b, wanted: 5}, {step: 6, subsystem: b, wanted: null}]}
        """
                .formatted(plant));
    assertThat(Cli.run("simulate", file, "--json").json().get("filteredSteps").asInt())
        .isEqualTo(4);
  }
}
