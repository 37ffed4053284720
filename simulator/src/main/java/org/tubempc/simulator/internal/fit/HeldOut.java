package org.tubempc.simulator.internal.fit;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.log.LogData;
import org.tubempc.simulator.internal.log.Stretch;

/** The three tenths of a log's rows that a fit does not see, and is judged on. */
record HeldOut(int from, int to) {
  private static final double SHARE = 0.3;

  /**
   * Returns the last part. If an input moves only there, it returns the first part or the middle
   * one, since the fit must see each input move.
   */
  static HeldOut of(LogData log, List<Stretch> stretches) {
    int[] rows = Stretch.rowsOf(stretches).toArray();
    int count = (int) (SHARE * rows.length);
    return IntStream.of(rows.length - count, 0, (rows.length - count) / 2)
        .mapToObj(first -> new HeldOut(rows[first], rows[first + count - 1] + 1))
        .filter(part -> !part.unseen(stretches, 1).isEmpty() && !part.fitted(stretches).isEmpty())
        .min(Comparator.comparingLong(part -> -moving(log, part.fitted(stretches))))
        .orElseThrow(
            () -> new InvalidInputException(log.name(), "is too short to hold a part of it out"));
  }

  /** Returns how many inputs and measured disturbances move in some stretches. */
  static long moving(LogData log, List<Stretch> stretches) {
    return Stream.of(log.inputs(), log.measured())
        .filter(table -> table[0].length > 0)
        .map(table -> LogData.range(table, Stretch.rowsOf(stretches)))
        .flatMapToInt(
            range ->
                IntStream.range(0, range.dimension()).filter(j -> range.upper(j) > range.lower(j)))
        .count();
  }

  boolean isFitted(int row) {
    return row < from || row >= to;
  }

  List<Stretch> fitted(List<Stretch> stretches) {
    return Stretch.keeping(stretches, this::isFitted);
  }

  /** Returns the held-out rows, with some before them that say in which state they start. */
  List<Stretch> unseen(List<Stretch> stretches, int rowsBefore) {
    return Stretch.keeping(stretches, row -> row >= from - rowsBefore && row < to);
  }
}
