package org.tubempc.simulator.internal.log;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which columns of a log hold what, each by its heading or by its number from 1. Whatever is null
 * or empty was not said.
 *
 * @param outputs the measurement y, or the state if that is measured
 * @param measured the measured disturbances
 */
public record ColumnNames(
    @Nullable String time,
    List<String> inputs,
    List<String> outputs,
    List<String> measured,
    @Nullable DecimalMark decimal) {
  /** Nothing is said. */
  public static final ColumnNames NONE =
      new ColumnNames(null, List.of(), List.of(), List.of(), null);

  /** Copies the lists. */
  public ColumnNames {
    inputs = List.copyOf(inputs);
    outputs = List.copyOf(outputs);
    measured = List.copyOf(measured);
  }

  /** Returns these names, with others where these say nothing. */
  public ColumnNames or(ColumnNames other) {
    return new ColumnNames(
        time == null ? other.time : time,
        inputs.isEmpty() ? other.inputs : inputs,
        outputs.isEmpty() ? other.outputs : outputs,
        measured.isEmpty() ? other.measured : measured,
        decimal == null ? other.decimal : decimal);
  }

  /** Returns the same with another time column. */
  public ColumnNames withTime(@Nullable String name) {
    return new ColumnNames(name, inputs, outputs, measured, decimal);
  }
}
