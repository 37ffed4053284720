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

  private CTemplate() {}

  /** Returns a file as it is for a design, still under the name {@code ctl}. */
  static String resolve(String file, Tables tables) {
    String text =
        CONDITION
            .matcher(read(file))
            .replaceAll(block -> Matcher.quoteReplacement(branchOf(block, tables)));
    text = SIZE.matcher(text).replaceAll(size -> "$1 " + tables.size(size.group(2)));
    text = text.replaceFirst("\\*/\n", "$0/* Written by tubempc export. */\n");
    return text.replace("@TOLERANCES@", tolerances()).replaceAll("\n{3,}", "\n\n").stripTrailing()
        + "\n";
  }

  private static String branchOf(MatchResult block, Tables tables) {
    boolean holds = (tables.size(block.group(2)) > 0) == block.group(1).isEmpty();
    return Objects.requireNonNullElse(block.group(holds ? 3 : 4), "");
  }

  private static String tolerances() {
    return Arrays.stream(Tolerances.class.getFields())
        .map(CTemplate::define)
        .sorted()
        .collect(Collectors.joining("\n"));
  }

  private static String define(Field tolerance) {
    try {
      return "#define TOL_" + tolerance.getName() + " " + tolerance.getDouble(null);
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
