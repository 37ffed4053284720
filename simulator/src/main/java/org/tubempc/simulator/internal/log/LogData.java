package org.tubempc.simulator.internal.log;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;

/**
 * The usable rows of a log, in order of time. Its arrays are shared, and never changed.
 *
 * @param columns each by its heading if it has one of its own, and else by its number
 * @param headed whether the log has headings
 * @param lines for each row, its line in the file
 * @param times for each row, the time since the first; without a time column, its index
 * @param sampleTime NaN without a time column, or if that only counts the rows
 * @param inSeconds whether the log says in which unit its time is
 * @param notes what was skipped or guessed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record LogData(
    String name,
    ColumnNames columns,
    boolean headed,
    int[] lines,
    double[] times,
    double[][] inputs,
    double[][] outputs,
    double[][] measured,
    List<Stretch> stretches,
    double sampleTime,
    boolean inSeconds,
    List<String> notes) {
  /** Returns the number of rows. */
  public int rows() {
    return lines.length;
  }

  /** Returns the stretches without their first rows, on which inputs from before the log act. */
  public List<Stretch> stretchesAfter(int delay) {
    return stretches.stream()
        .filter(stretch -> stretch.length() > delay + 1)
        .map(stretch -> new Stretch(stretch.from() + delay, stretch.to()))
        .toList();
  }

  /** Returns the lines of the file that some rows are on. */
  public int[] linesOf(int[] rows) {
    return Arrays.stream(rows).map(row -> lines[row]).sorted().toArray();
  }

  /** Returns the smallest box around some of the rows of one of the tables. */
  public static Box range(double[][] table, IntStream rows) {
    double[] lower = Vectors.filled(table[0].length, Double.POSITIVE_INFINITY);
    double[] upper = Vectors.negated(lower);
    rows.forEach(
        k -> {
          for (int j = 0; j < lower.length; j++) {
            lower[j] = Math.min(lower[j], table[k][j]);
            upper[j] = Math.max(upper[j], table[k][j]);
          }
        });
    return Box.of(lower, upper);
  }

  /** Returns the smallest box around all rows of one of the tables. */
  public static Box range(double[][] table) {
    return range(table, IntStream.range(0, table.length));
  }
}
