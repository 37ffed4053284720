package org.tubempc.simulator.log;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.log.ColumnNames;
import org.tubempc.simulator.internal.log.DecimalMark;
import org.tubempc.simulator.internal.log.LogTable;

/**
 * A log of a plant, with the names of the columns that hold its signals. A column is named by its
 * heading, or by its number from 1. Beside a problem file, that file names whichever are not named
 * here. Immutable.
 */
public final class Log {
  final LogTable table;
  final ColumnNames columns;

  private Log(LogTable table, ColumnNames columns) {
    this.table = table;
    this.columns = columns;
  }

  /**
   * Reads a table of text.
   *
   * @throws InvalidInputException naming the file, the line and the cause
   */
  public static Log read(Path file) {
    return new Log(LogTable.read(file), ColumnNames.NONE);
  }

  /**
   * Takes a row of numbers for each step, with NaN where one is missing. Results number the rows as
   * a file with a line of headings would, so the first is row 2.
   */
  public static Log of(List<String> headings, double[][] rows) {
    return new Log(LogTable.of(headings, rows), ColumnNames.NONE);
  }

  private Log with(ColumnNames changed) {
    return new Log(table, changed.or(columns));
  }

  /** Returns this log with the columns of the inputs named. */
  public Log withInputs(String... names) {
    return with(new ColumnNames(null, List.of(names), List.of(), List.of(), null));
  }

  /**
   * Returns this log with the columns of the measurement named, or of the state if it is measured.
   */
  public Log withOutputs(String... names) {
    return with(new ColumnNames(null, List.of(), List.of(names), List.of(), null));
  }

  /** Returns this log with the columns of the measured disturbances named. */
  public Log withMeasured(String... names) {
    return with(new ColumnNames(null, List.of(), List.of(), List.of(names), null));
  }

  /**
   * Returns this log with the column of the time named. By default it is one that looks like it.
   */
  public Log withTime(String name) {
    return with(ColumnNames.NONE.withTime(Objects.requireNonNull(name, "name")));
  }

  /** Returns this log with its decimal mark settled: a comma, or else a point. */
  public Log withDecimalComma(boolean comma) {
    return with(
        new ColumnNames(
            null, List.of(), List.of(), List.of(), comma ? DecimalMark.COMMA : DecimalMark.POINT));
  }
}
