package org.tubempc.simulator.internal.output;

import java.util.ArrayList;
import java.util.List;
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

  private final OutputFile file;
  private final boolean network;
  private final boolean estimated;
  private final int states;
  private final int inputs;
  private final int outputs;
  private final int loads;
  private final StringBuilder row = new StringBuilder();

  /** Writes the header. Subsystems share columns, so labels are used only if theirs agree. */
  public CsvTrace(OutputFile file, List<TubeDesign> designs, boolean network) {
    this.file = file;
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
    List<String> header =
        new ArrayList<>(network ? List.of("run", "step", "subsystem") : List.of("run", "step"));
    Stream.of(
            x,
            u,
            derived(x, "z"),
            derived(x, "w"),
            List.of("status"),
            estimated ? derived(x, "xhat") : List.<String>of(),
            Text.numbered("reference", outputs),
            Text.numbered("target", outputs),
            Text.numbered("d", loads))
        .forEach(header::addAll);
    file.write(header.stream().map(CsvTrace::cell).collect(Collectors.joining(",", "", "\n")));
  }

  private static List<String> labels(
      List<TubeDesign> designs, Function<LinearSystem, List<String>> labelsOf, String prefix) {
    List<List<String>> all =
        designs.stream().map(TubeDesign::system).map(labelsOf).distinct().toList();
    return all.size() == 1
        ? all.get(0)
        : Text.numbered(prefix, all.stream().mapToInt(List::size).max().orElse(0));
  }

  private static List<String> derived(List<String> labels, String prefix) {
    return labels.equals(Text.numbered("x", labels.size()))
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
    row.setLength(0);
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
    file.write(row.append('\n'));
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
