package org.tubempc.simulator.internal.document;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;

/**
 * Reads a matrix from a table as spreadsheets and scripts write it. Every way to split the lines is
 * tried, and those that give a matrix must agree, or else the file is called ambiguous.
 */
final class CsvMatrix {
  /** The decimal mark. */
  enum Decimal {
    POINT,
    COMMA
  }

  private static final List<Character> DELIMITERS = List.of(';', '\t', ',', '|', ' ');
  private static final Pattern BLANK = Pattern.compile("[\\s,;|\"]*+|\\s*+[#%].*|\"?sep=.\"?");
  private static final Pattern MISSING =
      Pattern.compile("nan|n/?a|#.*|null|none", Pattern.CASE_INSENSITIVE);

  /** Such as #N/A, #DIV/0! or #NAME?, which must not pass for a comment. */
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("\\s*+#(N/?[AVD]\\b|[\\p{Lu}/0]++[!?]|#++[,;\\t])");

  private record Line(int number, String text) {}

  private final Path file;
  private final char delimiter;
  private final Decimal decimal;

  /** How many numbers were read, which tells the reading that came closest to working. */
  private int numbers;

  private CsvMatrix(Path file, char delimiter, Decimal decimal) {
    this.file = file;
    this.delimiter = delimiter;
    this.decimal = decimal;
  }

  static double[][] read(Path file, @Nullable Decimal chosen, Predicate<double[][]> fits) {
    String text = TextFiles.read(file);
    List<Line> lines = lines(file, text);
    List<double[][]> readings = new ArrayList<>();
    InvalidInputException closest = new InvalidInputException(file.toString(), "has no numbers");
    int mostNumbers = -1;
    for (char delimiter : DELIMITERS) {
      for (Decimal decimal : chosen == null ? List.of(Decimal.values()) : List.of(chosen)) {
        // Only quotes let commas both part columns and mark decimals.
        if (delimiter == ',' && decimal == Decimal.COMMA && !text.contains("\"")) {
          continue;
        }
        var reader = new CsvMatrix(file, delimiter, decimal);
        try {
          double[][] rows = reader.parse(lines);
          if (readings.stream().noneMatch(known -> Arrays.deepEquals(known, rows))) {
            readings.add(rows);
          }
        } catch (InvalidInputException failure) {
          closest = reader.numbers > mostNumbers ? failure : closest;
          mostNumbers = Math.max(mostNumbers, reader.numbers);
        }
      }
    }
    // A reading that skips as headings what another reads as numbers is no rival, and no rescue.
    int mostRows = readings.stream().mapToInt(rows -> rows.length).max().orElse(0);
    readings.removeIf(rows -> rows.length < mostRows);
    if (readings.isEmpty()) {
      throw closest;
    }
    List<double[][]> fitting = readings.stream().filter(fits).toList();
    if (fitting.size() > 1) {
      throw new InvalidInputException(
          file.toString(),
          "is ambiguous: the comma in "
              + Numbers.quote(lines.get(lines.size() - 1).text)
              + " may part columns or be a decimal mark. Add 'decimal: point' or 'decimal: comma' beside 'file'");
    }
    return fitting.isEmpty() ? readings.get(0) : fitting.get(0);
  }

  private static List<Line> lines(Path file, String text) {
    List<Line> lines = new ArrayList<>();
    long cells = 0;
    int number = 0;
    for (Iterator<String> all = text.lines().iterator(); all.hasNext(); ) {
      String line = all.next();
      number++;
      if (!BLANK.matcher(line).matches() || SPREADSHEET_ERROR.matcher(line).lookingAt()) {
        lines.add(new Line(number, line));
        cells +=
            1
                + line.strip()
                    .replaceAll(" +", " ")
                    .chars()
                    .filter(c -> DELIMITERS.contains((char) c))
                    .count();
      }
      if (lines.size() > SizeLimits.ROWS || cells > SizeLimits.VALUES) {
        throw new InvalidInputException(
            file.toString(),
            "has more than the limit of "
                + SizeLimits.ROWS
                + " rows or "
                + SizeLimits.VALUES
                + " values");
      }
    }
    return lines;
  }

  private double[][] parse(List<Line> lines) {
    if (lines.isEmpty()) {
      throw new InvalidInputException(file.toString(), "has no numbers");
    }
    List<String> last = cells(lines.get(lines.size() - 1));
    int skipped = (int) last.stream().takeWhile(String::isEmpty).count();
    List<double[]> rows = new ArrayList<>();
    for (Line line : lines) {
      List<String> cells = cells(line);
      if (rows.isEmpty() && isHeading(line, cells, last.size())) {
        continue;
      }
      if (!cells.stream().limit(skipped).allMatch(String::isEmpty)) {
        throw error(
            lines.get(lines.size() - 1), "has an empty cell where other rows have a number");
      }
      rows.add(cells.stream().skip(skipped).mapToDouble(cell -> number(line, cell)).toArray());
      if (rows.get(rows.size() - 1).length != rows.get(0).length) {
        throw error(
            line,
            "is ragged: it has "
                + rows.get(rows.size() - 1).length
                + " entries, but the first row has "
                + rows.get(0).length);
      }
    }
    if (rows.isEmpty() || rows.get(0).length == 0) {
      throw new InvalidInputException(file.toString(), "has no numbers");
    }
    return rows.toArray(double[][]::new);
  }

  /** A heading starts with a word, and cannot be a row of numbers with a slip in it. */
  private boolean isHeading(Line line, List<String> cells, int width) {
    boolean worded =
        line.text
            .codePoints()
            .filter(Character::isLetterOrDigit)
            .limit(1)
            .anyMatch(Character::isLetter);
    if (!worded
        || cells.stream().anyMatch(cell -> MISSING.matcher(cell).matches())
        || Numbers.isNumber(line.text.strip().split("[;\t,| ]", -1)[0])) {
      return false;
    }
    List<String> parts = width == 1 ? List.of(line.text.split(",", -1)) : cells;
    long numeric =
        parts.stream()
            .filter(cell -> Numbers.isNumber(cell) || Numbers.hasDecimalComma(cell))
            .count();
    return numeric == 0 || (delimiter == ' ' && (cells.size() != width || 2 * numeric < width));
  }

  private List<String> cells(Line line) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter)
            .setTrim(true)
            .setIgnoreSurroundingSpaces(delimiter != ' ' && delimiter != '\t')
            .get();
    String text = delimiter == ' ' ? line.text.strip().replaceAll("\\s+", " ") : line.text;
    List<String> cells;
    try (CSVParser parser = CSVParser.parse(text, format)) {
      cells = new ArrayList<>(parser.getRecords().get(0).toList());
    } catch (IOException | UncheckedIOException failure) {
      throw error(line, "has a quotation mark out of place");
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private double number(Line line, String cell) {
    if (cell.isEmpty()) {
      throw error(line, "has an empty cell");
    }
    if (decimal == Decimal.COMMA && cell.contains(".")) {
      throw error(line, Numbers.quote(cell) + " has a point, in a file with decimal commas");
    }
    try {
      double value =
          Numbers.parse(
              decimal == Decimal.COMMA && Numbers.hasDecimalComma(cell)
                  ? cell.replace(',', '.')
                  : cell);
      numbers++;
      return value;
    } catch (InvalidInputException failure) {
      throw error(line, failure.problem());
    }
  }

  private InvalidInputException error(Line line, String problem) {
    return new InvalidInputException(file + ", line " + line.number, problem);
  }
}
