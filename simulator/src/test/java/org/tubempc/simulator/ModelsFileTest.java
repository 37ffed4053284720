package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tubempc.mpc.LinearSystem;

/** A set of models in problem files, events and the stream. */
class ModelsFileTest {
  private static final String MODELS = "[{B: 0.75}, {A: 0.625, B: 1.25, offset: 0}]";
  private static final String PLANT =
      """
      system:
        A: 0.5
        B: 1
        offset: 0.125
        models: %s
      constraints: {state: {lower: -10, upper: 10}, input: {lower: -2, upper: 2}}
      disturbance: {lower: -0.01, upper: 0.01}
      cost: {Q: 1, R: 1}
      horizon: 5
      tube: {shape: growing}
      """
          .formatted(MODELS);

  @TempDir Path folder;

  private static List<List<Double>> modelsOf(LinearSystem system) {
    return system.models().stream()
        .map(model -> List.of(model.a()[0][0], model.b()[0][0], model.offset()[0]))
        .toList();
  }

  private LinearSystem systemOf(String text) throws IOException {
    return Problem.read(Cli.write(folder, text)).builder().design().system();
  }

  @Test
  void whatAModelLeavesOutIsTheNominalOnes() throws IOException {
    assertThat(modelsOf(systemOf(PLANT)))
        .containsExactly(List.of(0.5, 0.75, 0.125), List.of(0.625, 1.25, 0.0));
  }

  @Test
  void aContinuousModelIsSampledWithItsOwnA() throws IOException {
    LinearSystem system =
        systemOf(
            PLANT
                    .replace("A: 0.5", "A: -2\n  continuous: true\n  sampleTime: 0.5")
                    .replace(MODELS, "[{A: -1.5}, {A: -2.5, B: 1.1, offset: 0.25, E: 0.4}]")
                + "measuredDisturbance: {E: 0.3, range: {lower: -1, upper: 1}}");
    double[][] continuous = {{-1.5, 1, 0.125, 0.3}, {-2.5, 1.1, 0.25, 0.4}};
    for (int i = 0; i < 2; i++) {
      LinearSystem model = system.models().get(i);
      double[] given = continuous[i];
      double a = Math.exp(0.5 * given[0]);
      double held = (a - 1) / given[0];
      assertThat(
              new double[] {
                model.a()[0][0], model.b()[0][0], model.offset()[0], model.e().orElseThrow()[0][0]
              })
          .containsExactly(
              new double[] {a, held * given[1], held * given[2], held * given[3]}, within(1e-14));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "[{B: 1}, {A: [[1, 0], [0, 1]]}]|system.models[2].A|must be 1 x 1",
        "[{B: [1, 2]}]|system.models[1].B|must be 1 x 1",
        "[{offset: [1, 2]}]|system.models[1].offset|must be 1 x 1",
        "[{A: .nan}]|system.models[1].A|number",
        "[{E: 1}]|system.models[1].E|measuredDisturbance",
        "[{C: 1}]|system.models[1].C|not a known key",
        "[0.4, 0.6]|system.models[1]|group of keys",
        "3|system.models|must be a list"
      })
  void aBadModelIsRefusedAtItsPlace(String models, String key, String cause) throws IOException {
    Cli.run("design", Cli.write(folder, PLANT.replace(MODELS, models)))
        .assertRefused(2, "line 5", key, cause);
  }

  @Test
  void asManyAsTheLimitAreTakenAndNoMore() throws IOException {
    assertThat(
            systemOf(PLANT.replace(MODELS, Collections.nCopies(256, "{B: 0.9}").toString()))
                .models())
        .hasSize(256);
    Cli.run(
            "design",
            Cli.write(
                folder, PLANT.replace(MODELS, Collections.nCopies(257, "{B: 0.9}").toString())))
        .assertRefused(2, "system.models", "257 models", "256");
  }

  @Test
  void aPlantWithoutInputsTakesNoModels() throws IOException {
    Cli.run(
            "rpi",
            Cli.write(
                folder, "system: {A: 0.5, models: [{A: 0.9}]}\ndisturbance: {lower: -1, upper: 1}"))
        .assertRefused(2, "system.models", "needs a plant with inputs");
  }

