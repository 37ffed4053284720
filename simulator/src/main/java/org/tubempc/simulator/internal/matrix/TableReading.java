package org.tubempc.simulator.internal.matrix;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.matrix.FileOptions.Decimal;

/** A table under one delimiter and one decimal mark: its numbers, and any index beside them. */
final class TableReading {
  private static final String HEADER_ADVICE =
      " it may be pandas' header. Add 'header: true' or 'header: false' beside 'file'";

  private static final int MOST_NOTED = 4;

  private final MatrixSource source;
  private final FileOptions options;
  private final TableLayout layout;
  private final TableNumbers numbers;
  private final List<String> guesses = new ArrayList<>();
  private List<TableLine> data = List.of();
  private double[][] rows = new double[0][];
  private boolean indexed;

  TableReading(MatrixSource source, FileOptions options, char delimiter, Decimal decimal) {
    this.source = source;
    this.options = options;
    layout = new TableLayout(source, delimiter, options);
    numbers = new TableNumbers(source, delimiter, decimal, options.decimal() != null);
  }

  void read(List<TableLine> lines, Predicate<double[][]> fits) {
    data = layout.findData(lines);
    if (data.isEmpty() || layout.width() == 0) {
      throw source.error("has no numbers");
    }
    readData(fits);
    dropSummary(fits);
    numbers.doubt().ifPresent(guesses::add);
    if (mayStartWithHeader() && fits.test(rows) && fits.test(withoutFirstRow())) {
      guesses.add("read " + firstLine() + " as numbers, but" + HEADER_ADVICE);
    }
  }

  private void readData(Predicate<double[][]> fits) {
    // Words and numbers in the first column are labels only where the header or the user says so.
    boolean allNamed =
        layout.hasNames()
            && data.stream().allMatch(line -> TableLine.isName(layout.cellsOfRow(line).get(0)));
    boolean labelled =
        options.index() == null ? layout.hasEmptyCorner() || allNamed : options.index();
    List<String> firstColumn = new ArrayList<>();
    rows = new double[data.size()][];
    for (int i = 0; i < rows.length; i++) {
      TableLine line = data.get(i);
      List<String> cells = layout.cellsOfRow(line);
      firstColumn.add(cells.get(0));
      rows[i] = new double[cells.size()];
      for (int j = labelled ? 1 : 0; j < cells.size(); j++) {
        rows[i][j] = number(line, cells.get(j), j);
      }
      if (rows[i].length != rows[0].length) {
        throw source.error(
            line.number(),
            "is ragged: it has "
                + rows[i].length
                + " entries, but the first row has "
                + rows[0].length);
      }
    }
    if (options.index() == null
        ? guessIndex(firstColumn, labelled && layout.hasNames(), fits)
        : labelled) {
      indexed = true;
      if (layout.width() == 1) {
        throw source.error("has no numbers beside its index");
      }
      rows = withoutFirstColumn();
    } else if (labelled) {
      for (int i = 0; i < rows.length; i++) {
        rows[i][0] = number(data.get(i), firstColumn.get(i), 0);
      }
    }
  }

  /** A row with such a name is data unless its numbers are the sums or the means of the others. */
  private void dropSummary(Predicate<double[][]> fits) {
    int end = rows.length;
    while (indexed && end > 0 && SummaryRow.isLabel(layout.cellsOfRow(data.get(end - 1)).get(0))) {
      end--;
    }
    if (end == rows.length) {
      return;
    }
    double[][] above = Arrays.copyOf(rows, end);
    boolean summary =
        end > 0
            && Arrays.stream(rows, end, rows.length).allMatch(row -> SummaryRow.sumsUp(row, above))
            && (fits.test(above) || !fits.test(rows));
    for (TableLine line : data.subList(end, Math.min(rows.length, end + MOST_NOTED))) {
      guesses.add(
          summary
              ? "skipped " + quoted(line) + ", which sums up the rows above it"
              : "read " + quoted(line) + " as numbers. Delete it if it only sums up other rows");
    }
    rows = summary ? above : rows;
  }

  /**
   * Returns whether the first column has no number, and the last row has nothing else beside it.
   */
  private boolean mayHaveLabels() {
    List<String> last = layout.cellsOfRow(data.get(data.size() - 1));
    return last.size() > 1
        && !TableLine.isNumeric(last.get(0))
        && last.stream().skip(1).allMatch(TableLine::isNumeric);
  }

