package org.tubempc.simulator.internal.log;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.TextFiles;

/** The lines of a log that are not blank, within the size limits. */
final class LogLines {
  static final int MOST_BYTES = 64 << 20;
  static final int MOST_ROWS = 500_000;

  /** Room for titles and headings. */
  private static final int SPARE_LINES = 100;

  private static final int MOST_LINES_IN_A_CELL = 5;
  private static final Pattern OPEN_CELL = Pattern.compile("(?:^|[,;\\t|] ?)\"[^\"]*+$");

  /** One line, with its number from 1. */
  record Line(int number, String text) {
    /** A spreadsheet's #N/A is a cell. */
    boolean isComment() {
      String start = text.stripLeading();
      return start.startsWith("%")
          || start.startsWith("//")
          || (start.startsWith("#") && !start.startsWith("#N/A"));
    }
  }

  private LogLines() {}

  static List<Line> read(Path file, Consumer<String> notes) {
    String name = file.toString();
    return split(
        name,
        TextFiles.text(bytes(file), problem -> new InvalidInputException(name, problem), notes));
  }

  private static byte[] bytes(Path file) {
    if (Files.isDirectory(file)) {
      throw new InvalidInputException(file.toString(), "is a folder, not a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      // A pipe has no size, so it is measured as it is read.
      if (Files.size(file) <= MOST_BYTES) {
        byte[] bytes = in.readNBytes(MOST_BYTES + 1);
        if (bytes.length <= MOST_BYTES) {
          return bytes;
        }
      }
      throw tooLarge(file.toString(), (MOST_BYTES >> 20) + " MB");
    } catch (IOException failure) {
      throw new InvalidInputException(
          file.toString(), "cannot be read: " + TextFiles.cause(failure));
    }
  }

  static InvalidInputException tooLarge(String name, String limit) {
    return new InvalidInputException(
        name, "is larger than the limit of " + limit + " for a log. Give a part of it");
  }

  static List<Line> split(String name, String text) {
    List<Line> lines = new ArrayList<>();
    int number = 0;
    for (Iterator<String> all = text.lines().iterator(); all.hasNext(); ) {
      String line = all.next();
      number++;
      if (!line.chars().allMatch(c -> c <= ' ' || ",;|\"".indexOf(c) >= 0)) {
        lines.add(new Line(number, line));
        joinQuotedLines(lines);
      }
      if (lines.size() > MOST_ROWS + SPARE_LINES) {
        throw tooLarge(name, MOST_ROWS + " rows");
      }
    }
    return lines;
  }

  /** If the last line closes a quoted cell that a line just above it opened, they become one. */
  private static void joinQuotedLines(List<Line> lines) {
    int last = lines.size() - 1;
    if (!hasOddQuotes(lines.get(last)) || OPEN_CELL.matcher(lines.get(last).text).find()) {
      return;
    }
    for (int first = last - 1; first >= Math.max(0, last - MOST_LINES_IN_A_CELL); first--) {
      Line opening = lines.get(first);
      if (hasOddQuotes(opening) && OPEN_CELL.matcher(opening.text).find()) {
        List<Line> parts = lines.subList(first, last + 1);
        String joined = parts.stream().map(Line::text).collect(Collectors.joining(" "));
        parts.clear();
        lines.add(new Line(opening.number, joined));
        return;
      }
    }
  }

  private static boolean hasOddQuotes(Line line) {
    return line.text.indexOf('"') >= 0 && line.text.chars().filter(c -> c == '"').count() % 2 == 1;
  }
}
