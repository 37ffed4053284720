package org.tubempc.simulator.internal.log;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A date, a time of day, or both, as in 2024-03-01T12:00:05.250+01:00 or 3/1/2024 1:05 PM. */
final class ClockTime {
  static final double DAY = 86_400;

  private static final Pattern FORM =
      Pattern.compile(
          "\\[?(?:(?<first>\\d{1,4})[-/.](?<second>\\d\\d?|\\p{L}{3})[-/.](?<third>\\d{1,4}))?[T_,]? *+"
              + "(?:(?<hour>\\d{1,4}):(?<minute>\\d\\d)(?::(?<seconds>\\d\\d))?(?:[.,:](?<fraction>\\d++))?"
              + "[ \u202f]?(?<half>[AP]M)? ?(?:Z|UTC|GMT)?(?<zone>[-+]\\d\\d(?::?\\d\\d)?)?)?]?",
          Pattern.CASE_INSENSITIVE);

  /** As in "14 March 2024", and in "Thu, Mar 14, 2024". */
  private static final Pattern NAMED_MONTH =
      Pattern.compile(
          "^(?:\\p{L}{3,9},? )??(?:(\\d\\d?)\\.? (\\p{L}{3})\\p{L}*+|(\\p{L}{3})\\p{L}*+ ++(\\d\\d?)),? (?=\\d{4})");

  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");

  private ClockTime() {}

  private static @Nullable Matcher parts(String cell) {
    Matcher parts = FORM.matcher(NAMED_MONTH.matcher(cell).replaceFirst("$1$4-$2$3-"));
    return parts.matches() && (parts.group("first") != null || parts.group("hour") != null)
        ? parts
        : null;
  }

  static boolean matches(String cell) {
    return parts(cell) != null;
  }

  /** Returns whether a cell has the group "first" of a date, "hour", "seconds" or "fraction". */
  static boolean has(String cell, String group) {
    Matcher parts = parts(cell);
    return parts != null && parts.group(group) != null;
  }

  /**
   * Returns the seconds since 1970, or without a date since midnight, or NaN.
   *
   * @param dayFirst how to read a date that ends with the year
   */
  static double seconds(String cell, boolean dayFirst) {
    Matcher parts = parts(cell);
    if (parts == null) {
      return Double.NaN;
    }
    try {
      return (parts.group("first") == null ? 0 : DAY * date(parts, dayFirst).toEpochDay())
          + (parts.group("hour") == null ? 0 : timeOfDay(parts));
    } catch (DateTimeException noSuchTime) {
      return Double.NaN;
    }
  }

  private static LocalDate date(Matcher parts, boolean dayFirst) {
    int first = Integer.parseInt(parts.group("first"));
    int third = Integer.parseInt(parts.group("third"));
    String middle = parts.group("second").toLowerCase(Locale.ROOT);
    boolean named = middle.length() == 3;
    int second = named ? MONTHS.indexOf(middle) + 1 : Integer.parseInt(middle);
    if (parts.group("first").length() == 4) {
      return LocalDate.of(first, second, third);
    }
    int year = third < 100 ? 2000 + third : third;
    return dayFirst || named
        ? LocalDate.of(year, second, first)
        : LocalDate.of(year, first, second);
  }

  private static double timeOfDay(Matcher parts) {
    int hour = Integer.parseInt(parts.group("hour"));
    int minute = Integer.parseInt(parts.group("minute"));
    String seconds = parts.group("seconds");
    String digits = parts.group("fraction");
    double fraction = digits == null ? 0 : Double.parseDouble("0." + digits);
    // Only seconds have a fraction, so 12:30.5 is minutes and seconds.
    if (seconds == null && digits != null) {
      return 60.0 * hour + minute + fraction;
    }
    String half = parts.group("half");
    if (half != null) {
      hour = hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
    }
    String zone = parts.group("zone");
    return 3600.0 * hour
        + 60.0 * minute
        + (seconds == null ? 0 : Integer.parseInt(seconds))
        + fraction
        - (zone == null ? 0 : ZoneOffset.of(zone).getTotalSeconds());
  }
}
