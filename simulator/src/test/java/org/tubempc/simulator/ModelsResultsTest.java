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

/** What the commands say of a set of models. */
class ModelsResultsTest {
  /** Without feedback the rigid tube is twice the error, which is 0.01 + 0.2 u for u up to 2. */
  private static final String RIGID =
      """
      system: {A: 0.5, B: 1, models: [{B: 0.8}, {B: 1.2}]}
      constraints: {state: {lower: -3, upper: 3}, input: {lower: -2, upper: 2}}
      disturbance: {lower: -0.01, upper: 0.01}
      cost: {Q: 1, R: 1}
      horizon: 8
      tube: {shape: rigid, gain: 0}
      """;

  private static final String GROWING = RIGID.replace("rigid", "growing");

  @TempDir Path folder;

  @Test
  void aFixedErrorIsItsOwnPartOfEachMargin() throws IOException {
    Path file = Cli.write(folder, RIGID);
    JsonNode design =
        Cli.run("design", file, "--json", "--export", folder.resolve("out.mat")).json();
    assertThat(design.get("fixedModelError").asBoolean()).isTrue();
    assertThat(design.at("/models/1/B/0/0").asDouble()).isEqualTo(1.2);
    assertThat(design.at("/margins/0/margin").asDouble()).isCloseTo(0.82, within(1e-6));
    assertThat(design.at("/margins/0/ofModels").asDouble()).isCloseTo(0.8, within(1e-6));
    assertThat(design.get("largestSpread").asDouble()).isCloseTo((3 - 0.02) / 0.8, within(0.01));
    assertThat(Cli.run("design", file).out())
        .containsPattern("x1 <= 3 +0.82 +27.3 % +0.02 +0.8\\R");

    Cli set = Cli.run("rpi", file, "--json");
    assertThat(set.json().at("/boundingBox/upper/0").asDouble()).isCloseTo(0.82, within(1e-6));
    assertThat(set.err()).contains("their error is added to W");
  }

  @Test
  void aSetForWAloneSaysSo() throws IOException {
    assertThat(Cli.run("rpi", Cli.write(folder, GROWING)).out())
        .contains("leaves out the error", "-0.02 to 0.02");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "growing|rigid|fixed at its largest over the limits, because of the rigid tube",
        "B: 1,|B: 1, inputDelay: 1,|because of the input delay",
        "horizon|measurement: {C: 1, noise: {lower: 0, upper: 0}}\\nhorizon|because of output feedback",
        "gain: 0|gain: auto|2, and the tube follows the plan"
      })
  void theSummaryTheReportAndTheExportSayWhetherTheErrorIsFixed(
      String old, String replacement, String words) throws IOException {
    Path file = Cli.write(folder, GROWING.replace(old, replacement.translateEscapes()));
    Path html = folder.resolve("out.html");
    assertThat(Cli.run("design", file, "--terminal-set", "--report", html).out())
        .contains(words, "largest spread", "terminal set");
    JsonNode page = Page.read(html).data();
    assertThat(page.toString()).contains(words, "largest spread");
    assertThat(page.get("omissions")).isEmpty();
    Cli.run("export", file, "--to", folder.resolve("c"));
    assertThat(Files.readString(folder.resolve("c/ctl.md"))).contains(words);
  }

  /** Holding x = 2 takes u = 1, so one step's error is 0.01 + 0.2, and the margin twice that. */
  @Test
  void theBandAndTheTightenedLimitsAreThoseOfEachStepsPlan() throws IOException {
    String text =
        GROWING
            + """
        tracking: {C: 1, weight: 100}
        simulation:
          steps: 60
          trueSystem: {}
          trueDisturbance: {lower: 0, upper: 0}
          events: [{step: 0, reference: 2}, {step: 30, reference: 0}]
        """;
    Path html = folder.resolve("out.html");
    Cli.run("simulate", Cli.write(folder, text), "--report", html);
    Page page = Page.read(html);
    int chart = page.charts("state").get(0);
    assertThat(page.value(chart, "bandHigh", 29) - page.value(chart, "plan", 29))
        .isCloseTo(0.21, within(0.002));
    assertThat(page.value(chart, "tightenedHigh", 29)).isCloseTo(3 - 0.42, within(0.004));
    assertThat(page.value(chart, "bandHigh", 59) - page.value(chart, "plan", 59))
        .isCloseTo(0.01, within(0.002));
    assertThat(page.value(chart, "tightenedHigh", 59)).isCloseTo(3 - 0.02, within(0.004));
    JsonNode firstSection =
        Page.list(page.plant().at("/phases/0/sets")).stream()
            .filter(set -> set.get("name").asText().equals("Tube 1"))
            .findFirst()
            .orElseThrow();
    assertThat(firstSection.at("/box/0/1").asDouble()).isGreaterThan(0.2);
  }
}
