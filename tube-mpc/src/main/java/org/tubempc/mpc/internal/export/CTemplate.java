package org.tubempc.mpc.internal.export;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.tubempc.mpc.internal.InSingle;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.tables.Tables;

/**
 * A file of the C runtime, with a design's sizes and with the {@link Tolerances}. A block under
 * {@code #if WITH_X} is kept if the size X is not zero. Such blocks hold no other condition.
 */
final class CTemplate {
  private static final Pattern CONDITION =
      Pattern.compile("#if (!?)WITH_(\\w+)\n(.*?)(?:#else\n(.*?))?#endif\n", Pattern.DOTALL);
  private static final Pattern SIZE = Pattern.compile("(#define CTL_(\\w+)) 1\\b");

  private static final Pattern OF_DOUBLE =
      Pattern.compile(
          "(?s:/\\*.*?\\*/)|#error.*|\\bDBL_|\\b(HUGE_VAL|fabs|sqrt|\\d+(\\.\\d+([eE]-?\\d+)?|[eE]-?\\d+))\\b");

  private CTemplate() {}

  /** Returns a file as it is for a design, still under the name {@code ctl}. */
  static String resolve(String file, Tables tables) {
    String text =
        CONDITION
            .matcher(read(file))
            .replaceAll(block -> Matcher.quoteReplacement(branchOf(block, tables)));
    text = SIZE.matcher(text).replaceAll(size -> "$1 " + tables.size(size.group(2)));
    text = text.replaceFirst("\\*/\n", "$0/* Written by tubempc export. */\n");
    boolean single = tables.size("SINGLE") > 0;
    text = text.replace("@TOLERANCES@", tolerances(single));
    return (single ? inSinglePrecision(text) : text).replaceAll("\n{3,}", "\n\n").stripTrailing()
        + "\n";
  }

  /** Gives each constant and each function of the C library its form for a float. */
  private static String inSinglePrecision(String code) {
    return OF_DOUBLE
        .matcher(code)
        .replaceAll(
            match -> {
              String word = match.group();
              if (word.startsWith("/*") || word.startsWith("#error")) {
                return Matcher.quoteReplacement(word);
              }
              return word.equals("DBL_") ? "FLT_" : word + (word.equals("HUGE_VAL") ? "F" : "f");
            });
  }

  private static String branchOf(MatchResult block, Tables tables) {
    boolean holds = (tables.size(block.group(2)) > 0) == block.group(1).isEmpty();
    return Objects.requireNonNullElse(block.group(holds ? 3 : 4), "");
  }

  private static String tolerances(boolean single) {
    return Arrays.stream(Tolerances.class.getFields())
        .map(tolerance -> define(tolerance, single))
        .sorted()
        .collect(Collectors.joining("\n"));
  }

  private static String define(Field tolerance, boolean single) {
    InSingle other = single ? tolerance.getAnnotation(InSingle.class) : null;
    try {
      return "#define TOL_"
          + tolerance.getName()
          + " "
          + (other == null ? tolerance.getDouble(null) : other.value());
    } catch (IllegalAccessException failure) {
      throw new IllegalStateException(failure);
    }
  }

  private static String read(String file) {
    try (InputStream in = Objects.requireNonNull(CTemplate.class.getResourceAsStream(file), file)) {
      return new String(in.readAllBytes(), StandardCharsets.US_ASCII);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
