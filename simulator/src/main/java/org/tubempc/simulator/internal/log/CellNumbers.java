package org.tubempc.simulator.internal.log;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.Numbers;

/** Reads the cells of a log under one decimal mark. */
final class CellNumbers {
  /** Digits in groups of three, under a decimal point and under a decimal comma. */
  private static final Pattern COMMA_GROUPS =
      Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}+(?:[,' \u202f\u2019]\\d{3})++(?:\\.\\d*+)?");

  private static final Pattern POINT_GROUPS =
      Pattern.compile("[-+\u2212]?[1-9]\\d{0,2}+(?:[.' \u202f\u2019]\\d{3})++(?:,\\d*+)?");
  private static final Pattern GROUP_MARKS = Pattern.compile("[' \u202f\u2019]");

  /** Common units, as a regular expression. */
  static final String UNITS =
      "%|[mu\u00b5n]?s|sec|min|h|(?:\u00b0|deg ?)?[CFK]|[mk]?[VAW]|[mck]?m|k?g|m?bar|k?Pa|rpm|rad|deg|Nm?|Hz|\\p{L}{1,3}/\\p{L}{1,3}";

  private static final Pattern WITH_UNIT = Pattern.compile("(.*\\d) ?(?:" + UNITS + ")");

  private CellNumbers() {}

  /** Returns a cell without a unit after its number, as in 21.5 V. */
  static String withoutUnit(String cell) {
    if (cell.isEmpty() || Character.isDigit(cell.charAt(cell.length() - 1))) {
      return cell;
    }
    Matcher parts = WITH_UNIT.matcher(cell);
    return parts.matches() && isNumber(parts.group(1)) ? parts.group(1) : cell;
  }

  static boolean isNumber(String cell) {
    return !Double.isNaN(read(cell, DecimalMark.POINT))
        || !Double.isNaN(read(cell, DecimalMark.COMMA));
  }

  /** Returns a finite number, or NaN if the cell has none under this mark. */
  static double read(String cell, DecimalMark mark) {
    boolean comma = mark == DecimalMark.COMMA;
    if ((!comma || cell.indexOf('.') < 0) && Numbers.isNumber(cell)) {
      return finite(cell);
    }
    if (comma && Numbers.hasDecimalComma(cell)) {
      return finite(cell.replace(',', '.'));
    }
    if ((comma ? POINT_GROUPS : COMMA_GROUPS).matcher(cell).matches()) {
      String plain = GROUP_MARKS.matcher(cell).replaceAll("");
      return finite(comma ? plain.replace(".", "").replace(',', '.') : plain.replace(",", ""));
    }
    return Double.NaN;
  }

  /** As {@link #read}, and a switch counts as 1 or 0. */
  static double readSignal(String cell, DecimalMark mark) {
    double value = read(cell, mark);
    if (!Double.isNaN(value)) {
      return value;
    }
    return switch (cell.toLowerCase(Locale.ROOT)) {
      case "true", "on" -> 1;
      case "false", "off" -> 0;
      default -> Double.NaN;
    };
  }

  private static double finite(String text) {
    try {
      double value = Numbers.parse(text);
      return Double.isFinite(value) ? value : Double.NaN;
    } catch (InvalidInputException tooLarge) {
      return Double.NaN;
    }
  }

  /** Returns the mark, if a cell is a number under only one. */
  static Optional<DecimalMark> markShownBy(String cell) {
    boolean point = !Double.isNaN(read(cell, DecimalMark.POINT));
    boolean comma = !Double.isNaN(read(cell, DecimalMark.COMMA));
    return point == comma
        ? Optional.empty()
        : Optional.of(point ? DecimalMark.POINT : DecimalMark.COMMA);
  }

  /** Returns whether a cell is one number under one mark, and another under the other. */
  static boolean isAmbiguous(String cell) {
    return Math.abs(read(cell, DecimalMark.POINT) - read(cell, DecimalMark.COMMA)) > 0;
  }
}