  @Test
  void anEventKeepsWhatItDoesNotName() throws IOException {
    String events =
        """
        simulation:
          steps: 5
          events:
            - {step: 1, system: {A: 0.25, B: 1.5}}
            - {step: 2, system: {models: [{B: 1}, {B: 1.75}]}}
            - {step: 3, system: {A: 0.5, B: 1, offset: 0}}
            - {step: 4, system: {models: []}}
        """;
    List<List<List<Double>>> inForce = new ArrayList<>();
    Problem.read(Cli.write(folder, PLANT + events))
        .simulation()
        .listener(step -> inForce.add(modelsOf(step.design().system())))
        .run();
    assertThat(inForce.subList(1, 5))
        .containsExactly(
            List.of(List.of(0.25, 1.25, 0.125), List.of(0.375, 1.75, 0.0)),
            List.of(List.of(0.25, 1.0, 0.125), List.of(0.25, 1.75, 0.125)),
            List.of(List.of(0.5, 0.5, 0.0), List.of(0.5, 1.25, 0.0)),
            List.of());
  }

  /** Returns whether a step of a plant with some B raises the alarm, after some lines. */
  private boolean alarms(double b, String... before) throws IOException {
    List<String> lines = new ArrayList<>(List.of(before));
    lines.add("{\"x\": 4}");
    lines.add("{\"applied\": 1, \"x\": " + (0.5 * 4 + b + 0.125) + "}");
    List<JsonNode> replies = Cli.replies(Cli.write(folder, PLANT), lines.toArray(String[]::new));
    return replies.get(replies.size() - 1).get("disturbanceExceeded").asBoolean();
  }

  @Test
  void theStreamWidensAndNarrowsTheSetAndRemembersIt() throws IOException {
    String wider = "{\"system\": {\"models\": [{\"B\": 0.5}, {\"B\": 1.5}]}}";
    String samePlant = "{\"system\": {\"A\": 0.5, \"B\": 1}}";
    assertThat(alarms(0.75)).isFalse();
    assertThat(alarms(0.5)).isTrue();
    assertThat(alarms(0.5, wider)).isFalse();
    assertThat(alarms(0.5, wider, samePlant)).isFalse();
    assertThat(alarms(0.75, samePlant)).isFalse();
    assertThat(alarms(0.75, "{\"system\": {\"models\": []}}")).isTrue();
    assertThat(alarms(0.5, wider.replace("}}", "}, \"x\": [1, 2]}"), samePlant)).isTrue();
  }

  @Test
  void anAdaptiveControllerRefusesModelsBeforeAnythingApplies() throws IOException {
    String adaptive = PLANT.replace(MODELS, "[]") + "adaptive: {margin: 0.1}\n";
    JsonNode reply =
        Cli.replies(
                Cli.write(folder, adaptive),
                "{\"reset\": true, \"system\": {\"models\": [{\"B\": 2}]}}")
            .get(0);
    assertThat(reply.get("error").asText()).contains("system", "adaptive").doesNotContain("reset");
    Cli.run(
            "simulate",
            Cli.write(
                folder, adaptive + "simulation: {events: [{step: 3, system: {models: [{B: 2}]}}]}"))
        .assertRefused(2, "events[1].system", "adaptive");
  }

  @Test
  void eachSubsystemHasItsOwnModelsAndItsOwnTrueSystem() throws IOException {
    String member = "  - name: %s\n" + (PLANT + "initialState: 5\n").indent(4);
    String network =
        "network:\n  couplings: [{from: a, to: b, A: 0.05, own: -0.05}]\n  subsystems:\n"
            + member.formatted("a")
            + member.formatted("b")
            + "simulation: {runs: 20, steps: 10, sampling: worst-case, events: [%s]}";
    JsonNode within =
        Cli.run("simulate", "--json", Cli.write(folder, network.formatted(""))).json();
    assertThat(within.get("exceededSteps").asInt()).isZero();

    String event = "{step: 0, subsystem: a, trueSystem: {B: 0.1}}";
    Cli beyond = Cli.run("simulate", "--json", Cli.write(folder, network.formatted(event)));
    assertThat(Cli.parse(beyond.out()).at("/firstExceeded/subsystem").asText()).isEqualTo("a");
  }
}
