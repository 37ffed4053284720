package org.tubempc.simulator.internal.log;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.document.Numbers;

/** The column that says when each row was taken, and how to read it. */
final class TimeColumn {
  private static final int NONE = -1;
  private static final int SAMPLED_ROWS = 200;
  private static final Pattern TIME =
      Pattern.compile(
          "t|t[_ /].*|(?i:(?:.*[_ /]|date|elapsed)?(?:time|zeit|temps|tiempo)(?:stamp)?(?:[_ /].*)?|clock|uhrzeit|elapsed.*|seconds|secs?|millis|minutes|hours)");
  private static final Pattern DATE = Pattern.compile("(?i)date|datum|day");
  private static final Pattern COUNTER =
      Pattern.compile("(?i)step|sample|index|row|k|n|no\\.?|nr\\.?|");

  /** The seconds in each unit. */
  private static final Map<String, Double> UNITS =
      Map.of(
          "s|secs?|seconds?", 1.0,
          "ms|msec|millis|milliseconds?", 1e-3,
          "[u\u00b5]s|micros|microseconds?", 1e-6,
          "ns|nanoseconds?", 1e-9,
          "mins?|minutes?", 60.0,
          "h|hrs?|hours?", 3600.0,
          "d|days?", ClockTime.DAY);

  private final LogTable table;
  private final int column;
  private final boolean clock;

  /** Another column, with the date of each time of day. */
  private final int dateColumn;

  private final boolean dated;
  private final double unit;

  private TimeColumn(LogTable table, int column, List<List<String>> sample) {
    this.table = table;
    this.column = column;
    clock = mostly(sample, column, ClockTime::matches);
    boolean ownDate = mostly(sample, column, cell -> ClockTime.has(cell, "first"));
    dateColumn =
        IntStream.range(0, clock && !ownDate ? table.dialect().width() : 0)
            .filter(j -> mostly(sample, j, TimeColumn::isDateAlone))
            .findFirst()
            .orElse(NONE);
    dated = ownDate || dateColumn != NONE;
    unit = clock ? 1 : unitOf(table.headings().of(column));
  }

  /**
   * Returns the column of a name. Without one it looks among the columns that are not in use: for a
   * heading such as "time", then for clock times, and then for a first column that counts up.
   */
  static Optional<TimeColumn> find(LogTable table, @Nullable String name, Set<Integer> used) {
    List<List<String>> sample =
        table.rows().stream()
            .map(table::cells)
            .filter(cells -> !cells.isEmpty())
            .limit(SAMPLED_ROWS)
            .toList();
    if (name != null) {
      int column = table.column(name, "--time");
      if (used.contains(column)) {
        throw table.error(table.headings().describe(column) + " is named twice");
      }
      return Optional.of(new TimeColumn(table, column, sample));
    }
    IntFunction<String> heading = j -> Headings.bare(table.headings().of(j));
    List<IntPredicate> rules =
        List.of(
            j -> heading.apply(j).matches("(?i)(date ?)?time ?(stamp)?"),
            j -> TIME.matcher(heading.apply(j)).matches() && runsOneWay(steps(sample, j)),
            j -> mostly(sample, j, cell -> ClockTime.has(cell, "hour")),
            j -> isCounter(table.headings(), j) && isEven(steps(sample, j), 0.5),
            j ->
                (j == 0 || DATE.matcher(heading.apply(j)).matches())
                    && isEven(steps(sample, j), 0.8));
    return rules.stream()
        .flatMap(
            rule ->
                IntStream.range(0, table.dialect().width())
                    .filter(j -> !used.contains(j))
                    .filter(rule)
                    .boxed())
        .findFirst()
        .map(column -> new TimeColumn(table, column, sample));
  }

  private static boolean isDateAlone(String cell) {
    return ClockTime.has(cell, "first") && !ClockTime.has(cell, "hour");
  }

  private static boolean mostly(List<List<String>> sample, int column, Predicate<String> test) {
    return 2 * sample.stream().filter(cells -> test.test(cells.get(column))).count()
        > sample.size();
  }

