package org.tubempc.simulator.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.explain.Errors;
import org.tubempc.simulator.internal.explain.LoggedPlant;
import org.tubempc.simulator.internal.log.ColumnNames;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.LogTable;
import org.tubempc.simulator.internal.log.Rows;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.ControllerSpec;
import org.tubempc.simulator.internal.problem.ProblemFile;

/** A problem file held against a log. */
public final class Check {
  private static final int MOST_LISTED = 10;

  final LoggedPlant plant;
  final ConvexSet disturbance;
  final @Nullable ConvexSet noise;
  final Errors errors;
  final LimitCheck limits;
  final List<String> outputLabels;
  private final String title;
  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings;

  /** Reads the plant's signals from the log, and judges the sets and the limits. */
  public Check(ProblemFile file, LogTable table, ColumnNames columns) {
    ControllerSpec spec = file.plant();
    title = file.name() + " against " + table.name();
    notes.addAll(file.notes());
    plant = ProblemLog.read(file, table, columns, notes::add);
    disturbance = spec.disturbance();
    noise = plant.isStateMeasured() ? null : spec.noise();
    outputLabels = spec.outputLabels();
    errors = new Errors(plant, disturbance, noise, plant.stretches());
    limits = new LimitCheck(plant, spec, noise);
    warnings = Coverage.warnings(plant.log(), steps());
    limits.rangeWarning().ifPresent(warnings::add);
    if (!isExplained() && noise != null && plant.hasModels()) {
      warnings.add(
          "with a set of models and an unknown state the search is local, so a smaller scale may exist");
    } else if (errors.lowerBound() < 0.98 * scale() && !isExplained()) {
      warnings.add(
          "the search for the scale did not settle: the least may be as low as "
              + Text.number(errors.lowerBound()));
    }
  }

  /** Returns the number of steps from one row to the next that were judged. */
  public int steps() {
    return Coverage.steps(plant.stretches());
  }

  /** Returns the least multiple of the sets that explains the log, or infinity. */
  public double scale() {
    return errors.scale();
  }

  private boolean isExplained() {
    return scale() <= 1;
  }

  /** Returns the lines of the rows that the sets do not explain. */
  public int[] unexplainedLines() {
    return plant.log().linesOf(errors.rowsBeyond(1));
  }

  /** Returns the lines of the rows that break a hard limit. */
  public int[] violatingLines() {
    return plant.log().linesOf(limits.brokenRows(false));
  }

  /** Returns whether the sets explain the log, and no hard limit was broken. */
  public boolean passed() {
    return isExplained() && violatingLines().length == 0;
  }

  /** Returns what was skipped or guessed in reading. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** Returns what weakens the verdict. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Returns what was held against what. */
  public String title() {
    return title;
  }

  /** Returns the result for a person. */
  public Summary summary() {
    LogData log = plant.log();
    String sets = noise == null ? "W" : "W and the noise set";
    int broken = violatingLines().length;
    var summary =
        new Summary(
            "The log is "
                + (isExplained() ? "" : "not ")
                + "explained by "
                + sets
                + (isExplained() == (broken == 0) ? ", and " : ", but ")
                + (broken == 0
                    ? "no limit was seen to be broken."
                    : "a limit was broken in " + broken + (broken == 1 ? " row." : " rows.")),
            passed());
    summary.add(
        "scale",
        Double.isFinite(scale())
            ? Text.format(
                "%.4g: the least multiple of %s that explains its %d steps", scale(), sets, steps())
            : "none: an error lies in a direction in which the sets have no width, so no multiple holds it. The log's rounding counts too");
    int[] beyond = errors.rowsBeyond(1);
    if (beyond.length > 0) {
      int worst =
          Collections.max(
              Arrays.stream(beyond).boxed().toList(), Comparator.comparingDouble(errors::multiple));
      summary.add(
          "not explained",
          Rows.inWords(unexplainedLines())
              + (beyond.length > 1 ? "; the worst is row " + log.lines()[worst] : ""));
    }
    limits.breaches().stream()
        .limit(MOST_LISTED)
        .forEach(
            breach ->
                summary.add(
                    "broken",
                    breach.limit()
                        + " in "
                        + Rows.inWords(log.linesOf(breach.rows()))
                        + ", by up to "
                        + Text.number(breach.worst())));
    List<String> unjudged = limits.unjudged();
    if (!unjudged.isEmpty()) {
      summary.add(
          "not judged",
          unjudged.stream().limit(MOST_LISTED).collect(Collectors.joining(", "))
              + (unjudged.size() > MOST_LISTED ? " and others" : "")
              + ": the log does not measure that");
    }
    Coverage.describe(log, summary);
    return summary;
  }

  /** Returns the result for a program. */
  public Json toJson() {
    LogData log = plant.log();
    return new Json()
        .put("steps", steps())
        .put("violations", violatingLines().length)
        .put("scale", scale())
        .put("passed", passed())
        .put("softViolations", limits.brokenRows(true).length)
        .put("unexplainedRows", boxed(unexplainedLines()))
        .put(
            "brokenLimits",
            limits.breaches().stream()
                .map(
                    breach ->
                        new Json()
                            .put("limit", breach.limit())
                            .put("soft", breach.soft())
                            .put("rows", boxed(log.linesOf(breach.rows())))
                            .put("excess", breach.worst()))
                .toList())
        .put("unjudgedLimits", limits.unjudged())
        .put("rows", log.rows())
        .put("stretches", log.stretches().size())
        .put("ranges", Coverage.toJson(log))
        .put("warnings", warnings)
        .put("notes", notes);
  }

  private static List<Integer> boxed(int[] values) {
    return Arrays.stream(values).boxed().toList();
  }
}
