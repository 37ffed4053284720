package org.tubempc.simulator.internal.log;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.log.LogLines.Line;

/** Takes the named columns out of a table, and notes whatever it skips or guesses. */
public final class LogReader {
  private final LogTable table;
  private final List<String> notes;
  private final int[] inputs;
  private final int[] outputs;
  private final int[] measured;
  private final int[] used;
  private final @Nullable TimeColumn time;
  private final DecimalMark mark;
  private final boolean markIsGiven;

  /** The unit that follows the numbers of each column in use, which as a rule is empty. */
  private final Map<Integer, String> units = new HashMap<>();

  private LogReader(LogTable table, ColumnNames names) {
    this.table = table;
    notes = new ArrayList<>(table.notes());
    inputs = columns(names.inputs(), "--inputs");
    outputs = columns(names.outputs(), "--outputs");
    measured = columns(names.measured(), "--measured");
    used = Stream.of(inputs, outputs, measured).flatMapToInt(Arrays::stream).toArray();
    Set<Integer> distinct = new HashSet<>();
    for (int column : used) {
      if (!distinct.add(column)) {
        throw table.error(table.headings().describe(column) + " is named twice");
      }
    }
    time = TimeColumn.find(table, names.time(), distinct).orElse(null);
    if (time == null) {
      notes.add("found no time column, so its rows count as evenly spaced");
    } else if (names.time() == null) {
      notes.add("took the time from " + table.headings().describe(time.column()));
    }
    DecimalMark given = names.decimal();
    markIsGiven = given != null;
    mark = given == null ? findMark() : given;
  }

  /**
   * Returns the rows that have a number in each named column.
   *
   * @throws InvalidInputException if a column is missing, or the log is ambiguous
   */
  public static LogData read(LogTable table, ColumnNames names) {
    return new LogReader(table, names).read(names.decimal());
  }

  private int[] columns(List<String> names, String option) {
    return names.stream().mapToInt(name -> table.column(name, option)).toArray();
  }

  /** The first cell that is a number under only one mark decides, in any column. */
  private DecimalMark findMark() {
    Line doubtful = null;
    String example = "";
    for (Line line : table.rows()) {
      List<String> cells = table.cells(line);
      for (int j = 0; j < cells.size(); j++) {
        String cell = CellNumbers.withoutUnit(cells.get(j));
        int column = j;
        if ((cell.indexOf('.') < 0 && cell.indexOf(',') < 0)
            || (Arrays.stream(used).noneMatch(each -> each == column)
                && (time == null || time.column() != j))) {
          continue;
        }
        Optional<DecimalMark> shown = CellNumbers.markShownBy(cell);
        if (shown.isPresent()) {
          return shown.get();
        }
        if (doubtful == null && CellNumbers.isAmbiguous(cell)) {
          doubtful = line;
          example = cell;
        }
      }
    }
    boolean semicolons = table.dialect().delimiter() == ';';
    if (doubtful != null && (example.contains(",") ? !semicolons : semicolons)) {
      throw table.error(
          doubtful.number(),
          "is ambiguous: the mark in "
              + Numbers.quote(example)
              + " may part thousands or be a decimal mark. Give --decimal point or --decimal comma");
    }
    if (example.contains(",")) {
      notes.add("read the comma in " + Numbers.quote(example) + " as a decimal mark");
    }
    return example.contains(",") ? DecimalMark.COMMA : DecimalMark.POINT;
  }

  private LogData read(@Nullable DecimalMark givenMark) {
    List<Line> lines = table.rows();
    double[][] values = new double[lines.size()][];
    List<String> timeCells = new ArrayList<>();
    int[] numbersInColumn = new int[used.length];
    for (int k = 0; k < values.length; k++) {
      List<String> cells = table.cells(lines.get(k));
      values[k] = Vectors.filled(used.length, Double.NaN);
      for (int j = 0; j < used.length && !cells.isEmpty(); j++) {
        values[k][j] = signal(lines.get(k), cells.get(used[j]), j);
        numbersInColumn[j] += Double.isNaN(values[k][j]) ? 0 : 1;
      }
      timeCells.add(time == null || cells.isEmpty() ? "" : time.cell(cells));
      if (time != null && !time.isClock()) {
        number(lines.get(k), timeCells.get(k));
      }
    }
    for (int j = 0; j < used.length; j++) {
      requireNumbers(used[j], numbersInColumn[j]);
    }
    double[] times =
        time == null ? new double[values.length] : time.read(timeCells, mark, notes::add);
    if (time != null) {
      requireNumbers(time.column(), Arrays.stream(times).filter(Double::isFinite).count());
    }
    List<Timeline.Row> complete = completeRows(values, times);
    Timeline timeline =
        time == null ? new Timeline(complete) : new Timeline(table, complete, times, notes::add);
    return data(timeline, givenMark);
  }

