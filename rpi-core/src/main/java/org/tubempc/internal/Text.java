package org.tubempc.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Numbers in messages, the same in every locale. */
public final class Text {
  private static final MathContext DIGITS = new MathContext(6);
  private static final int MOST_ENTRIES_SHOWN = 64;

  private Text() {}

  /** Formats in the root locale. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a run-time dependency.
  public static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }

  /** Returns six significant digits without trailing zeros. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, DIGITS).stripTrailingZeros();
    return Math.abs(value) < 1e9 && rounded.scale() < 0
        ? rounded.toPlainString()
        : rounded.toString();
  }

  /** Returns "(1, 2)". */
  public static String vector(double[] values) {
    return "(" + join(values, ", ") + ")";
  }

  /** Returns "[1 2; 3 4]", or only the size of a large matrix. */
  public static String matrix(double[][] rows) {
    if (rows.length * rows[0].length > MOST_ENTRIES_SHOWN) {
      return "a " + rows.length + " x " + rows[0].length + " matrix";
    }
    return Arrays.stream(rows)
        .map(row -> join(row, " "))
        .collect(Collectors.joining("; ", "[", "]"));
  }

  /** Returns normal . labels &lt;= bound in words, such as "x1 &gt;= -10". */
  public static String inequality(double[] normal, List<String> labels, double bound) {
    double sign = Arrays.stream(normal).allMatch(value -> value <= 0) ? -1 : 1;
    var text = new StringBuilder();
    for (int j = 0; j < normal.length; j++) {
      double value = sign * normal[j];
      if (value != 0) {
        text.append(text.isEmpty() ? (value < 0 ? "-" : "") : (value < 0 ? " - " : " + "));
        text.append(Math.abs(value) == 1 ? "" : number(Math.abs(value)) + " ")
            .append(labels.get(j));
      }
    }
    return text + (sign > 0 ? " <= " : " >= ") + number(sign * bound);
  }

  /** Returns the default labels, such as x1, x2. */
  public static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> prefix + i).toList();
  }

  private static String join(double[] values, String separator) {
    return Arrays.stream(values).mapToObj(Text::number).collect(Collectors.joining(separator));
  }
}
