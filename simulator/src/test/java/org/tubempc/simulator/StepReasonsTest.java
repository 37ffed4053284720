package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.tubempc.simulator.Cli.replies;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A step that is not guaranteed or not optimal says why, wherever steps are shown. */
class StepReasonsTest {
  private static final String HUGE_W = "{\"lower\": [-5, -5], \"upper\": [5, 5]}";

  @TempDir Path folder;

  private Path withEvent(String event) throws IOException {
    return Cli.write(folder, Cli.PLANT + "  events: [" + event + "]\n");
  }

  /** The input at the origin is zero, so the second state is w itself. */
  @Test
  void theStreamGivesTheDisturbanceAndItsScale() throws IOException {
    List<JsonNode> replies =
        replies(Cli.write(folder, Cli.PLANT), "{\"x\": [0, 0]}", "{\"x\": [0.05, -0.15]}");

    assertThat(replies.get(0).get("w").isNull()).isTrue();
    assertThat(replies.get(0).get("wScale").isNull()).isTrue();
    assertThat(replies.get(0).has("reason")).isFalse();
    assertThat(replies.get(1).get("w").toString()).isEqualTo("[0.05,-0.15]");
    assertThat(replies.get(1).get("wScale").asDouble()).isCloseTo(1.5, within(1e-9));
  }

  @Test
  void noMultipleOfAFlatSetHoldsADisturbanceAcrossIt() throws IOException {
    String flat = Cli.plantWith("[-0.1, -0.1], upper: [0.1, 0.1]", "[0, -0.1], upper: [0, 0.1]");

    JsonNode reply =
        replies(Cli.write(folder, flat), "{\"x\": [0, 0]}", "{\"x\": [0.05, 0]}").get(1);

    assertThat(reply.at("/w/0").asDouble()).isEqualTo(0.05);
    assertThat(reply.get("wScale").isNull()).isTrue();
  }

  @Test
  void theStreamSaysWhyAnOptimalStepHasNoGuarantee() throws IOException {
    String update = "{\"disturbance\": " + HUGE_W + "}";

    JsonNode reply = replies(Cli.write(folder, Cli.PLANT), update, "{\"x\": [0, 0]}").get(1);

    assertThat(reply.get("status").asText()).isEqualTo("optimal");
    assertThat(reply.get("reason").asText()).contains("rejected");
  }

  @Test
  void theFirstUnguaranteedStepIsInEveryResult() throws IOException {
    Path file = withEvent("{step: 7, disturbance: " + HUGE_W + "}");
    Path html = folder.resolve("out.html");

    Cli result = Cli.run("simulate", file, "--json", "--runs", 9, "--threads", 3, "--report", html);

    JsonNode first = Cli.parse(result.out()).get("firstUnguaranteed");
    assertThat(first.get("run").asInt()).isZero();
    assertThat(first.get("step").asInt()).isEqualTo(7);
    assertThat(first.get("reason").asText()).contains("rejected");
    assertThat(Cli.run("simulate", file).out())
        .contains("first unguaranteed  at step 7: " + first.get("reason").asText());
    assertThat(Files.readString(html)).contains("[\"first unguaranteed\",\"at step 7: ");
  }

  @Test
  void theFirstFallbackAndTheFirstAlarmAreExplained() throws IOException {
    Path file = withEvent("{step: 15, trueDisturbance: {lower: [0.2, 0], upper: [0.2, 0]}}");

    String summary = Cli.run("simulate", file, "--iteration-budget", 1).out();

    assertThat(summary)
        .containsPattern("first fallback +at step \\d+: .*iteration")
        .containsPattern("first exceeded +at step 16: .* w = \\(0.2, .* holds it is 2\\R");
  }

  @Test
  void aListenerSeesTheReasonAndTheLastDisturbance() throws IOException {
    List<Double> drawn = new ArrayList<>();
    double[] seen = new double[2];

    Problem.read(withEvent("{step: 19, disturbance: " + HUGE_W + "}"))
        .simulation()
        .listener(
            step -> {
              assertThat(step.reason().isPresent()).isEqualTo(step.index() == 19);
              assertThat(step.lastDisturbance(seen)).isEqualTo(step.index() > 0);
              if (step.index() > 0 && step.index() < 19) {
                assertThat(seen[0]).isCloseTo(drawn.get(step.index() - 1), within(1e-12));
                assertThat(step.disturbanceScale().orElseThrow())
                    .isCloseTo(10 * Math.max(Math.abs(seen[0]), Math.abs(seen[1])), within(1e-9));
              }
              drawn.add(step.disturbance()[0]);
            })
        .run();

    assertThat(drawn).hasSize(20);
  }
}
