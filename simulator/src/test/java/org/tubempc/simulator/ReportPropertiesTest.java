package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page never misleads, over random plants and features. The CSV says what really happened. */
class ReportPropertiesTest {
  private static final int PLANTS = Integer.getInteger("tubempc.plants", 60);

  private static final Map<String, String> MARK_OF_KEY =
      Map.of(
          "firstViolation",
          "broken",
          "firstTubeExit",
          "outside",
          "firstUnguaranteed",
          "unguaranteed");

  @TempDir Path folder;

  @Test
  void greenBandsHoldTheRunInsideTheLimitsAndRedPagesMarkTheFirstFailure() throws IOException {
    Map<String, Integer> seen = new TreeMap<>();
    for (int seed = 0; seed < PLANTS; seed++) {
      var problem = new RandomProblem(seed);
      try {
        seen.merge(check(problem), 1, Integer::sum);
      } catch (AssertionError failure) {
        throw new AssertionError("seed " + seed + ": " + problem, failure);
      }
    }
    assertThat(seen.get("green")).as("%s", seen).isGreaterThan(PLANTS / 4);
    assertThat(seen).containsKeys("broken", "outside", "unguaranteed");
  }

  /** Returns what kind of page it was. */
  private String check(RandomProblem problem) throws IOException {
    Path file = Files.writeString(folder.resolve("plant.json"), problem.toString());
    Path html = folder.resolve("out.html");
    Path csv = folder.resolve("out.csv");
    Cli result = Cli.run("simulate", file, "--json", "--report", html, "--csv", csv);
    if (result.exit() == 3) {
      return "refused";
    }
    assertThat(result.exit()).as(result.err()).isLessThan(2);
    Page page = Page.read(html);
    assertThat(page.data().get("omissions")).isEmpty();
    assertThat(page.data().get("good").asBoolean()).isEqualTo(result.exit() == 0);
    assertRunIsThatOfTheTrace(page, csv);
    if (page.isGreen()) {
      assertBandHolds(page, problem.unit());
      return "green";
    }
    return result.exit() == 0
        ? "doubtful"
        : assertFirstFailureIsMarked(page, Cli.parse(result.out()));
  }

  private static void assertRunIsThatOfTheTrace(Page page, Path csv) throws IOException {
    String run = page.data().get("run").asText() + ",";
    List<String> rows =
        Files.readAllLines(csv).stream().filter(row -> row.startsWith(run)).toList();
    List<Integer> charts =
        Stream.of("state", "input").flatMap(kind -> page.charts(kind).stream()).toList();
    List<Integer> steps = page.steps();
    assertThat(steps).isSorted().startsWith(0).endsWith(rows.size() - 1, rows.size());
    for (int sample = 0; sample < steps.size() - 1; sample++) {
      String[] cells = rows.get(steps.get(sample)).split(",", -1);
      for (int j = 0; j < charts.size(); j++) {
        assertThat(page.atSample(charts.get(j), "run", sample))
            .isEqualTo(Double.parseDouble(cells[2 + j]));
      }
    }
  }

  /** The tolerance is the simulator's for a limit, 1e-8 of its bound. */
  static void assertBandHolds(Page page, double unit) {
    List<Integer> steps = page.steps();
    for (int chart : page.charts("state")) {
      for (int sample = 0; sample < steps.size(); sample++) {
        double[] rising = new double[5];
        int k = 0;
        for (String series : List.of("limitLow", "bandLow", "run", "bandHigh", "limitHigh")) {
          rising[k++] = page.atSample(chart, series, sample);
        }
        for (k = 1; k < rising.length; k++) {
          assertThat(rising[k] - rising[k - 1])
              .as("chart %d, step %d, from edge %d to the next", chart, steps.get(sample), k - 1)
              .isGreaterThanOrEqualTo(-1e-8 * (unit + Math.abs(rising[k])));
        }
      }
    }
    assertThat(page.marks()).extracting(Page.Mark::kind).doesNotContain("broken", "outside");
  }

  private static String assertFirstFailureIsMarked(Page page, JsonNode result) {
    String key =
        result.get("violations").asInt() > 0
            ? "firstViolation"
            : Stream.of("firstTubeExit", "firstUnguaranteed")
                .filter(result::hasNonNull)
                .min(
                    Comparator.comparing(
                        name ->
                            1e6 * result.at("/" + name + "/run").asInt()
                                + result.at("/" + name + "/step").asInt()))
                .orElseThrow();
    int step = result.get(key).get("step").asInt();
    String kind = MARK_OF_KEY.get(key);
    assertThat(page.data().get("run")).isEqualTo(result.get(key).get("run"));
    assertThat(page.data().at("/failure/step").asInt()).isEqualTo(step);
    assertThat(page.verdict()).contains("first at step " + step);
    assertThat(page.firstFailure())
        .isNotEmpty()
        .allMatch(
            mark ->
                mark.step() == step && mark.kind().equals(kind) && Double.isFinite(mark.value()));
    // No limit is visibly broken without a mark, or before the step that the verdict names.
    List<Integer> steps = page.steps();
    List<Page.Mark> marks = page.marks();
    for (int chart : page.charts("state")) {
      for (int sample = 1; sample < steps.size(); sample++) {
        double x = page.atSample(chart, "run", sample);
        double slack = 2e-8 * Math.abs(x);
        if (x > page.atSample(chart, "limitHigh", sample) + slack
            || x < page.atSample(chart, "limitLow", sample) - slack) {
          int at = steps.get(sample);
          assertThat(at).isGreaterThanOrEqualTo(step);
          assertThat(marks).contains(new Page.Mark(chart, "broken", at, x, at == step));
        }
      }
    }
    return kind;
  }
}
