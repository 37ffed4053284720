package org.tubempc.simulator.internal.problem;

import java.util.List;
import java.util.function.BiFunction;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.log.ColumnNames;
import org.tubempc.simulator.internal.log.DecimalMark;

/** The key {@code log}: which columns of a log hold a plant's signals. */
final class LogSpec {
  private LogSpec() {}

  static ColumnNames read(Node node, ControllerSpec plant) {
    Fields fields = node.fields("time", "inputs", "outputs", "measured", "decimal");
    LinearSystem system = plant.system();
    BiFunction<String, Integer, List<String>> names =
        (key, count) ->
            fields.optional(key).map(value -> PlantReader.labels(value, count)).orElse(List.of());
    return new ColumnNames(
        fields.optional("time").map(Node::text).orElse(null),
        names.apply("inputs", plant.hasInputs() ? system.inputCount() : 0),
        names.apply(
            "outputs", plant.measuredCount() > 0 ? plant.measuredCount() : system.stateCount()),
        names.apply("measured", system.measuredCenter().length),
        fields.optional("decimal").map(value -> value.choice(DecimalMark.class)).orElse(null));
  }
}
