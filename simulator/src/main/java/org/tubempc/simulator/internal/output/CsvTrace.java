package org.tubempc.simulator.internal.output;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.tubempc.internal.Text;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.simulator.internal.audit.TrackedOutput;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.run.ClosedLoop;
import org.tubempc.simulator.internal.run.LoopListener;

/** Writes one row for each run, step and subsystem. */
public final class CsvTrace implements LoopListener {
  private static final Pattern FORMULA = Pattern.compile("^\\s*[=+\\-@]|^[\\t\\r]");

  private static final double[] NOTHING = {};

  private final Consumer<CharSequence> sink;
  private final boolean network;
  private final boolean estimated;
  private final int states;
  private final int inputs;
  private final int outputs;
  private final int loads;
  private final int forecasts;
  private final int prices;
  private final boolean filtering;
  private final StringBuilder row = new StringBuilder();

  /** Subsystems share columns, so labels are used only if theirs agree. */
  public CsvTrace(
      Consumer<CharSequence> sink,
      List<TubeDesign> designs,
      boolean network,
      boolean priced,
      Consumer<String> notes) {
    this.sink = sink;
    this.network = network;
    estimated = designs.stream().anyMatch(design -> design.noise().isPresent());
    outputs =
        designs.stream().mapToInt(design -> new TrackedOutput(design).count()).max().orElse(0);
    loads =
        designs.stream()
            .mapToInt(design -> design.system().measuredCenter().length)
            .max()
            .orElse(0);
    List<String> x = labels(designs, LinearSystem::stateLabels, "x");
    List<String> u = labels(designs, LinearSystem::inputLabels, "u");
    states = x.size();
    inputs = u.size();
    forecasts =
        designs.stream().anyMatch(design -> design.system().forecastError().isPresent())
            ? loads
            : 0;
    prices = priced ? inputs : 0;
    filtering = designs.stream().anyMatch(design -> design.safetyFilterWeight().isPresent());
    List<String> header =
        new ArrayList<>(network ? List.of("run", "step", "subsystem") : List.of("run", "step"));
    Stream.of(
            x,
            u,
            derived(x, "x", "z"),
            derived(x, "x", "w"),
            List.of("status"),
            estimated ? derived(x, "x", "xhat") : List.<String>of(),
            Text.numbered("reference", outputs),
            Text.numbered("target", outputs),
            Text.numbered("d", loads),
            Text.numbered("forecast", forecasts),
            priced ? derived(u, "u", "price") : List.<String>of(),
            filtering ? derived(u, "u", "wanted") : List.<String>of())
        .forEach(header::addAll);
    makeDistinct(header, (network ? 3 : 2) + 3 * states + inputs, notes);
    // The header goes out with the first row, so that a refused start prints nothing.
    row.append(header.stream().map(CsvTrace::cell).collect(Collectors.joining(",", "", "\n")));
  }

  /** Numbers each repeat of a name. The status keeps its own, as the columns at the left do. */
  private static void makeDistinct(List<String> header, int status, Consumer<String> notes) {
    Set<String> given = new HashSet<>(header);
    Set<String> used = new HashSet<>(Set.of(header.get(status)));
    List<String> renamed = new ArrayList<>();
    for (int j = 0; j < header.size(); j++) {
      String name = header.get(j);
      if (j != status && !used.add(name)) {
        int copy = 2;
        while (!given.add(name + "_" + copy)) {
          copy++;
        }
        header.set(j, name + "_" + copy);
        renamed.add(header.get(j));
      }
    }
    if (!renamed.isEmpty()) {
      notes.accept("labels repeat a name in the CSV, so it has " + String.join(", ", renamed));
    }
  }

  private static List<String> labels(
      List<TubeDesign> designs, Function<LinearSystem, List<String>> labelsOf, String prefix) {
    List<List<String>> all =
        designs.stream().map(TubeDesign::system).map(labelsOf).distinct().toList();
    return all.size() == 1
        ? all.get(0)
        : Text.numbered(prefix, all.stream().mapToInt(List::size).max().orElse(0));
  }

  private static List<String> derived(List<String> labels, String usual, String prefix) {
    return labels.equals(Text.numbered(usual, labels.size()))
        ? Text.numbered(prefix, labels.size())
        : labels.stream().map(label -> prefix + "_" + label).toList();
  }

  // A leading apostrophe stops a spreadsheet from running a name as a formula.
  private static String cell(String text) {
    String safe = FORMULA.matcher(text).find() ? "'" + text : text;
    return safe.contains(";") || safe.contains("\t")
        ? '"' + safe.replace("\"", "\"\"") + '"'
        : CSVFormat.DEFAULT.format(safe);
  }

  @Override
  public void onStep(ClosedLoop loop) {
    row.append(loop.run()).append(',').append(loop.index());
    if (network) {
      row.append(',').append(cell(loop.subsystem()));
    }
    append(loop.state(), states);
    append(loop.input(), inputs);
    append(loop.nominalState(), states);
    append(loop.disturbance(), states);
    row.append(',').append(Names.of(loop.status()));
    append(loop.estimate(), estimated ? states : 0);
    append(loop.reference(), outputs);
    append(loop.targetOutput(), outputs);
    append(loop.measured(), loads);
    append(loop.expected(), forecasts);
    append(loop.outlook().prices(), prices);
    append(loop.isPiloted() ? loop.wanted() : NOTHING, filtering ? inputs : 0);
    sink.accept(row.append('\n'));
    row.setLength(0);
  }

  private void append(double[] values, int columns) {
    for (int j = 0; j < columns; j++) {
      row.append(',');
      if (j < values.length) {
        row.append(values[j]);
      }
    }
  }
}
