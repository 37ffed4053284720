package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.text.StringEscapeUtils;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.Resources;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.run.ScenarioResult;

/** One self-contained HTML page. The numbers go in as JSON, and the page's script draws them. */
public final class Report {
  private static final String FOLDER = "/org/tubempc/simulator/report/";
  private static final String CHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";

  private static final int LONGEST_TEXT = 2000;
  private static final double[] PERCENTILES = {0, 25, 50, 75, 90, 99, 99.9, 99.99, 100};

  private final String title;
  private final Json data = new Json();
  private final List<Json> plants = new ArrayList<>();
  private final List<Json> figures = new ArrayList<>();
  private final List<Json> tables = new ArrayList<>();
  private final List<List<String>> facts = new ArrayList<>();
  private final List<String> omissions = new ArrayList<>();

  /** Starts a page with its verdict. */
  public Report(String title, Summary summary) {
    this.title = shorten(title);
    data.put("title", this.title)
        .put("verdict", shorten(summary.verdict()))
        .put("good", summary.good())
        .put("doubtful", summary.isDoubtful())
        .put("facts", facts)
        .put("omissions", omissions)
        .put("plants", plants)
        .put("figures", figures)
        .put("tables", tables)
        .put("events", List.of());
    summary.facts().forEach(fact -> fact(fact.label(), fact.value()));
  }

  /** Cuts an endless text, at a space if it has one, so that no number loses digits. */
  static String shorten(String text) {
    if (text.length() <= LONGEST_TEXT) {
      return text;
    }
    int space = text.lastIndexOf(' ', LONGEST_TEXT);
    return text.substring(0, space > 0 ? space : text.offsetByCodePoints(LONGEST_TEXT, -1))
        + " ...";
  }

  void fact(String label, String value) {
    facts.add(List.of(label, shorten(value)));
  }

  void putAll(Json entries) {
    data.putAll(entries);
  }

  /**
   * Draws a part. If that fails, the page says so and goes on, since a drawing must not cost a
   * result.
   */
  public Report attempt(String part, Runnable drawing) {
    try {
      drawing.run();
    } catch (RuntimeException | OutOfMemoryError failure) {
      String words =
          part
              + " could not be drawn: "
              + (failure instanceof NoSolutionException ? failure.getMessage() : failure);
      if (!omissions.contains(words)) {
        omissions.add(words);
      }
    }
    return this;
  }

  /** Returns what could not be drawn, and why. */
  public List<String> omissions() {
    return List.copyOf(omissions);
  }

  /** Adds sets drawn over each other, in the order of the map, with a choice of two coordinates. */
  public Report figure(String heading, List<String> labels, Map<String, ConvexSet> sets) {
    var projections =
        new Projections(labels.stream().map(label -> ViewWindow.ALL).toArray(ViewWindow[]::new), 1);
    return attempt(
        heading,
        () ->
            figures.add(
                new Json()
                    .put("title", heading)
                    .put("states", labels.stream().map(Report::shorten).toList())
                    .put("sets", projections.of(sets))));
  }

  /** Adds a table whose first row is its head. */
  public Report table(String heading, List<List<String>> rows) {
    tables.add(new Json().put("title", heading).put("rows", rows));
    return this;
  }

  /** Adds the views of each plant. */
  public Report plants(List<PlantHistory> histories) {
    int phases = histories.stream().mapToInt(history -> history.phases().size()).sum();
    for (PlantHistory history : histories) {
      var view = new PlantView(history, phases, this);
      Json plant = view.toJson();
      plants.add(plant);
      attempt("The designs", () -> plant.putAll(view.designs()));
    }
    return this;
  }

  /** Adds the size and the step times of a simulation. Its sample time may be NaN. */
  public Report simulation(ScenarioResult result, double sampleTime) {
    data.put("sampleTime", sampleTime)
        .put("steps", result.steps())
        .put("runs", result.runs())
        .put(
            "timing",
            Arrays.stream(PERCENTILES)
                .mapToObj(p -> new double[] {p, result.stepTimes().percentileMicros(p)})
                .toList());
    return this;
  }

  /** Adds a map of the couplings among the subsystems that are shown. */
  public Report network(NetworkDesign design, List<String> shown) {
    List<List<Integer>> links =
        design.couplings().stream()
            .map(coupling -> List.of(shown.indexOf(coupling.from()), shown.indexOf(coupling.to())))
            .filter(ends -> !ends.contains(-1))
            .distinct()
            .toList();
    data.put(
        "network",
        new Json()
            .put("links", links)
            .put("size", design.names().size())
            .put("connected", shown.stream().map(design::isConnected).toList()));
    return this;
  }

  /** Returns the page. */
  public String toHtml() {
    Map<String, String> parts =
        Map.of(
            "title", StringEscapeUtils.escapeHtml4(title),
            "style", Resources.text(FOLDER + "report.css"),
            "library", Resources.text(CHARTS),
            // Escaping "<" keeps a name from ending the script element.
            "data", data.toString().replace("<", "\\u003c"),
            "script",
                Resources.text(FOLDER + "charts.js")
                    + Resources.text(FOLDER + "time.js")
                    + Resources.text(FOLDER + "page.js"));
    return Pattern.compile("\\{\\{(\\w+)}}")
        .matcher(Resources.text(FOLDER + "report.html"))
        .replaceAll(
            slot -> Matcher.quoteReplacement(Objects.requireNonNull(parts.get(slot.group(1)))));
  }
}