  private double number(TableLine line, String cell, int column) {
    try {
      return numbers.read(line, cell, layout.width());
    } catch (InvalidInputException failure) {
      if (column == 0 && options.index() == null && mayHaveLabels()) {
        boolean summary = SummaryRow.isLabel(cell);
        throw source.error(
            line.number(),
            failure.problem()
                + (summary
                    ? ". Delete the line if it only sums up other rows"
                    : ". If the first column names the rows, add 'index: true' beside 'file'"));
      }
      // To call a row with a name or a missing value a header would only lose that row.
      List<String> last = layout.cellsOfRow(data.get(data.size() - 1));
      if (layout.hasHeader()
          || options.header() != null
          || line.number() != data.get(0).number()
          || layout.hasNames()
          || TableLine.isMissing(cell)
          || (column < last.size() && !TableLine.isNumeric(last.get(column)))) {
        throw failure;
      }
      throw source.error(
          line.number(),
          failure.problem() + ". If this line is a header, add 'header: true' beside 'file'");
    }
  }

  /** Returns whether the first column names the rows, and says so if there is any doubt. */
  private boolean guessIndex(List<String> column, boolean hasNames, Predicate<double[][]> fits) {
    if (hasNames) {
      guesses.add("skipped the first column as an index");
      return true;
    }
    boolean counting = TableLayout.counts(column, 0) && column.size() > 1;
    if (layout.width() == 1 || !(layout.hasEmptyCorner() || counting)) {
      return false;
    }
    boolean fitsWithout = fits.test(withoutFirstColumn());
    boolean named = column.stream().noneMatch(TableLine::isNumeric);
    boolean numbered = TableLayout.counts(column, 0) || TableLayout.counts(column, 1);
    boolean evident =
        layout.hasEmptyCorner()
            && (counting || named || layout.hasNumericHeader() || (numbered && fitsWithout));
    if (evident || (fitsWithout && !fits.test(rows))) {
      guesses.add("skipped the first column as an index");
      return true;
    }
    if (fitsWithout || layout.hasEmptyCorner()) {
      guesses.add(
          "read the first column as numbers, but it may be an index."
              + " Add 'index: true' or 'index: false' beside 'file'");
    }
    return false;
  }

  private double[][] withoutFirstColumn() {
    return Arrays.stream(rows)
        .map(row -> Arrays.copyOfRange(row, 1, row.length))
        .toArray(double[][]::new);
  }

  /** pandas numbers the columns of a frame that has no names for them. */
  private boolean mayStartWithHeader() {
    List<String> cells = layout.cellsOfRow(data.get(0));
    return options.header() == null
        && (!layout.hasHeader() || layout.width() == 1)
        && rows.length > 1
        && TableLayout.counts(cells.subList(layout.hasNames() ? 1 : 0, cells.size()), 0);
  }

  private double[][] withoutFirstRow() {
    return Arrays.copyOfRange(rows, 1, rows.length);
  }

  private String firstLine() {
    return quoted(data.get(0));
  }

  private static String quoted(TableLine line) {
    return "line " + line.number() + " " + Numbers.quote(line.text());
  }

  /** Names the likely cause of a matrix that has one row too many. */
  void refuseIfHeaderIsInTheWay(Predicate<double[][]> fits) {
    if (mayStartWithHeader() && fits.test(withoutFirstRow())) {
      throw source.error("has one row too many. Look at " + firstLine() + ":" + HEADER_ADVICE);
    }
  }

  TableLine firstLineUnlike(TableReading other) {
    return data.get(
        IntStream.range(0, Math.min(rows.length, other.rows.length))
            .filter(i -> !Arrays.equals(rows[i], other.rows[i]))
            .findFirst()
            .orElse(0));
  }

  double[][] rows() {
    return rows;
  }

  Decimal decimal() {
    return numbers.decimal();
  }

  /** Tells which of two failed readings came closer to working. */
  boolean gotFurtherThan(TableReading other) {
    return numbers.count() == other.numbers.count()
        ? layout.width() > other.layout.width()
        : numbers.count() > other.numbers.count();
  }

  /** Returns the number of rows, with a header that is numbers too. */
  int linesOfNumbers() {
    return data.size() + (layout.hasNumericHeader() ? 1 : 0);
  }

  /** Returns whether the header has nothing above the first column. */
  boolean hasEmptyCorner() {
    return layout.hasEmptyCorner();
  }

  List<TableLine> skipped() {
    return layout.skipped();
  }

  List<String> guesses() {
    return guesses;
  }
}
