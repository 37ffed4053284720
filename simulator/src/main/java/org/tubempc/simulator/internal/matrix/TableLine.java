package org.tubempc.simulator.internal.matrix;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.tubempc.simulator.internal.document.Numbers;

/** A line of a table that is not blank, and whether it looks like a heading or like data. */
record TableLine(int number, String text) {
  private static final Pattern MISSING =
      Pattern.compile("nan|n/?a|#.*|null|none", Pattern.CASE_INSENSITIVE);
  private static final Pattern NAME = Pattern.compile("[\\[(']?[\\p{L}\u2211][^;\\t|]*+");
  private static final Pattern CONSTANT =
      Pattern.compile("pi|\u03c0|eps|true|false", Pattern.CASE_INSENSITIVE);

  /** A value that is no plain number: pi/6, sqrt(2), -wmax, dt/2, =A1, or O.5 with a letter. */
  private static final Pattern FORMULA =
      Pattern.compile(
          "\\(*+(?:np\\.|math\\.)?(?:(?:pi|\u03c0)(?:\\(\\))? *+[-+*/^] *+[\\d(].*"
              + "|(?:sqrt|exp|log\\d*+|a?(?:sin|cos|tan)d?|deg2rad|radians|float\\d*+)"
              + "\\((?:[-+.\\d(]|pi|np\\.).*)"
              + "|(?:np|math)\\.pi|[-=\u2212]\\p{L}[\\w*/^.()]*+|\\w++[*/][\\d.]++|o\\.\\d++",
          Pattern.CASE_INSENSITIVE);

  /** Returns the cells, without the empty ones at the end. */
  List<String> cells(MatrixSource source, char delimiter) {
    String line = delimiter == ' ' ? text.strip().replaceAll("\\s+", " ") : text;
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter)
            .setTrim(true)
            .setIgnoreSurroundingSpaces(delimiter != ' ' && delimiter != '\t')
            .get();
    List<String> cells = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(line, format)) {
      parser.forEach(record -> cells.addAll(record.toList()));
    } catch (IOException | UncheckedIOException failure) {
      throw source.error(number, "has a quotation mark out of place");
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  /** A heading starts with a word, and cannot be a row of numbers with a slip in it. */
  boolean isHeading(List<String> cells, char delimiter, int width) {
    boolean worded =
        text.codePoints().filter(Character::isLetterOrDigit).limit(1).anyMatch(Character::isLetter);
    if (!worded
        || cells.stream().anyMatch(cell -> MISSING.matcher(cell).matches())
        || Numbers.isNumber(text.strip().split("[;\t,| ]", -1)[0])
        || hasFormulas()) {
      return false;
    }
    List<String> parts = width == 1 ? List.of(text.split(",", -1)) : cells;
    long numeric = parts.stream().filter(TableLine::isNumeric).count();
    return numeric == 0 || (delimiter == ' ' && (cells.size() != width || 2 * numeric < width));
  }

  /** One formula makes a row of cells data. Among mere words, it may be part of a title. */
  private boolean hasFormulas() {
    String bare = text.replace("\"", "");
    return Arrays.stream(bare.split("[;\t,|]", -1))
            .anyMatch(cell -> FORMULA.matcher(cell.strip()).matches())
        || Arrays.stream(bare.split("[;\t,| ]", -1))
            .allMatch(
                word ->
                    word.isEmpty()
                        || isNumeric(word)
                        || CONSTANT.matcher(word).matches()
                        || FORMULA.matcher(word).matches());
  }

  /** Returns whether a cell is a number, or stands where one is missing or was not worked out. */
  static boolean isValue(String cell) {
    return isNumeric(cell) || isMissing(cell) || FORMULA.matcher(cell).matches();
  }

  static boolean isMissing(String cell) {
    return MISSING.matcher(cell).matches();
  }

  /** Returns whether a cell can name a row. One with a delimiter in it has been split wrongly. */
  static boolean isName(String cell) {
    return NAME.matcher(cell).matches() && !isValue(cell);
  }

  boolean hasOtherDelimiter() {
    return text.strip().chars().anyMatch(c -> c == '\t' || c == ';' || c == '|');
  }

  int startOfText() {
    return text.length() - text.stripLeading().length();
  }

  int endOfFirstWord() {
    return text.indexOf(' ', startOfText());
  }

  static boolean isNumeric(String cell) {
    return Numbers.isNumber(cell) || Numbers.hasDecimalComma(cell);
  }
}
