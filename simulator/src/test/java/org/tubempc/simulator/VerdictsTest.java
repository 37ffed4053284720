package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the commands say about a loop is true, and names the cause. */
class VerdictsTest {
  private static final Path PLANTS = Path.of("src/test/resources/verdicts");
  private static final String TRACKING = "horizon: 12\ntracking: {C: [1, 0], weight: 100}";

  @TempDir Path folder;

  private void assertSummaryAndReportSay(String command, Path file, String... words)
      throws IOException {
    Path html = folder.resolve("out.html");
    String summary = Cli.run(command, file, "--report", html).out();
    assertThat(summary).contains(words);
    assertThat(Page.read(html).data().toString()).contains(words);
  }

  private Path plant(String... changes) throws IOException {
    return Cli.write(folder, Cli.plantWith(changes));
  }

  @Test
  void acceptedLimitsCountBeforeTheirDesignTakesOver() throws IOException {
    Path file = PLANTS.resolve("new-limit-not-counted.yaml");
    Path html = folder.resolve("out.html");
    Path csv = folder.resolve("out.csv");

    Cli result = Cli.run("simulate", file, "--json", "--report", html, "--csv", csv);

    long tooCold =
        Files.readAllLines(csv).stream()
            .skip(1 + 150)
            .filter(row -> Double.parseDouble(row.split(",", -1)[3]) < 20)
            .count();
    assertThat(Cli.parse(result.out()).get("violations").asLong()).isEqualTo(tooCold).isEqualTo(17);
    Page page = Page.read(html);
    assertThat(page.verdict()).startsWith("A limit was broken, first at step 150: ");
    assertThat(page.value(1, "limitLow", 149)).isLessThan(20);
    assertThat(page.value(1, "limitLow", 150)).isEqualTo(20);
  }

  @Test
  void rejectedLimitsDoNotCount() throws IOException {
    String event = "{step: 1, constraints: {state: {lower: [-0.01, -2], upper: [0.01, 2]}}}";
    Path file = plant("steps: 20", "steps: 20\n  events: [" + event + "]");

    JsonNode result = Cli.run("simulate", file, "--json").json();

    assertThat(result.at("/events/0/outcome").asText()).isEqualTo("rejected");
    assertThat(result.get("violations").asInt()).isZero();
  }

  @Test
  void aChangeOfLimitsBuildsOnThoseLastAccepted() throws IOException {
    String tooTight = "{step: 1, constraints: {state: {lower: [-0.01, -2], upper: [0.01, 2]}}}";
    String otherKind = "{step: 2, constraints: {input: {lower: [-2], upper: [2]}}}";
    Path file = plant("steps: 20", "steps: 20\n  events: [" + tooTight + ", " + otherKind + "]");

    JsonNode result = Cli.run("simulate", file, "--json").json();

    assertThat(result.at("/events/0/outcome").asText()).isEqualTo("rejected");
    assertThat(result.at("/events/1/outcome").asText()).isEqualTo("accepted");
    assertThat(result.get("violations").asInt()).isZero();
  }

  @Test
  void eachRunStartsUnderTheFirstLimits() throws IOException {
    String event = "{step: 15, constraints: {state: {lower: [-2, -2], upper: [2, 2]}}}";
    Path file = plant("steps: 20", "steps: 20\n  events: [" + event + "]");

    JsonNode result = Cli.run("simulate", file, "--json", "--runs", 3, "--threads", 1).json();

    assertThat(result.at("/events/0/outcome").asText()).isEqualTo("accepted");
    assertThat(result.get("violations").asInt()).isZero();
  }

  @Test
  void anInputThatRestsAtZeroDoesNotLeaveATubeOfNoWidth() {
    JsonNode result = Cli.run("simulate", PLANTS.resolve("false-tube-exit.yaml"), "--json").json();

    assertThat(result.get("tubeExits").asInt()).isZero();
  }

  @Test
  void aTinyDisturbanceStillLeavesThatTube() throws IOException {
    String text = Files.readString(PLANTS.resolve("false-tube-exit.yaml"));
    Path file = Cli.write(folder, text + "  trueDisturbance: {lower: [1e-8], upper: [1e-8]}\n");

    assertThat(Cli.parse(Cli.run("simulate", file, "--json").out()).get("tubeExits").asInt())
        .isEqualTo(100);
  }

  @Test
  void aSoftLimitThatHoldsTheStateAwayIsNamed() throws IOException {
    assertSummaryAndReportSay(
        "simulate",
        PLANTS.resolve("soft-hides-target.yaml"),
        "A soft limit held the state away from its target.",
        "tightened soft limit level >= 48, whose margin of 9.96");
  }

