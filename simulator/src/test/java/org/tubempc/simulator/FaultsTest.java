package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.mpc.ControlStatus;

/** Each file states its right answer in its first lines. */
class FaultsTest {
  @TempDir Path folder;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Moment(double[] state, double[] input, double[] next, ControlStatus status) {}

  private Path file(String name, String... changes) throws IOException {
    String text;
    try (InputStream in = FaultsTest.class.getResourceAsStream("/faults/" + name + ".yaml")) {
      text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
    for (int i = 0; i < changes.length; i += 2) {
      assertThat(text).contains(changes[i]);
      text = text.replace(changes[i], changes[i + 1]);
    }
    return Cli.write(folder, text);
  }

  private static List<Moment> run(Path file, boolean guaranteed) {
    List<Moment> moments = new ArrayList<>();
    SimulationResult result =
        Problem.read(file)
            .simulation()
            .listener(
                step ->
                    moments.add(
                        new Moment(
                            step.state().clone(),
                            step.input().clone(),
                            step.nextState().clone(),
                            step.status())))
            .run();
    assertThat(result.violations()).isZero();
    assertThat(result.keptGuarantee()).isEqualTo(guaranteed);
    return moments;
  }

  private static Moment last(List<Moment> moments) {
    return moments.get(moments.size() - 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.0e+9", "1.0e+20"})
  void aBigBoundIsTheSameAsNone(String bound) throws IOException {
    List<Moment> none = run(file("big-bound", "1.0e+9", "null"), true);
    List<Moment> big = run(file("big-bound", "1.0e+9", bound), true);

    for (int k = 0; k < none.size(); k++) {
      assertThat(big.get(k).input).containsExactly(none.get(k).input, within(1e-10));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"1e10", "1e20"})
  void theDoubleIntegratorTakesABigBoundInEveryCommand(String bound) throws IOException {
    Path file = Cli.write(folder, Cli.plantWith("upper: [10, 2]", "upper: [10, " + bound + "]"));

    assertThat(Cli.run("simulate", file, "--report", folder.resolve("run.html")).exit()).isZero();
    assertThat(Cli.run("design", file, "--json").json().at("/terminal/g").size()).isBetween(4, 40);
  }

  @Test
  void anUnfinishedSolveGoesOnAtTheNextStep() throws IOException {
    List<Moment> run = run(file("budget"), true);

    assertThat(run.stream().filter(moment -> moment.status == ControlStatus.FALLBACK).count())
        .isBetween(1L, 6L);
    assertThat(last(run).state[0]).isCloseTo(9, within(0.5));
    assertThat(last(run(file("budget", "iterationBudget: 8", "iterationBudget: 1"), true)).state[0])
        .isCloseTo(9, within(0.5));
  }

  @Test
  void aLanderWithGravityAsItsDisturbanceHovers() throws IOException {
    for (Moment moment : run(file("hover"), true)) {
      assertThat(moment.state[0]).isCloseTo(20, within(1e-9));
      assertThat(moment.input[0]).isCloseTo(98.1, within(1e-9));
    }
  }

  @Test
  void aPlanThatRoundingWouldBreakIsNotUsed() throws IOException {
    JsonNode reply = Cli.feed("{\"x\": [-1.9, -1.1]}", "control", file("no-plan")).json();

    assertThat(reply.get("status").asText()).isEqualTo("recovering");
    assertThat(reply.get("guaranteed").asBoolean()).isFalse();
    assertThat(reply.get("reason").asText()).contains("double precision");
  }

  @Test
  void aRecoveryBrakesInTime() throws IOException {
    List<Moment> run = run(file("overshoot", "steps: 1200", "steps: 1200, start: any"), false);

    assertThat(run.get(0).status).isEqualTo(ControlStatus.RECOVERING);
    assertThat(last(run).status).isEqualTo(ControlStatus.OPTIMAL);
    assertThat(run.stream().mapToDouble(moment -> moment.next[0]).max().orElseThrow())
        .isBetween(0.0, 0.1 + 1e-10);
  }

  @Test
  void theSetOfAPointIsAPoint() throws IOException {
    String asOffset = "  offset: [0.1, 0.3]\ndisturbance: {lower: [0, 0], upper: [0, 0]}\n#";
    for (String[] changes : new String[][] {{}, {"disturbance:", asOffset}}) {
      JsonNode set = Cli.run("rpi", file("point-disturbance", changes), "--json").json();

      assertThat(set.get("q").size()).isLessThanOrEqualTo(12);
      assertThat(set.get("gap").asDouble()).isZero();
      assertThat(set.at("/boundingBox/lower/0").asDouble()).isCloseTo(2, within(1e-12));
      assertThat(set.at("/boundingBox/upper/1").asDouble()).isCloseTo(1, within(1e-12));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 0.1", "1e-9, 0.1", "1e-9, 0", "1e9, 0.1"})
  void aLimitAtZeroFollowsTheUnits(double unit, double push) throws IOException {
    Path file =
        file(
            "pressure",
            "[-0.1], upper: [0.1]",
            "[" + -push * unit + "], upper: [" + push * unit + "]",
            "[100000]",
            "[" + 100_000 * unit + "]",
            "[101325]",
            "[" + 101_325 * unit + "]");
    JsonNode reply = Cli.feed("{\"reference\": [" + 101_325 * unit + "]}", "control", file).json();

    assertThat(reply.at("/target/0").asDouble() / unit).isCloseTo(101_325, within(1e-6));
    assertThat(last(run(file, true)).state[0] / unit).isCloseTo(101_325, within(1.1));
  }

  @Test
  void aRoomWithItsHeatAsADisturbanceSettlesOnTheReference() throws IOException {
    Moment end = last(run(file("room"), true));
    JsonNode reply = Cli.feed("{\"reference\": [15]}", "control", file("room")).json();

    assertThat(end.state[0]).isCloseTo(21, within(1e-9));
    assertThat(end.input[0]).isCloseTo(1100, within(1e-6));
    assertThat(reply.at("/target/0").asDouble()).isCloseTo(19.515, within(1e-9));
  }

  @Test
  void aFeedforwardThatTheRateLimitCannotHoldIsCutDown() throws IOException {
    Moment end = last(run(file("measured-rate"), true));
    String key = "measuredDisturbance:\n";

    assertThat(end.state[0]).isCloseTo(5, within(0.01));
    assertThat(end.state[1]).isCloseTo(1, within(0.01));
    run(file("measured-rate", key, key + "  feedforward: 0\n"), true);
    Cli.run("design", file("measured-rate", key, key + "  feedforward: 1\n"))
        .assertRefused(3, "rate(u2)", "a share of 0.15", "measuredDisturbance.feedforward");
    Cli.run("design", file("measured-rate", key, key + "  feedforward: 2\n"))
        .assertRefused(2, "measuredDisturbance.feedforward", "from 0 to 1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"rigid", "growing"})
  void aLockedValveLeavesTheLevelToTheOther(String shape) throws IOException {
    String quiet =
        "tube: {shape: %s}\nsimulation:\n  trueDisturbance: {lower: [0, 0], upper: [0, 0]}";
    List<Moment> moments = run(file("locked-input", "simulation:", quiet.formatted(shape)), true);

    assertThat(moments).allMatch(moment -> moment.input[1] == 20);
    assertThat(last(moments).state[0]).isCloseTo(54, within(1e-6));
    assertThat(last(moments).input[0]).isCloseTo(20 + 4 / 1.9, within(1e-6));
    run(file("locked-input"), true);
    assertThat(Cli.run("design", file("locked-input"), "--json").json().has("margins")).isTrue();
  }

  @Test
  void aModeOutOfReachIsNamed() throws IOException {
    Cli.run("design", file("unreachable-mode"))
        .assertRefused(3, "the mode 0.999507 +- 0.0314108i, of the states vga and vgb,");
  }

  @Test
  void aRegulatorWithBothPedalsIsToldToMakeThemOneInput() throws IOException {
    String tracking = "tracking:\n  C:\n  - [1, 0]\n  weight: 1000\n";
    String events = "  events:\n  - step: 0\n    reference: [7]\n";

    Cli.run("design", file("both-pedals", tracking, "", events, ""))
        .assertRefused(3, "gas", "brake", "Write the pair as one input");
  }

  @ParameterizedTest
  @CsvSource({
    "'[1, 3]', 's1+ = u, s2+ = s1'",
    "2.25, Give 2 here",
    "2.25, over 0.75 of the sample time"
  })
  void aDelayThatIsNoWholeNumberIsToldHowToUseMoreStates(String delay, String advice)
      throws IOException {
    Cli.run("design", file("both-pedals", "system:", "system:\n  inputDelay: " + delay))
        .assertRefused(2, "system.inputDelay", "add a state", advice);
  }
}
