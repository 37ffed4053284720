package org.tubempc.simulator.internal.matrix;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the data of a table starts: below its titles and header, and after any empty columns. */
final class TableLayout {
  private final MatrixSource source;
  private final char delimiter;
  private final @Nullable Boolean declaredHeader;
  private final @Nullable Boolean declaredIndex;
  private final List<TableLine> skipped = new ArrayList<>();
  private int lastLine;
  private int indent;
  private int width;
  private boolean hasHeader;
  private boolean emptyCorner;
  private boolean numericHeader;

  /** Whether the rows start with words that name them. */
  private boolean named;

  TableLayout(MatrixSource source, char delimiter, FileOptions options) {
    this.source = source;
    this.delimiter = delimiter;
    declaredHeader = options.header();
    declaredIndex = options.index();
  }

  /** Returns whether cells are the whole numbers from a start, in order. */
  static boolean counts(List<String> cells, int from) {
    return IntStream.range(0, cells.size())
        .allMatch(k -> cells.get(k).equals(Integer.toString(from + k)));
  }

  /** Measures the table by its last line, and returns the lines below its headings. */
  List<TableLine> findData(List<TableLine> lines) {
    TableLine last = lines.get(lines.size() - 1);
    List<String> cells = last.cells(source, delimiter);
    lastLine = last.number();
    indent = (int) cells.stream().takeWhile(String::isEmpty).count();
    List<String> row = cells.subList(indent, cells.size());
    named =
        !Boolean.FALSE.equals(declaredIndex)
            && row.size() > 1
            && !(delimiter == ' ' && last.hasOtherDelimiter())
            && (TableLine.isName(row.get(0))
                || (Boolean.TRUE.equals(declaredIndex) && !TableLine.isNumeric(row.get(0))))
            && TableLine.isNumeric(row.get(row.size() - 1));
    width = joined(row).size();
    if (named) {
      return findNamedRows(lines, last);
    }
    int first = 0;
    while (first < lines.size() && takeHeading(lines.get(first), last)) {
      first++;
    }
    return lines.subList(first, lines.size());
  }

  /** Where spaces part the columns, all words before the first number are one name. */
  private List<String> joined(List<String> cells) {
    int words =
        named && delimiter == ' ' ? (int) cells.stream().takeWhile(TableLine::isName).count() : 0;
    return words < 2
        ? cells
        : Stream.concat(
                Stream.of(String.join(" ", cells.subList(0, words))), cells.stream().skip(words))
            .toList();
  }

  private List<String> cellsAfterIndent(TableLine line) {
    List<String> all = line.cells(source, delimiter);
    return all.subList(Math.min(indent, all.size()), all.size());
  }

  /**
   * Named rows start with words, as headings do. So they are the lines at the end that have
   * numbers.
   */
  private List<TableLine> findNamedRows(List<TableLine> lines, TableLine last) {
    int first = lines.size() - 1;
    while (first > 0 && !isHeadingOfNamedRows(lines.get(first - 1), last)) {
      first--;
    }
    for (TableLine line : lines.subList(0, first)) {
      List<String> cells = cellsAfterIndent(line);
      if (isNamedRow(joined(cells)) && !isAboveNames(line, cells, last)) {
        throw source.error(
            lines.get(first - 1).number(),
            "has no numbers, but stands between rows that have. A file holds one table");
      }
      boolean nearest = line.equals(lines.get(first - 1));
      // A print has the name of its index under its header. In a CSV file that is a row of empty
      // cells.
      if (nearest && hasHeader && cells.size() == 1 && delimiter != ' ') {
        throw source.error(line.number(), "has an empty cell");
      }
      boolean cornered = isAboveNames(line, cells, last);
      boolean header = cornered || cells.size() == width || (nearest && cells.size() == width - 1);
      if (nearest
          && cornered
          && cells.size() < width - 1
          && cellsOfRow(last).get(1).matches("\\d+")) {
        throw source.error(
            line.number(),
            "names fewer columns than the rows have numbers. Remove any spaces from the names of the rows");
      }
      if (!(header && Boolean.TRUE.equals(declaredHeader))) {
        skipped.add(line);
      }
      hasHeader |= header;
      emptyCorner |= cornered;
    }
    if (Boolean.TRUE.equals(declaredHeader) && !hasHeader) {
      skipped.add(lines.get(first++));
      hasHeader = true;
    }
    return lines.subList(first, lines.size());
  }

  private boolean isNamedRow(List<String> cells) {
    return cells.size() == width && cells.stream().skip(1).allMatch(TableLine::isNumeric);
  }

  /** Returns whether a line leaves the column of the names free, as a header does. */
  private boolean isAboveNames(TableLine line, List<String> cells, TableLine last) {
    if (Boolean.FALSE.equals(declaredHeader) || cells.isEmpty()) {
      return false;
    }
    return delimiter == ' '
        ? line.startOfText() > last.endOfFirstWord()
        : cells.get(0).isEmpty() && cells.size() == width;
  }

  private boolean isHeadingOfNamedRows(TableLine line, TableLine last) {
    List<String> cells = cellsAfterIndent(line);
    boolean title =
        Boolean.TRUE.equals(declaredIndex)
            && !isNamedRow(joined(cells))
            && line.isHeading(cells, delimiter, width);
    return title || isAboveNames(line, cells, last) || cells.stream().noneMatch(TableLine::isValue);
  }

  private boolean takeHeading(TableLine line, TableLine last) {
    List<String> cells = cellsAfterIndent(line);
    boolean full = cells.size() == width;
    boolean cornered = full && width > 1 && cells.get(0).isEmpty();
    // pandas writes ",0,1" above an index and unnamed columns, and prints "  0  1".
    boolean printed =
        delimiter == ' '
            && cells.size() == width - 1
            && line.text().startsWith(" ")
            && !last.text().startsWith(" ");
    boolean numbered =
        !hasHeader && (cornered ? counts(cells.subList(1, width), 0) : printed && counts(cells, 0));
    boolean worded = line.isHeading(line.cells(source, delimiter), delimiter, indent + width);
    boolean header =
        full || numbered || (printed && worded && !Boolean.FALSE.equals(declaredHeader));
    boolean awaited = Boolean.TRUE.equals(declaredHeader) && !hasHeader;
    boolean denied = Boolean.FALSE.equals(declaredHeader) && header;
    if (denied || !(worded || numbered || (awaited && header))) {
      return false;
    }
    // A row of numbers that 'header: true' removes may be data all the same, so it is mentioned.
    if (!(awaited && header && (worded || numbered || counts(cells, 0)))) {
      skipped.add(line);
    }
    hasHeader |= header;
    emptyCorner |= cornered || numbered;
    numericHeader |= !worded;
    return true;
  }

  List<String> cellsOfRow(TableLine line) {
    List<String> cells = line.cells(source, delimiter);
    if (cells.size() <= indent || !cells.stream().limit(indent).allMatch(String::isEmpty)) {
      throw source.error(lastLine, "has an empty cell where other rows have a number");
    }
    return joined(cells.subList(indent, cells.size()));
  }

  /** Returns whether the last row starts with a name. */
  boolean hasNames() {
    return named;
  }

  /** Returns the number of columns, with any index. */
  int width() {
    return width;
  }

  /** Returns whether a heading has a cell for each column. */
  boolean hasHeader() {
    return hasHeader;
  }

  boolean hasEmptyCorner() {
    return emptyCorner;
  }

  boolean hasNumericHeader() {
    return numericHeader;
  }

  /** Returns the headings that the user did not announce. */
  List<TableLine> skipped() {
    return skipped;
  }
}
