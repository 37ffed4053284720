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

  private final MatrixSource source;
  private final FileOptions options;
  private final TableLayout layout;
  private final TableNumbers numbers;
  private final List<String> guesses = new ArrayList<>();
  private List<TableLine> data = List.of();
  private double[][] rows = new double[0][];

  TableReading(MatrixSource source, FileOptions options, char delimiter, Decimal decimal) {
    this.source = source;
    this.options = options;
    layout = new TableLayout(source, delimiter, options.header());
    numbers = new TableNumbers(source, delimiter, decimal, options.decimal() != null);
  }

  void read(List<TableLine> lines, Predicate<double[][]> fits) {
    data = layout.findData(lines);
    if (data.isEmpty() || layout.width() == 0) {
      throw source.error("has no numbers");
    }
    readData(fits);
    numbers.doubt().ifPresent(guesses::add);
    if (mayStartWithHeader() && fits.test(rows) && fits.test(withoutFirstRow())) {
      guesses.add("read " + firstLine() + " as numbers, but" + HEADER_ADVICE);
    }
  }

  private void readData(Predicate<double[][]> fits) {
    // Words in the first column are labels only where the header or the user says so.
    boolean labelled = options.index() == null ? layout.hasEmptyCorner() : options.index();
    List<String> firstColumn = new ArrayList<>();
    rows = new double[data.size()][];
    for (int i = 0; i < rows.length; i++) {
      TableLine line = data.get(i);
      List<String> cells = layout.cellsOfRow(line);
      firstColumn.add(cells.get(0));
      rows[i] = new double[cells.size()];
      for (int j = labelled ? 1 : 0; j < cells.size(); j++) {
        rows[i][j] = number(line, cells.get(j));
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
    if (options.index() == null ? guessIndex(firstColumn, fits) : labelled) {
      if (layout.width() == 1) {
        throw source.error("has no numbers beside its index");
      }
      rows = withoutFirstColumn();
    } else if (labelled) {
      for (int i = 0; i < rows.length; i++) {
        rows[i][0] = number(data.get(i), firstColumn.get(i));
      }
    }
  }

  private double number(TableLine line, String cell) {
    try {
      return numbers.read(line, cell, layout.width());
    } catch (InvalidInputException failure) {
      if (layout.hasHeader() || options.header() != null || line.number() != data.get(0).number()) {
        throw failure;
      }
      throw source.error(
          line.number(),
          failure.problem() + ". If this line is a header, add 'header: true' beside 'file'");
    }
  }

  /** Returns whether the first column names the rows, and says so if there is any doubt. */
  private boolean guessIndex(List<String> column, Predicate<double[][]> fits) {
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
    return options.header() == null
        && (!layout.hasHeader() || layout.width() == 1)
        && rows.length > 1
        && TableLayout.counts(layout.cellsOfRow(data.get(0)), 0);
  }

  private double[][] withoutFirstRow() {
    return Arrays.copyOfRange(rows, 1, rows.length);
  }

  private String firstLine() {
    return "line " + data.get(0).number() + " " + Numbers.quote(data.get(0).text());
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
    return rows.length + (layout.hasNumericHeader() ? 1 : 0);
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
