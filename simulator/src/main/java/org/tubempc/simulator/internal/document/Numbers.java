package org.tubempc.simulator.internal.document;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tubempc.InvalidInputException;

/** Numbers as people and their tools write them. */
public final class Numbers {
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d++(\\.\\d*+)?|\\.\\d++)([eE][+-]?\\d++)?");
  private static final Pattern INFINITE =
      Pattern.compile("[+-]?(\\.?inf(inity)?|\u221e)", Pattern.CASE_INSENSITIVE);
  private static final Pattern MINUS = Pattern.compile("[\u2212\u2010-\u2014\ufe63\uff0d]");
  private static final Pattern DECIMAL_COMMA = Pattern.compile("[+-]?\\d*+,\\d++([eE][+-]?\\d++)?");

  /** NumPy 2 prints an entry of a list as np.float64(0.5). */
  private static final Pattern NUMPY_SCALAR =
      Pattern.compile("(?:np|numpy)\\.(?:float|u?int)\\d++\\(([^()]*+)\\)");

  private static final int LONGEST_QUOTE = 40;

  private Numbers() {}

  private static String plain(String text) {
    Matcher scalar = NUMPY_SCALAR.matcher(text.strip());
    return MINUS.matcher(scalar.matches() ? scalar.group(1) : text.strip()).replaceAll("-");
  }

  /** Returns whether {@link #parse} knows the form of a text. */
  public static boolean isNumber(String text) {
    return DECIMAL.matcher(text).matches()
        || DECIMAL.matcher(plain(text)).matches()
        || INFINITE.matcher(plain(text)).matches();
  }

  /** Returns whether a text is a number such as 0,5. */
  public static boolean hasDecimalComma(String text) {
    return DECIMAL_COMMA.matcher(plain(text)).matches();
  }

  /** Returns a number that may be infinite, but not NaN. */
  public static double parse(String text) {
    boolean decimal = DECIMAL.matcher(text).matches();
    String plain = decimal ? text : plain(text);
    if (!decimal && INFINITE.matcher(plain).matches()) {
      return plain.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    if (!decimal && !DECIMAL.matcher(plain).matches()) {
      throw new InvalidInputException(
          "value",
          quote(text)
              + " is not a number"
              + (hasDecimalComma(text) ? ": write a decimal point" : ""));
    }
    double value = Double.parseDouble(plain);
    if (Double.isInfinite(value)) {
      throw new InvalidInputException("value", quote(text) + " is too large for a double");
    }
    return value;
  }

  /** Returns a whole number, which may be written as 1e4 or 12.0. */
  public static long parseWhole(String text) {
    double value = parse(text);
    try {
      return Math.abs(value) < 1e15 && value == Math.rint(value)
          ? (long) value
          : Long.parseLong(text);
    } catch (NumberFormatException notWhole) {
      throw new InvalidInputException("value", "must be a whole number, not " + quote(text));
    }
  }

  /** Returns such a number that fits an int. */
  public static int parseInt(String text) {
    long value = parseWhole(text);
    if (value != (int) value) {
      throw new InvalidInputException(
          "value", quote(text) + " is beyond the limit of " + Integer.MAX_VALUE);
    }
    return (int) value;
  }

  /** Returns the start of a text in quotes, for a message. */
  public static String quote(String text) {
    String shown = text.strip().replaceAll("\\p{Cntrl}", " ");
    return "'"
        + (shown.length() > LONGEST_QUOTE ? shown.substring(0, LONGEST_QUOTE) + "..." : shown)
        + "'";
  }
}
