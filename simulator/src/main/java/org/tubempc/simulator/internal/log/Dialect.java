package org.tubempc.simulator.internal.log;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.tubempc.simulator.internal.log.LogLines.Line;

/**
 * How the lines of a log are parted into cells.
 *
 * @param width the usual number of cells in a row
 */
record Dialect(char delimiter, int width) {
  private static final char[] DELIMITERS = {';', '\t', '|', ',', ' '};
  private static final int SAMPLED_LINES = 200;
  private static final Pattern SPACES = Pattern.compile("\\s+");

  /** A unit in brackets belongs to the heading before it, and a time of day to its date. */
  private static final Pattern SPACES_BETWEEN_CELLS =
      Pattern.compile("(?<!\\d[-/.]\\d\\d[-/.]\\d{2,4}|\\s)\\s++(?![(\\[]|[AP]M\\b)");

  /** Returns the one under which lines from all over the log have the most values. */
  static Dialect of(List<Line> lines) {
    int stride = Math.max(1, lines.size() / SAMPLED_LINES);
    List<String> sample =
        IntStream.iterate(lines.size() - 1, k -> k >= 0, k -> k - stride)
            .mapToObj(lines::get)
            .filter(line -> !line.isComment())
            .map(Line::text)
            .toList();
    Dialect best = new Dialect(',', 1);
    long mostValues = 0;
    for (char delimiter : DELIMITERS) {
      Map<Integer, Long> valuesByWidth = new TreeMap<>();
      int parted = 0;
      for (String text : sample) {
        List<String> cells = new Dialect(delimiter, 0).cells(text);
        if (cells.size() > 1) {
          parted++;
          valuesByWidth.merge(
              cells.size(), cells.stream().filter(Dialect::isValue).count(), Long::sum);
        }
      }
      long values = valuesByWidth.values().stream().mapToLong(Long::longValue).sum();
      if (values > mostValues) {
        mostValues = values;
        best =
            new Dialect(
                delimiter,
                Collections.max(valuesByWidth.entrySet(), Map.Entry.comparingByValue()).getKey());
        // Commas and spaces also stand inside cells, so they cannot outvote the others.
        if (delimiter != ',' && values > parted && 2 * parted > sample.size()) {
          break;
        }
      }
    }
    return best;
  }

  /** Returns whether a cell is a number or a time, in any spelling. */
  static boolean isValue(String cell) {
    return CellNumbers.isNumber(CellNumbers.withoutUnit(cell)) || ClockTime.matches(cell);
  }

  List<String> cells(String text) {
    if (text.indexOf('"') >= 0) {
      return quotedCells(text);
    }
    if (delimiter == ' ') {
      return List.of(SPACES_BETWEEN_CELLS.split(text.strip(), -1));
    }
    List<String> cells = new ArrayList<>();
    for (int from = 0; from <= text.length(); ) {
      int found = text.indexOf(delimiter, from);
      int to = found < 0 ? text.length() : found;
      cells.add(text.substring(from, to).strip());
      from = to + 1;
    }
    return cells;
  }

  /** Returns no cell if a quotation mark is out of place. */
  private List<String> quotedCells(String text) {
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(delimiter)
            .setIgnoreSurroundingSpaces(delimiter != ' ' && delimiter != '\t')
            .get();
    String line = delimiter == ' ' ? SPACES.matcher(text.strip()).replaceAll(" ") : text;
    try (CSVParser parser = CSVParser.parse(line, format)) {
      return parser.stream().flatMap(record -> record.stream().map(String::strip)).toList();
    } catch (IOException | UncheckedIOException outOfPlace) {
      return List.of();
    }
  }

  /** As {@link #cells}, but in aligned columns a single space may be part of a heading. */
  List<String> headings(String text) {
    List<String> cells = cells(text);
    return delimiter == ' ' && cells.size() > width
        ? List.of(text.strip().split("\\s{2,}", -1))
        : cells;
  }
}