  /** The tube reaches about 0.4 along x1, and the last band is narrower than that. */
  @ParameterizedTest
  @CsvSource({"-5,5,0", "-0.1,5,20", "1,5,20", "-0.1,0.1,0"})
  void aSoftLimitCountsOnlyIfItMovesTheRest(double lower, double upper, int steps)
      throws IOException {
    String soft = "{state: {lower: [%s, null], upper: [%s, null]}, weight: 100}";
    Path file = plant("constraints:", "constraints:\n  soft: " + soft.formatted(lower, upper));

    assertThat(Cli.run("simulate", file, "--json").json().get("softLimitedSteps").asInt())
        .isEqualTo(steps);
  }

  @Test
  void theRoomKeptForTheFeedforwardIsNamedAsTheCause() throws IOException {
    assertSummaryAndReportSay(
        "simulate",
        PLANTS.resolve("heater-too-warm.yaml"),
        "the target is held by heat >= 0, whose margin of 2.36",
        "room kept for the feed-forward",
        "measured disturbance (2.35",
        "and for W (0.005");
  }

  @ParameterizedTest
  @CsvSource({"20,x1 <= 10", "-9.9,x1 >= -10"})
  void theStateLimitThatHoldsATargetIsNamed(double reference, String limit) throws IOException {
    String events = "steps: 20\n  events: [{step: 3, reference: [" + reference + "]}]";
    Path file = plant("horizon: 12", TRACKING, "steps: 20", events);

    JsonNode first = Cli.run("simulate", file, "--json").json().get("firstUnreachable");

    assertThat(first.get("step").asInt()).isEqualTo(3);
    assertThat(first.get("reason").asText())
        .matches("the target is held by " + limit + ", whose margin of \\S+ is room kept for W");
  }

  @Test
  void noLimitIsBlamedForAnOutputThatNoSteadyStateHas() throws IOException {
    Path file =
        plant(
            "horizon: 12",
            TRACKING.replace("[1, 0]", "[[1, 0], [0, 1]]"),
            "steps: 20",
            "steps: 20\n  events: [{step: 0, reference: [1, 1]}]");

    assertThat(Cli.run("simulate", file).out()).contains("cannot set all outputs at once");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFirstPlanThatNeedsPreparingIsSaidTo(boolean limited) throws IOException {
    Path file =
        plant("horizon: 12", "horizon: 12" + (limited ? "\nsolver: {iterationLimit: 50}" : ""));
    Path code = folder.resolve("code");

    String exported = Cli.run("export", file, "--to", code, "--name", "axis").out();

    assertThat(exported.contains("axis_prepare")).isEqualTo(limited);
    assertThat(
            Files.readString(code.resolve("axis.md")).contains("axis_prepare(&workspace, state)"))
        .isEqualTo(limited);
    assertThat(Cli.run("simulate", file).out().contains("prepared")).isEqualTo(limited);
    assertThat(Cli.run("simulate", file, "--json").json().get("prepared").asBoolean())
        .isEqualTo(limited);
  }

  @Test
  void aSummaryAloneNeedsNoTerminalSet() throws IOException {
    Path file = plant();
    int rows = Cli.run("design", file, "--json").json().at("/terminal/g").size();

    assertThat(Cli.run("design", file).out()).contains("feasible").doesNotContain("terminal set");
    assertThat(Cli.run("design", file, "--terminal-set").out())
        .containsPattern("terminal set +" + rows + " rows");
  }

  /** The full feed-forward is -d, and a jump of d by 2 does not fit a rate limit of 1. */
  @ParameterizedTest
  @CsvSource({
    "1,'',does not fit",
    "5,', feedforward: 0.5',measuredDisturbance.feedforward sets it"
  })
  void aShareOfTheFeedforwardIsExplained(double rate, String share, String reason)
      throws IOException {
    Path file =
        Cli.write(
            folder,
            """
            system: {A: 0.9, B: 0.1}
            measuredDisturbance: {E: 0.1, range: {lower: [-1], upper: [1]}%s}
            constraints:
              state: {lower: [-5], upper: [5]}
              inputRate: {lower: [-%s], upper: [%s]}
            disturbance: {lower: [-0.01], upper: [0.01]}
            cost: {Q: 1, R: 1}
            horizon: 10
            """
                .formatted(share, rate, rate));

    JsonNode design = Cli.run("design", file, "--json").json();

    assertThat(design.get("feedforwardShare").asDouble())
        .isStrictlyBetween(0.0, 0.51)
        .isCloseTo(-design.at("/feedforwardGain/0/0").asDouble(), within(1e-9));
    assertThat(design.get("feedforwardReason").asText()).contains(reason);
    assertSummaryAndReportSay("design", file, "feed-forward share", reason);
    assertSummaryAndReportSay("simulate", file, "feed-forward share", reason);
    assertThat(Cli.run("design", file, "--export", folder.resolve("out.mat")).exit()).isZero();
  }
}
