package org.tubempc.simulator.internal.matrix;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.matrix.FileOptions.Decimal;

/**
 * Reads a matrix from a table as spreadsheets and scripts write it. Every way to split the lines is
 * tried, and those that give a matrix must agree, or else the file is called ambiguous.
 */
final class TableFile {
  private static final List<Character> DELIMITERS = List.of(';', '\t', ',', '|', ' ');
  private static final int MOST_LISTED = 4;
  private static final Pattern BLANK = Pattern.compile("[\\s,;|\"]*+|\\s*+[#%].*|\"?sep=.\"?");
  private static final Pattern ELLIPSIS =
      Pattern.compile("(?<![^\\s,;|])(\\.\\.\\.|\u2026)(?![^\\s,;|])");

  /** Such as #N/A, #DIV/0! or #NAME?, which must not pass for a comment. */
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("\\s*+#(N/?[AVD]\\b|[\\p{Lu}/0]++[!?]|#++[,;\\t])");

  private final MatrixSource source;
  private final List<TableLine> lines = new ArrayList<>();

  /** Comments, and rows of nothing but separators. */
  private final List<TableLine> passed = new ArrayList<>();

  private TableFile(MatrixSource source, String text) {
    this.source = source;
    int cells = 0;
    int number = 0;
    for (Iterator<String> all = text.lines().iterator(); all.hasNext(); ) {
      var line = new TableLine(++number, all.next());
      if (!BLANK.matcher(line.text()).matches()
          || SPREADSHEET_ERROR.matcher(line.text()).lookingAt()) {
        lines.add(line);
        String squeezed = line.text().strip().replaceAll(" +", " ");
        cells += 1 + (int) squeezed.chars().filter(c -> DELIMITERS.contains((char) c)).count();
      } else if (!line.text().isBlank() && passed.size() < SizeLimits.ROWS) {
        passed.add(line);
      }
      source.requireRoom(lines.size(), 1);
      source.requireRoom(cells);
    }
  }

  static double[][] read(
      MatrixSource source, String text, FileOptions options, Predicate<double[][]> fits) {
    var file = new TableFile(source, text);
    if (file.lines.isEmpty()) {
      throw source.error("has no numbers");
    }
    TableReading reading = file.choose(file.readings(options, fits, text.contains("\"")), fits);
    source.requireRoom(reading.rows().length, reading.rows()[0].length);
    file.noteSkipped(reading);
    reading.guesses().forEach(source::note);
    return reading.rows();
  }

  private List<TableReading> readings(
      FileOptions options, Predicate<double[][]> fits, boolean quoted) {
    List<TableReading> readings = new ArrayList<>();
    InvalidInputException closest = source.error("has no numbers");
    TableReading furthest = null;
    for (char delimiter : DELIMITERS) {
      for (Decimal decimal : Decimal.values()) {
        // Only quotes let commas both part columns and mark decimals.
        if ((options.decimal() != null && options.decimal() != decimal)
            || (delimiter == ',' && decimal == Decimal.COMMA && !quoted)) {
          continue;
        }
        var reading = new TableReading(source, options, delimiter, decimal);
        try {
          reading.read(lines, fits);
          if (readings.stream()
              .noneMatch(known -> Arrays.deepEquals(known.rows(), reading.rows()))) {
            readings.add(reading);
          }
        } catch (InvalidInputException failure) {
          if (furthest == null || reading.gotFurtherThan(furthest)) {
            furthest = reading;
            closest = failure;
          }
        }
      }
    }
    if (readings.isEmpty()) {
      throw lines.stream()
          .filter(line -> ELLIPSIS.matcher(line.text()).find())
          .findFirst()
          .map(line -> source.shortened(line.number()))
          .orElse(closest);
    }
    return readings;
  }

  private TableReading choose(List<TableReading> readings, Predicate<double[][]> fits) {
    // A header that starts with the delimiter shows which one that is.
    if (readings.stream().anyMatch(TableReading::hasEmptyCorner)) {
      readings.removeIf(reading -> !reading.hasEmptyCorner());
    }
    // A reading that skips as headings what another reads as numbers is no rival, and no rescue.
    int mostRows = readings.stream().mapToInt(TableReading::linesOfNumbers).max().orElse(0);
    readings.removeIf(reading -> reading.linesOfNumbers() < mostRows);
    List<TableReading> fitting = readings.stream().filter(each -> fits.test(each.rows())).toList();
    if (fitting.size() > 1) {
      TableLine line = fitting.get(0).firstLineUnlike(fitting.get(1));
      boolean sameWidth = fitting.get(0).rows()[0].length == fitting.get(1).rows()[0].length;
      throw source.error(
          line.number(),
          "is ambiguous: a comma in "
              + Numbers.quote(line.text())
              + (sameWidth ? " may part thousands" : " may part columns")
              + " or be a decimal mark. Add 'decimal: point' or 'decimal: comma' beside 'file'");
    }
    if (fitting.isEmpty()) {
      readings.forEach(each -> each.refuseIfHeaderIsInTheWay(fits));
      return readings.get(0);
    }
    if (readings.size() > 1 && fitting.get(0).decimal() == Decimal.COMMA) {
      source.note("read its commas as decimal marks, since only that gives the right size");
    }
    return fitting.get(0);
  }

  private void noteSkipped(TableReading reading) {
    List<TableLine> skipped = new ArrayList<>(passed);
    skipped.addAll(reading.skipped());
    skipped.sort(Comparator.comparingInt(TableLine::number));
    if (!skipped.isEmpty()) {
      source.note(
          skipped.stream()
                  .limit(MOST_LISTED)
                  .map(line -> "line " + line.number() + " " + Numbers.quote(line.text()))
                  .collect(Collectors.joining(", ", "skipped ", ""))
              + (skipped.size() > MOST_LISTED
                  ? " and " + (skipped.size() - MOST_LISTED) + " more"
                  : ""));
    }
  }
}
