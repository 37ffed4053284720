package org.tubempc.simulator.internal.log;

import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.tubempc.simulator.internal.document.Numbers;

/** The names of a log's columns, which may be none, and the column that a name stands for. */
final class Headings {
  private static final Pattern WITH_UNIT = Pattern.compile("(.+?)\\s*+[(\\[]([^()\\[\\]]*+)[)\\]]");
  private static final Pattern UNIT = Pattern.compile("[(\\[].*[)\\]]|-|" + CellNumbers.UNITS);
  private static final Pattern SEPARATORS = Pattern.compile("[-_\\s]+");
  private static final int MOST_LISTED = 20;

  private final List<String> names;
  private final int width;

  Headings(List<String> names, int width) {
    this.names = names.stream().map(name -> name.replaceAll("\\s+", " ")).toList();
    this.width = width;
  }

  /** Returns whether a row below the headings gives their units. */
  static boolean areUnits(List<String> cells) {
    return 2 * cells.stream().filter(cell -> cell.isEmpty() || UNIT.matcher(cell).matches()).count()
        > cells.size();
  }

  /** Returns the headings with their units in brackets. */
  static List<String> withUnits(List<String> names, List<String> units) {
    return IntStream.range(0, names.size())
        .mapToObj(
            j -> {
              String unit = j < units.size() ? units.get(j).replaceAll("^[(\\[]|[)\\]]$", "") : "";
              return unit.isEmpty() || !unit(names.get(j)).isEmpty()
                  ? names.get(j)
                  : names.get(j) + " (" + unit + ")";
            })
        .toList();
  }

  boolean exist() {
    return !names.isEmpty();
  }

  int count() {
    return names.size();
  }

  /** Returns a column's heading, or an empty string. */
  String of(int column) {
    return column < names.size() ? names.get(column) : "";
  }

  /** Returns a name that leads back to a column: its heading if that does, and else its number. */
  String nameOf(int column) {
    return !of(column).isEmpty() && matching(of(column)).equals(List.of(column))
        ? of(column)
        : Integer.toString(column + 1);
  }

  String describe(int column) {
    return "column "
        + (of(column).isEmpty() ? Integer.toString(column + 1) : Numbers.quote(of(column)));
  }

  /** Returns the columns that a name may mean, by the strictest rule that finds any. */
  List<Integer> matching(String given) {
    String name = given.strip();
    List<Predicate<String>> rules =
        List.of(
            name::equals,
            heading -> fold(heading).equals(fold(name)),
            heading -> bare(heading).equals(name) || heading.equals(bare(name)),
            heading ->
                fold(bare(heading)).equals(fold(name)) || fold(heading).equals(fold(bare(name))));
    for (Predicate<String> rule : rules) {
      List<Integer> found =
          IntStream.range(0, Math.min(width, names.size()))
              .filter(j -> !of(j).isEmpty() && rule.test(of(j)))
              .boxed()
              .toList();
      if (!found.isEmpty()) {
        return found;
      }
    }
    int number = name.matches("[0-9]{1,6}") ? Integer.parseInt(name) : 0;
    return number >= 1 && number <= width ? List.of(number - 1) : List.of();
  }

  /** Returns a heading without its unit. */
  static String bare(String heading) {
    Matcher parts = WITH_UNIT.matcher(heading);
    return parts.matches() ? parts.group(1) : heading;
  }

  /** Returns the unit of a heading, or an empty string. */
  static String unit(String heading) {
    Matcher parts = WITH_UNIT.matcher(heading);
    return parts.matches() ? parts.group(2).strip() : "";
  }

  /** A single letter keeps its case, since t is a time and T a temperature. */
  private static String fold(String name) {
    String joined = SEPARATORS.matcher(name).replaceAll("");
    return joined.length() == 1 ? joined : joined.toLowerCase(Locale.ROOT);
  }

  @Override
  public String toString() {
    return exist()
        ? "Its columns are "
            + names.stream()
                .limit(MOST_LISTED)
                .map(Numbers::quote)
                .collect(Collectors.joining(", "))
            + (names.size() > MOST_LISTED ? " and " + (names.size() - MOST_LISTED) + " more" : "")
        : "It has no headings, so name its columns by their numbers, from 1 to " + width;
  }
}
