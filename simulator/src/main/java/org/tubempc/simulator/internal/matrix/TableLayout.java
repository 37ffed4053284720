package org.tubempc.simulator.internal.matrix;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where the data of a table starts: below its titles and header, and after any empty columns. */
final class TableLayout {
  private final MatrixSource source;
  private final char delimiter;
  private final @Nullable Boolean declaredHeader;
  private final List<TableLine> skipped = new ArrayList<>();
  private int lastLine;
  private int indent;
  private int width;
  private boolean hasHeader;
  private boolean emptyCorner;
  private boolean numericHeader;

  TableLayout(MatrixSource source, char delimiter, @Nullable Boolean declaredHeader) {
    this.source = source;
    this.delimiter = delimiter;
    this.declaredHeader = declaredHeader;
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
    width = cells.size() - indent;
    int first = 0;
    while (first < lines.size() && takeHeading(lines.get(first), last)) {
      first++;
    }
    return lines.subList(first, lines.size());
  }

  private boolean takeHeading(TableLine line, TableLine last) {
    List<String> all = line.cells(source, delimiter);
    List<String> cells = all.subList(Math.min(indent, all.size()), all.size());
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
    boolean header = full || numbered;
    boolean worded = line.isHeading(all, delimiter, indent + width);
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
    return cells.subList(indent, cells.size());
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