  private double signal(Line line, String cell, int place) {
    String bare = CellNumbers.withoutUnit(cell);
    double value = number(line, bare);
    String unit = cell.substring(bare.length()).strip();
    if (!Double.isNaN(value) && !units.computeIfAbsent(place, first -> unit).equals(unit)) {
      throw table.error(
          line.number(),
          "is ambiguous: " + Numbers.quote(cell) + " has another unit than the cells above it");
    }
    return value;
  }

  /** A number under the other mark is not a missing value: the whole log may be misread. */
  private double number(Line line, String cell) {
    double value = CellNumbers.readSignal(cell, mark);
    if (Double.isNaN(value) && CellNumbers.isNumber(cell)) {
      throw table.error(
          line.number(),
          Text.format(
              "is ambiguous: %s has a decimal %s, but %s",
              Numbers.quote(cell),
              mark == DecimalMark.POINT ? "comma" : "point",
              markIsGiven
                  ? "--decimal says otherwise"
                  : "other cells have a decimal " + Names.of(mark)));
    }
    return value;
  }

  private void requireNumbers(int column, long count) {
    if (count < 2) {
      String example =
          table.rows().stream()
              .map(table::cells)
              .filter(cells -> !cells.isEmpty())
              .map(cells -> cells.get(column))
              .filter(cell -> !CellNumbers.isNumber(cell))
              .findFirst()
              .map(cell -> ". It has " + Numbers.quote(cell))
              .orElse("");
      throw table.error(
          table.headings().describe(column) + " has fewer than two numbers" + example);
    }
  }

  private List<Timeline.Row> completeRows(double[][] values, double[] times) {
    List<Timeline.Row> complete = new ArrayList<>();
    var incomplete = new IntArrayList();
    var others = new IntArrayList();
    boolean follows = true;
    for (int k = 0; k < values.length; k++) {
      Line line = table.rows().get(k);
      if (Double.isFinite(times[k]) && Arrays.stream(values[k]).allMatch(Double::isFinite)) {
        complete.add(new Timeline.Row(line.number(), times[k], values[k], follows));
        follows = true;
      } else {
        (table.cells(line).isEmpty() ? others : incomplete).add(line.number());
        follows &= line.isComment();
      }
    }
    if (!incomplete.isEmpty()) {
      notes.add("skipped " + Rows.inWords(incomplete.toArray()) + ", for a cell without a number");
    }
    if (!others.isEmpty()) {
      notes.add(
          "skipped "
              + Rows.inWords(others.toArray())
              + ", for a comment or the wrong number of cells");
    }
    return complete;
  }

  private LogData data(Timeline timeline, @Nullable DecimalMark givenMark) {
    List<Timeline.Row> rows = timeline.rows();
    List<Stretch> stretches = timeline.stretches();
    if (rows.size() == stretches.size()) {
      throw table.error(
          "has no two complete rows that follow each other: " + String.join("; ", notes));
    }
    if (stretches.size() > 1) {
      int[] starts =
          stretches.stream()
              .skip(1)
              .mapToInt(each -> rows.get(each.from()).line())
              .sorted()
              .toArray();
      notes.add(
          "split it into "
              + stretches.size()
              + " stretches, for a gap before "
              + Rows.inWords(starts));
    }
    Headings headings = table.headings();
    Function<int[], List<String>> names =
        columns -> Arrays.stream(columns).mapToObj(headings::nameOf).toList();
    return new LogData(
        table.name(),
        new ColumnNames(
            time == null ? null : headings.nameOf(time.column()),
            names.apply(inputs),
            names.apply(outputs),
            names.apply(measured),
            givenMark),
        headings.exist(),
        rows.stream().mapToInt(Timeline.Row::line).toArray(),
        IntStream.range(0, rows.size())
            .mapToDouble(k -> time == null ? k : rows.get(k).time() - rows.get(0).time())
            .toArray(),
        part(rows, 0, inputs.length),
        part(rows, inputs.length, outputs.length),
        part(rows, inputs.length + outputs.length, measured.length),
        stretches,
        time == null || time.isCounter() ? Double.NaN : timeline.step(),
        time != null && time.isInSeconds(),
        notes.isEmpty() ? List.of() : List.of(table.name() + ": " + String.join("; ", notes)));
  }

  private static double[][] part(List<Timeline.Row> rows, int first, int count) {
    return rows.stream()
        .map(row -> Arrays.copyOfRange(row.values(), first, first + count))
        .toArray(double[][]::new);
  }
}
