package org.tubempc.simulator.internal.matrix;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;

/** A last row that a spreadsheet or pandas has added to a table, such as "Total". */
final class SummaryRow {
  private static final Pattern LABEL =
      Pattern.compile(
          "(?:grand |sub)?totals?|sums?|summe|gesamt|all|mean|average|avg|\u03a3|\u2211",
          Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
  private static final double ROUNDING = 1e-12;

  private SummaryRow() {}

  static boolean isLabel(String cell) {
    return LABEL.matcher(cell.replaceFirst(":$", "")).matches();
  }

  /** Returns whether a row has the sum of each column of other rows, or the mean of each. */
  static boolean sumsUp(double[] row, double[][] others) {
    double[][] rows = Matrices.above(others, new double[][] {row});
    return IntStream.of(1, others.length)
        .anyMatch(count -> IntStream.range(0, row.length).allMatch(j -> agrees(rows, j, count)));
  }

  /** Each number may have been rounded to as many decimals as the longest of its column has. */
  private static boolean agrees(double[][] rows, int column, int count) {
    double[] values = Arrays.stream(rows).mapToDouble(row -> row[column]).toArray();
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      return false;
    }
    int decimals =
        Arrays.stream(values)
            .mapToInt(value -> BigDecimal.valueOf(value).stripTrailingZeros().scale())
            .max()
            .orElseThrow();
    double slack =
        (decimals > 0 ? Math.pow(10, -decimals) * (values.length + count) / 2 : 0)
            + ROUNDING * Arrays.stream(values).map(Math::abs).sum();
    double sum = Arrays.stream(values, 0, values.length - 1).sum();
    return Math.abs(sum - count * values[values.length - 1]) <= slack;
  }
}
