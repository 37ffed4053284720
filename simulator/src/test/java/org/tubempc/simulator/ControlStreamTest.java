package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ControlStreamTest {
  @TempDir Path folder;

  private List<JsonNode> answers(String plant, String... lines) throws IOException {
    Cli result =
        Cli.feed(String.join("\n", lines).replace('\'', '"'), "control", Cli.write(folder, plant));
    assertThat(result.exit()).as(result.err()).isZero();
    assertThat(result.out().lines()).hasSameSizeAs(lines);
    return result.out().lines().map(Cli::parse).toList();
  }

  @Test
  void aStateGivesTheInputThatSciPyFinds() throws IOException {
    JsonNode reply = answers(Cli.PLANT, "{'x': [-5, -2]}").get(0);

    assertThat(reply.at("/u/0").asDouble()).isCloseTo(0.9865991561445139, within(1e-6));
    assertThat(reply.get("cost").asDouble()).isCloseTo(245.08260144359474, within(1e-6));
    assertThat(reply.get("status").asText()).isEqualTo("optimal");
    assertThat(reply.get("guaranteed").asBoolean()).isTrue();
    assertThat(reply.get("nominalState")).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "nonsense",
        "[1]",
        "{}",
        "{'x': [1]}",
        "{'x': [1, NaN]}",
        "{'x': [1, 1e999]}",
        "{'x': [1, null]}",
        "{'y': [1]}",
        "{'reference': [1]}",
        "{'reset': true, 'x': [0]}",
        "{'reset': true, 'x': [0, 1e200]}",
        "{'plan': true}",
        "{'prices': [[9]], 'plan': 'maybe', 'x': [0, 0]}",
        "{'prices': [[9]], 'forecast': [[1]]}",
        "{'prices': [[9, 9], [9, 9]]}",
        "{'prices': [[9], [null]]}",
        "{'prices': [[9], ['inf']]}",
        "{'prices': []}",
        "{'prices': [[9]], 'cost': {'Q': 1, 'R': -1}}",
        "{'prices': [[9]], 'schedule': {'state': {'lower': [[0, 0, 0]]}}}",
        "{'schedule': {'input': {'upper': [[0], [NaN]]}}}",
        "{'schedule': {'input': {'upper': [[0], ['nan']]}}}",
        "{'prices': [[9]], 'schedule': {'input': {'lower': [0, 0.5], 'upper': [0.1, 0.1]}}}",
        "{'prices': [[9]], 'schedule': {'input': {'upper': 0}, 'soft': {'upper': [1, 1]}}}",
        "{'schedule': {'input': {'upper': 0, 'g': [0, 0]}}}",
        "{'disturbance': {'lower': [1, 1], 'upper': [0, 0]}}",
        "{'disturbance': {'lower': [0, 0]}}",
        "{'x': {'file': 'x.csv'}}"
      })
  void aWrongLineChangesNothing(String wrong) throws IOException {
    List<JsonNode> clean = answers(Cli.PLANT, "{'x': [-5, -2]}", "{'x': [-6.5, -1]}");
    List<JsonNode> disturbed = answers(Cli.PLANT, "{'x': [-5, -2]}", wrong, "{'x': [-6.5, -1]}");

    assertThat(disturbed.get(1).get("error").asText()).isNotBlank();
    assertThat(disturbed.get(2)).isEqualTo(clean.get(1));
  }

  @Test
  void aRejectedDisturbanceEndsTheGuaranteeUntilOneFits() throws IOException {
    List<JsonNode> replies =
        answers(
            Cli.PLANT,
            "{'disturbance': {'lower': [-1, -1], 'upper': [1, 1]}}",
            "{'x': [0, 0]}",
            "{'disturbance': {'center': [0, 0], 'shape': [[0.01, 0], [0, 0.01]]}}",
            "{'x': [0, 0]}");

    assertThat(replies.get(0).get("outcome").asText()).isEqualTo("rejected");
    assertThat(replies.get(0).get("reason").asText()).contains("u1");
    assertThat(replies.get(0).get("largestScale").asDouble()).isCloseTo(0.1 / 0.2301, within(1e-3));
    assertThat(replies.get(1).get("guaranteed").asBoolean()).isFalse();
    assertThat(replies.get(2).get("outcome").asText()).isEqualTo("accepted");
    assertThat(replies.get(3).get("guaranteed").asBoolean()).isTrue();
  }

  @Test
  void anInfeasibleStateIsCalledRecovering() throws IOException {
    JsonNode reply = answers(Cli.PLANT, "{'x': [9.9, 2]}").get(0);

    assertThat(reply.get("status").asText()).isEqualTo("recovering");
    assertThat(reply.get("guaranteed").asBoolean()).isFalse();
    assertThat(reply.at("/u/0").asDouble()).isCloseTo(-1, within(1e-9));
    assertThat(reply.get("reason").asText()).contains("x1 <= 10");
  }

  @Test
  void outputFeedbackAndTrackingHaveTheirLines() throws IOException {
    String plant =
        Cli.plantWith(
            "0.1",
            "0.02",
            "polygon: 48",
            "tolerance: 0.01",
            "horizon: 12",
            "horizon: 12\ntracking: {C: [1, 0], weight: 100}\nmeasurement: {C: [1, 0], noise: {lower: -0.02, upper: 0.02}}");

    List<JsonNode> replies =
        answers(
            plant,
            "{'y': [1]}",
            "{'estimate': [1, 0]}",
            "{'reference': [50]}",
            "{'y': [1]}",
            "{'noise': {'lower': -0.03, 'upper': 0.03}}",
            "{'x': [1, 0]}");

    assertThat(replies.get(0).get("error").asText()).contains("estimate");
    assertThat(replies.get(2).at("/target/0").asDouble()).isBetween(9.0, 10.0);
    assertThat(replies.get(3).at("/u/0").asDouble()).isBetween(0.5, 1.0);
    assertThat(replies.get(4).get("outcome").asText()).isEqualTo("accepted");
    assertThat(replies.get(5).get("error").asText()).contains("send y");
  }

  @Test
  void newLimitsHoldFromTheNextStep() throws IOException {
    List<JsonNode> replies =
        answers(
            Cli.PLANT,
            "{'x': [-3, 0]}",
            "{'constraints': {'input': {'lower': -0.5, 'upper': 0.5}}}",
            "{'x': [-3, 0]}");

    assertThat(replies.get(0).at("/u/0").asDouble()).isGreaterThan(0.8);
    assertThat(replies.get(2).at("/u/0").asDouble()).isBetween(0.2, 0.5);
  }

  @Test
  void anUpdateReportsItsGapAndRefineBringsItBack() throws IOException {
    String still =
        Cli.plantWith(
            "normals: {polygon: 48}",
            "gain: auto",
            "[-0.1, -0.1]",
            "[0, 0]",
            "[0.1, 0.1]",
            "[0, 0]");

    List<JsonNode> replies =
        answers(
            still,
            "{'disturbance': {'lower': [-0.01, 0], 'upper': [0.01, 0]}}",
            "{'refine': false}",
            "{'refine': true}",
            "{'disturbance': {'lower': [-0.55, -0.55], 'upper': [0.55, 0.55]}}");

    assertThat(replies.get(0).get("gap").asDouble()).isGreaterThan(0.01);
    assertThat(replies.get(1).get("error").asText()).contains("must be true");
    assertThat(replies.get(2).get("gap").asDouble()).isBetween(0.0, 0.01);
    // Only a gain that is searched again admits this W.
    assertThat(replies.get(3).get("outcome").asText()).isEqualTo("accepted");
  }
}