  /** Returns how much a column changes from each row to the next. */
  private static double[] steps(List<List<String>> sample, int column) {
    double[] values =
        sample.stream()
            .map(cells -> cells.get(column))
            .mapToDouble(
                cell ->
                    ClockTime.matches(cell)
                        ? ClockTime.seconds(cell, true)
                        : CellNumbers.read(cell.replace(',', '.'), DecimalMark.POINT))
            .filter(Double::isFinite)
            .toArray();
    return IntStream.range(1, values.length).mapToDouble(k -> values[k] - values[k - 1]).toArray();
  }

  private static boolean runsOneWay(double[] steps) {
    double[] signs = Arrays.stream(steps).filter(step -> step != 0).map(Math::signum).toArray();
    return signs.length > 0 && Math.abs(Arrays.stream(signs).sum()) >= 0.6 * signs.length;
  }

  /** Returns whether most rows bring a change, and a share of the changes are about alike. */
  private static boolean isEven(double[] steps, double share) {
    double[] changes = Arrays.stream(steps).filter(step -> step != 0).sorted().toArray();
    return changes.length > 1
        && 2 * changes.length >= steps.length - 1
        && Arrays.stream(changes)
                .filter(change -> Timeline.isOneStep(change, changes[changes.length / 2]))
                .count()
            >= share * changes.length;
  }

  private static boolean isCounter(Headings headings, int column) {
    return headings.exist() && COUNTER.matcher(headings.of(column)).matches();
  }

  /** Returns the seconds in the unit that a heading ends with, or NaN. */
  private static double unitOf(String heading) {
    String unit =
        (Headings.unit(heading).isEmpty()
                ? heading.replaceFirst(".*[_ /]", "")
                : Headings.unit(heading))
            .toLowerCase(Locale.ROOT);
    return UNITS.entrySet().stream()
        .filter(entry -> unit.matches(entry.getKey()))
        .mapToDouble(Map.Entry::getValue)
        .findFirst()
        .orElse(Double.NaN);
  }

  int column() {
    return column;
  }

  boolean isClock() {
    return clock;
  }

  boolean isInSeconds() {
    return !Double.isNaN(unit);
  }

  /** Returns whether it numbers the rows, and so says nothing of the sample time. */
  boolean isCounter() {
    return !clock && isCounter(table.headings(), column);
  }

  String cell(List<String> cells) {
    return dateColumn == NONE ? cells.get(column) : cells.get(dateColumn) + " " + cells.get(column);
  }

  /** Returns the time in each of some cells, or NaN where there is none. */
  double[] read(List<String> cells, DecimalMark mark, Consumer<String> notes) {
    if (!clock) {
      double seconds = isInSeconds() ? unit : 1;
      return cells.stream().mapToDouble(cell -> seconds * CellNumbers.read(cell, mark)).toArray();
    }
    String first = cells.get(0);
    if (!dated
        && ClockTime.matches(first)
        && !ClockTime.has(first, "seconds")
        && !ClockTime.has(first, "fraction")) {
      notes.accept("read " + Numbers.quote(first) + " as hours and minutes");
    }
    double[] dayFirst = cells.stream().mapToDouble(cell -> ClockTime.seconds(cell, true)).toArray();
    if (!dated) {
      return pastMidnight(dayFirst);
    }
    double[] monthFirst =
        cells.stream().mapToDouble(cell -> ClockTime.seconds(cell, false)).toArray();
    // Under the wrong order a date does not exist, or the next day is a month away.
    int order =
        Comparator.<double[]>comparingLong(
                times -> Arrays.stream(times).filter(Double::isNaN).count())
            .thenComparingDouble(TimeColumn::span)
            .compare(dayFirst, monthFirst);
    if (order != 0) {
      notes.accept("read its dates with the " + (order < 0 ? "day" : "month") + " first");
    }
    return order <= 0 ? dayFirst : monthFirst;
  }

  private static double span(double[] times) {
    var known = Arrays.stream(times).filter(Double::isFinite).summaryStatistics();
    return Math.rint(known.getMax() - known.getMin());
  }

  /** A time of day that jumps by over half a day has passed midnight. */
  private static double[] pastMidnight(double[] times) {
    double last = Double.NaN;
    for (int k = 0; k < times.length; k++) {
      if (Double.isFinite(times[k])) {
        times[k] +=
            Double.isNaN(last) ? 0 : ClockTime.DAY * Math.rint((last - times[k]) / ClockTime.DAY);
        last = times[k];
      }
    }
    return times;
  }
}
