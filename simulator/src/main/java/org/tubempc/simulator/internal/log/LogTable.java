package org.tubempc.simulator.internal.log;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.log.LogLines.Line;

/** A log as text: its headings, and the lines below them. It is never changed. */
public final class LogTable {
  private final String name;
  private final List<Path> files;
  private final List<String> notes;
  private final Dialect dialect;
  private final Headings headings;
  private final List<Line> rows;

  private LogTable(String name, List<Path> files, List<Line> lines, List<String> notes) {
    this.name = name;
    this.files = files;
    this.notes = notes;
    dialect = Dialect.of(lines);
    int first = 0;
    while (first < lines.size() && !isData(lines.get(first))) {
      first++;
    }
    if (first == lines.size()) {
      throw error("has no rows of numbers in two or more columns");
    }
    rows = lines.subList(first, lines.size());
    if (rows.size() > LogLines.MOST_ROWS) {
      throw LogLines.tooLarge(name, LogLines.MOST_ROWS + " rows");
    }
    headings = new Headings(findHeadings(lines.subList(0, first)), dialect.width());
  }

  /** Reads a file. */
  public static LogTable read(Path file) {
    List<String> notes = new ArrayList<>();
    return new LogTable(file.toString(), List.of(file), LogLines.read(file, notes::add), notes);
  }

  /** Takes numbers as a file with one line of headings would hold them. */
  public static LogTable of(List<String> headings, double[][] rows) {
    if (rows.length > LogLines.MOST_ROWS) {
      throw LogLines.tooLarge("log", LogLines.MOST_ROWS + " rows");
    }
    var text = new StringBuilder(CSVFormat.DEFAULT.format(headings.toArray()));
    for (double[] row : rows) {
      Checks.count("log", "entries in a row", row.length, headings.size());
      text.append(
          Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(",", "\n", "")));
    }
    return new LogTable(
        "log", List.of(), LogLines.split("log", text.toString()), new ArrayList<>());
  }

  /** A row starts the data if it has the usual width, and more values than a title would. */
  private boolean isData(Line line) {
    List<String> cells = dialect.cells(line.text());
    long values = cells.stream().filter(Dialect::isValue).count();
    return !line.isComment()
        && cells.size() >= dialect.width()
        && values >= 2
        && (dialect.delimiter() != ' ' || cells.size() == dialect.width());
  }

  /** Takes the last full row of words, with any row of units below it, and skips all else. */
  private List<String> findHeadings(List<Line> above) {
    List<Line> skipped = new ArrayList<>(above);
    List<String> found = List.of();
    Line misfit = null;
    for (int k = above.size() - 1; k >= 0 && (found.isEmpty() || Headings.areUnits(found)); k--) {
      Line line = above.get(k);
      List<String> cells = dialect.headings(line.text().replaceFirst("^\\s*+(#|%\\s|//)\\s*+", ""));
      long words = cells.stream().filter(cell -> !cell.isEmpty()).count();
      if (words < 2 || cells.stream().anyMatch(Dialect::isValue)) {
        continue;
      }
      // Rows may end with a delimiter that the headings lack, or leave out empty cells.
      if (cells.size() == dialect.width()
          || (cells.size() > dialect.width() && dialect.delimiter() != ' ' && !line.isComment())
          || (cells.size() == dialect.width() - 1
              && dialect.cells(rows.get(0).text()).get(cells.size()).isEmpty())) {
        found = found.isEmpty() ? cells : Headings.withUnits(cells, found);
        skipped.remove(line);
      } else if (k == above.size() - 1 && !line.isComment() && dialect.delimiter() != ' ') {
        misfit = line;
      }
    }
    if (found.isEmpty() && misfit != null) {
      throw error(
          misfit.number(),
          Text.format(
              "has %d headings, but the rows have %d cells%s",
              dialect.cells(misfit.text()).size(),
              dialect.width(),
              dialect.delimiter() == ','
                  ? ". If commas are decimal marks too, part the columns by semicolons"
                  : ""));
    }
    if (!skipped.isEmpty()) {
      notes.add(
          "skipped "
              + Rows.inWords(skipped.stream().mapToInt(Line::number).toArray())
              + " above the data");
    }
    return found;
  }

  /** Returns the name of the file. */
  public String name() {
    return name;
  }

  /** Returns the file, if the log is one. */
  public List<Path> files() {
    return files;
  }

  /** Returns the number of lines below the headings. */
  public int rowCount() {
    return rows.size();
  }

  /** Returns whether each name means some column. */
  public boolean hasAll(List<String> names) {
    return names.stream().noneMatch(each -> headings.matching(each).isEmpty());
  }

  /**
   * Returns the column that a name means.
   *
   * @param option how the user names such a column
   */
  int column(String given, String option) {
    List<Integer> found = headings.matching(given);
    if (found.isEmpty()) {
      throw error("has no column " + Numbers.quote(given) + " for " + option + ". " + headings);
    }
    if (found.size() > 1) {
      throw error(
          Text.format(
              "%s is ambiguous: it may mean column %d or %d. Give the number to %s",
              Numbers.quote(given), found.get(0) + 1, found.get(1) + 1, option));
    }
    return found.get(0);
  }

  /** Returns the cells of a line, or none if they cannot be told to belong to their columns. */
  List<String> cells(Line line) {
    List<String> cells = dialect.cells(line.text());
    int most = Math.max(dialect.width(), headings.count());
    boolean fits =
        cells.size() >= dialect.width()
            && cells.subList(Math.min(most, cells.size()), cells.size()).stream()
                .allMatch(String::isEmpty);
    return fits && !line.isComment() ? cells : List.of();
  }

  List<Line> rows() {
    return rows;
  }

  Headings headings() {
    return headings;
  }

  Dialect dialect() {
    return dialect;
  }

  List<String> notes() {
    return notes;
  }

  InvalidInputException error(String problem) {
    return new InvalidInputException(name, problem);
  }

  InvalidInputException error(int line, String problem) {
    return new InvalidInputException(name + ", line " + line, problem);
  }
}
