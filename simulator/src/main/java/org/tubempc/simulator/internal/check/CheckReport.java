package org.tubempc.simulator.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.Resources;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.report.Report;

/** The page of a check: the usual verdict and facts, and the errors over time against the sets. */
public final class CheckReport {
  private static final String SCRIPT = "/org/tubempc/simulator/check/errors.js";
  private static final int MOST_BUCKETS = 1_000;
  private static final int MOST_CHARTS = 40;
  private static final int MOST_MARKS = 2_000;

  private final Check check;
  private final LogData log;

  private CheckReport(Check check) {
    this.check = check;
    log = check.plant.log();
  }

  /** Returns one self-contained page. */
  public static String html(Check check) {
    Summary summary = check.summary();
    check.warnings().forEach(warning -> summary.add("warning", warning));
    check.notes().forEach(note -> summary.add("note", note));
    String page = new Report(check.title(), summary).toHtml();
    int end = page.lastIndexOf("</body>");
    // Escaping "<" keeps a name from ending the script element.
    return page.substring(0, end)
        + "<script id=\"errors\" type=\"application/json\">"
        + new CheckReport(check).data().toString().replace("<", "\\u003c")
        + "</script>\n<script>"
        + Resources.text(SCRIPT)
        + "</script>\n"
        + page.substring(end);
  }

  private Json data() {
    List<Json> errors = new ArrayList<>();
    int[] unexplained = check.errors.rowsBeyond(1);
    errors.add(
        chart(
            "Multiple of the sets in each row",
            check.errors::multiple,
            Double.NaN,
            1,
            unexplained));
    List<String> states = check.plant.system().stateLabels();
    addErrors("w: ", states, check.disturbance, 0, errors);
    if (check.noise != null) {
      addErrors("v: ", check.outputLabels, check.noise, states.size(), errors);
    }
    List<Json> signals = new ArrayList<>();
    addSignals(log.columns().outputs(), log.outputs(), check.limits.outputBounds(), signals);
    addSignals(log.columns().inputs(), log.inputs(), check.limits.inputBounds(), signals);
    addSignals(
        log.columns().measured(),
        log.measured(),
        check.plant.system().measuredRange().map(ConvexSet::boundingBox),
        signals);
    return new Json()
        .put("axis", log.inSeconds() ? "time (s)" : log.columns().time() == null ? "step" : "time")
        .put("estimated", check.noise != null)
        .put("models", check.plant.hasModels())
        .put("errors", errors)
        .put("signals", signals);
  }

  private void addErrors(
      String prefix, List<String> labels, ConvexSet set, int first, List<Json> charts) {
    Box box = set.boundingBox();
    for (int j = 0; j < Math.min(labels.size(), MOST_CHARTS); j++) {
      int entry = first + j;
      charts.add(
          chart(
              prefix + labels.get(j),
              row -> check.errors.error(row, entry),
              box.lower(j),
              box.upper(j),
              check.errors.rowsBeyond(1)));
    }
  }

  private void addSignals(
      List<String> names, double[][] table, Optional<Box> bounds, List<Json> charts) {
    int[] all = IntStream.range(0, log.rows()).toArray();
    for (int j = 0; j < Math.min(names.size(), MOST_CHARTS); j++) {
      int column = j;
      charts.add(
          chart(
              Coverage.label(names.get(j)),
              row -> table[row][column],
              bounds.map(box -> box.lower(column)).orElse(Double.NaN),
              bounds.map(box -> box.upper(column)).orElse(Double.NaN),
              all));
    }
  }

  /**
   * Of a long log it keeps the extremes of each few rows. It marks those of some rows that are
   * outside.
   */
  private Json chart(
      String title, IntToDoubleFunction value, double lower, double upper, int[] markable) {
    double[] times = forwardTimes();
    IntFunction<double[]> point =
        row -> new double[] {times[row], value.applyAsDouble(row), log.lines()[row]};
    List<double[]> points = new ArrayList<>();
    int stride = 1 + log.rows() / MOST_BUCKETS;
    for (Stretch stretch : log.stretches()) {
      for (Stretch bucket : Stretch.cut(List.of(stretch), stride)) {
        List<Integer> known =
            IntStream.range(bucket.from(), bucket.to())
                .filter(row -> !Double.isNaN(value.applyAsDouble(row)))
                .boxed()
                .toList();
        Comparator<Integer> byValue = Comparator.comparingDouble(value::applyAsDouble);
        Stream.concat(known.stream().min(byValue).stream(), known.stream().max(byValue).stream())
            .distinct()
            .sorted()
            .forEach(row -> points.add(point.apply(row)));
      }
      // A point without a value parts the line at a gap.
      points.add(new double[] {times[stretch.to() - 1], Double.NaN});
    }
    int[] outside =
        Arrays.stream(markable)
            .filter(row -> value.applyAsDouble(row) > upper || value.applyAsDouble(row) < lower)
            .toArray();
    int every = 1 + outside.length / MOST_MARKS;
    return new Json()
        .put("title", title)
        .put("bounds", new double[] {lower, upper})
        .put("points", points)
        .put(
            "outside",
            IntStream.range(0, outside.length)
                .filter(k -> k % every == 0)
                .mapToObj(k -> point.apply(outside[k]))
                .toList());
  }

  /** Where the log's clock jumps back, as at a new run, the chart goes on. */
  private double[] forwardTimes() {
    double[] times = log.times().clone();
    double step = Double.isNaN(log.sampleTime()) ? 1 : log.sampleTime();
    for (int k = 1; k < times.length; k++) {
      double passed = log.times()[k] - log.times()[k - 1];
      times[k] = times[k - 1] + (passed > 0 ? passed : step);
    }
    return times;
  }
}
