package org.tubempc.simulator.internal.fit;

import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.identify.ModelSearch;
import org.tubempc.simulator.internal.log.ColumnNames;
import org.tubempc.simulator.internal.log.LogTable;

/**
 * What to fit.
 *
 * @param model a problem file whose plant is kept, or null to find one
 * @param progress is told when each part of the work begins
 */
public record FitRequest(
    LogTable table,
    ColumnNames columns,
    @Nullable Path model,
    OptionalInt order,
    OptionalInt delay,
    Consumer<String> progress) {
  /** Refuses what does not go together. */
  public FitRequest {
    order.ifPresent(states -> Checks.inRange("--order", states, 1, ModelSearch.MOST_STATES));
    delay.ifPresent(steps -> Checks.inRange("--delay", steps, 0, SizeLimits.DELAY));
    if (model != null && (order.isPresent() || delay.isPresent())) {
      throw new InvalidInputException(
          order.isPresent() ? "--order" : "--delay",
          "cannot go with --model, which keeps the file's plant");
    }
    if (model == null && (columns.inputs().isEmpty() || columns.outputs().isEmpty())) {
      throw new InvalidInputException(
          columns.inputs().isEmpty() ? "--inputs" : "--outputs",
          "is required, unless --model gives the plant. Name the log's columns by heading or by number");
    }
  }
}
