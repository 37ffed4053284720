package org.tubempc.simulator.internal.cli;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.log.ColumnNames;
import org.tubempc.simulator.internal.log.DecimalMark;
import picocli.CommandLine.Option;

/** The flags that name the columns of a log. */
final class LogOptions {
  @Option(
      names = "--inputs",
      split = ",",
      paramLabel = "COLUMN",
      description = "The columns of the inputs, each by its heading or by its number from 1.")
  private List<String> inputs = new ArrayList<>();

  @Option(
      names = "--outputs",
      split = ",",
      paramLabel = "COLUMN",
      description = "The columns of the measurement, or of the state if that is measured.")
  private List<String> outputs = new ArrayList<>();

  @Option(
      names = "--measured",
      split = ",",
      paramLabel = "COLUMN",
      description = "The columns of the measured disturbances.")
  private List<String> measured = new ArrayList<>();

  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      description = "The column of the time (default: one that looks like it).")
  private @Nullable String time;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "The decimal mark, point or comma, if the log leaves a doubt.")
  private @Nullable DecimalMark decimal;

  ColumnNames columns() {
    return new ColumnNames(time, inputs, outputs, measured, decimal);
  }
}
