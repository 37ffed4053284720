package org.tubempc.internal;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.tubempc.InvalidInputException;

/** Text for generated C, in which nothing that a user gave can become code. */
public final class CText {
  private static final int LONGEST_NAME = 32;
  private static final Pattern NAME = Pattern.compile("[A-Za-z](_?[A-Za-z0-9])*");
  private static final Pattern PREFIX = Pattern.compile("\\b(ctl|CTL)(?![A-Za-z0-9])");
  private static final Pattern IDENTIFIER = Pattern.compile("\\b[A-Za-z]\\w*");

  /** In code, clang-format puts a space before the closing mark. */
  private static final Pattern BLANK = Pattern.compile("@([A-Z_]+) ?@");

  /** A header of one of these names would hide one that the code or its wrappers need. */
  private static final Set<String> TAKEN =
      Set.of(
          "assert",
          "ctype",
          "errno",
          "features",
          "float",
          "inttypes",
          "limits",
          "math",
          "matrix",
          "mex",
          "stdarg",
          "stdbool",
          "stddef",
          "stdint",
          "stdio",
          "stdlib",
          "string",
          "strings",
          "time");

  private CText() {}

  /** Requires a name that files and identifiers can start with. */
  public static void requireName(String name) {
    if (name.length() > LONGEST_NAME || !NAME.matcher(name).matches()) {
      throw new InvalidInputException(
          "name",
          Text.format(
              "is '%s', but must be up to %d of the letters A to Z, digits and single underscores, with a letter first and no underscore last",
              name, LONGEST_NAME));
    }
    if (TAKEN.contains(name.toLowerCase(Locale.ROOT))) {
      throw new InvalidInputException(
          "name", "is that of the standard header " + name + ".h. Choose another");
    }
  }

  /** Requires that under a name no identifier of some code becomes another of them. */
  public static void requireNoClash(String code, String name) {
    Set<String> identifiers =
        IDENTIFIER
            .matcher(code)
            .results()
            .map(MatchResult::group)
            .collect(Collectors.toCollection(TreeSet::new));
    for (String identifier : identifiers) {
      String renamed = named(identifier, name);
      if (identifier.contains("_")
          && !renamed.equals(identifier)
          && identifiers.contains(renamed)) {
        throw new InvalidInputException(
            "name", "would clash with " + renamed + " in the code. Choose another");
      }
    }
  }

  /** Replaces the prefixes {@code ctl} and {@code CTL}. */
  public static String named(String text, String name) {
    String upper = name.toUpperCase(Locale.ROOT);
    return PREFIX.matcher(text).replaceAll(match -> match.group().equals("ctl") ? name : upper);
  }

  /** Fills in blanks such as {@code @TITLE@}. What is filled in is not looked at again. */
  public static String filled(String text, Map<String, String> blanks) {
    return BLANK
        .matcher(text)
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    Objects.requireNonNull(blanks.get(match.group(1)), match.group())));
  }

  /** Returns one line of ASCII that can neither end a comment, begin one, nor join lines. */
  public static String comment(String text) {
    return text.replaceAll("[\\s\\\\]+", " ")
        .replaceAll("[^ -~]", "_")
        .replaceAll("(?<=\\*)(?=/)|(?<=/)(?=\\*)|(?<=\\?)(?=\\?)", " ")
        .strip();
  }

  /** Returns a constant that C reads back as the same double. */
  public static String literal(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "NAN" : value > 0 ? "HUGE_VAL" : "-HUGE_VAL";
    }
    return value == 0
        ? "0"
        : Double.toString(value).replace(".0E", "E").replace('E', 'e').replaceFirst("\\.0$", "");
  }

  /** Returns a float as a C constant of that type. One that is about to underflow becomes zero. */
  public static String floatLiteral(float value) {
    if (!Float.isFinite(value)) {
      return Float.isNaN(value) ? "NAN" : value > 0 ? "HUGE_VALF" : "-HUGE_VALF";
    }
    return Math.abs(value) < Float.MIN_NORMAL ? "0" : Float.toString(value).replace('E', 'e') + "f";
  }
}
