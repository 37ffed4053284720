package org.tubempc.simulator.internal.log;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.tubempc.internal.Text;

/**
 * Puts rows in order of time, drops repeated ones, and parts the rest wherever a step is missing.
 */
final class Timeline {
  /** A step may differ from the usual one by this share. */
  private static final double JITTER = 0.5;

  private static final double MOST_UNEVEN_SHARE = 0.25;

  /**
   * One complete row.
   *
   * @param follows whether no row was skipped just before it, which counts without a time column
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Row(int line, double time, double[] values, boolean follows) {
    boolean repeats(Row other) {
      return time == other.time && Arrays.equals(values, other.values);
    }
  }

  private final List<Row> rows = new ArrayList<>();
  private final List<Stretch> stretches = new ArrayList<>();
  private double step = Double.NaN;

  /** Takes rows without times as evenly spaced. */
  Timeline(List<Row> given) {
    rows.addAll(given);
    part(k -> rows.get(k).follows());
  }

  /** Takes rows with times. */
  Timeline(LogTable table, List<Row> given, double[] allTimes, Consumer<String> notes) {
    double usual = usualStep(allTimes);
    List<Row> ordered = new ArrayList<>(given);
    if (usual < 0) {
      Collections.reverse(ordered);
      notes.accept("read it from the bottom up, since its newest row comes first");
    }
    dropRepeats(table, ordered, notes);
    double typical = Math.abs(usual);
    requireEven(table, allTimes, usual);
    IntToDoubleFunction since = k -> rows.get(k).time() - rows.get(k - 1).time();
    part(k -> isOneStep(since.applyAsDouble(k), typical));
    double mean =
        stretches.stream()
                .mapToDouble(each -> rows.get(each.to() - 1).time() - rows.get(each.from()).time())
                .sum()
            / (rows.size() - stretches.size());
    step = rows.size() > stretches.size() ? rounded(mean) : typical;
  }

  /** Returns the number of the fewest digits that is within 0.2 % of a mean step. */
  private static double rounded(double mean) {
    for (int digits = 1; ; digits++) {
      double near = new BigDecimal(mean, new MathContext(digits)).doubleValue();
      if (Math.abs(near - mean) <= 2e-3 * mean) {
        return near;
      }
    }
  }

  /** Returns the median of the differences that are not zero, or NaN. */
  private static double usualStep(double[] times) {
    double[] steps = differences(times).sorted().toArray();
    return steps.length == 0 ? Double.NaN : steps[(steps.length - (steps[0] < 0 ? 0 : 1)) / 2];
  }

  private static DoubleStream differences(double[] times) {
    return IntStream.range(1, times.length)
        .mapToDouble(k -> times[k] - times[k - 1])
        .filter(difference -> Double.isFinite(difference) && difference != 0);
  }

  static boolean isOneStep(double difference, double usual) {
    return Math.abs(difference - usual) < JITTER * Math.abs(usual);
  }

  private static void requireEven(LogTable table, double[] times, double usual) {
    if (Double.isNaN(usual)) {
      throw table.error("has a time that never changes. Name another column with --time");
    }
    long uneven = differences(times).filter(each -> !isOneStep(each, usual)).count();
    long all = differences(times).count();
    if (uneven > 2 && uneven > MOST_UNEVEN_SHARE * all) {
      throw table.error(
          Text.format(
              "is not evenly sampled: %d of its %d steps are far from the usual %s. A model in discrete time needs one sample time",
              uneven, all, Text.number(Math.abs(usual))));
    }
  }

  private void dropRepeats(LogTable table, List<Row> ordered, Consumer<String> notes) {
    var repeated = new IntArrayList();
    for (int k = 0; k < ordered.size(); ) {
      int count = repeatedFrom(ordered, k);
      Row row = ordered.get(k);
      if (count > 0) {
        ordered.subList(k, k + count).forEach(each -> repeated.add(each.line()));
      } else if (!rows.isEmpty() && rows.get(rows.size() - 1).time() == row.time()) {
        throw table.error(
            row.line(),
            "is ambiguous: it has the time of line "
                + rows.get(rows.size() - 1).line()
                + ", but other values. Remove one of them, or if the clock is too coarse, name a column that counts the rows with --time");
      } else {
        rows.add(row);
      }
      k += Math.max(1, count);
    }
    if (!repeated.isEmpty()) {
      notes.accept("skipped " + Rows.inWords(repeated.toSortedArray()) + " as repeated");
    }
  }

  /** Returns how many rows from one on say again what the last rows that were kept say. */
  private int repeatedFrom(List<Row> ordered, int first) {
    int start = rows.size();
    double time = ordered.get(first).time();
    while (start > 0
        && rows.get(start - 1).time() >= time
        && (start == rows.size() || rows.get(start - 1).time() < rows.get(start).time())) {
      start--;
    }
    int count = rows.size() - start;
    for (int k = 0; k < count; k++) {
      if (first + k == ordered.size() || !ordered.get(first + k).repeats(rows.get(start + k))) {
        return 0;
      }
    }
    return count;
  }

  private void part(IntPredicate follows) {
    int start = 0;
    for (int k = 1; k <= rows.size(); k++) {
      if (k == rows.size() || !follows.test(k)) {
        stretches.add(new Stretch(start, k));
        start = k;
      }
    }
  }

  List<Row> rows() {
    return rows;
  }

  List<Stretch> stretches() {
    return List.copyOf(stretches);
  }

  /** Returns the time between two rows, or NaN if they have no times. */
  double step() {
    return step;
  }
}
