package org.tubempc.simulator.internal.problem;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.sets.Polyhedron;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.event.BoundTable;
import org.tubempc.simulator.internal.event.ScheduleTables;
import org.tubempc.simulator.internal.matrix.MatrixReader;

/** Reads the tables over time, for events and for the stream. Each has a row for each step. */
public final class WindowReader {
  private WindowReader() {}

  /** Reads {@code forecast}. */
  public static double[][] forecast(Node node, LinearSystem system) {
    return MatrixReader.stepRows(node, Text.numbered("d", forecastCount(node, system)));
  }

  /** Returns the length of d, for a key that needs a plant with a forecast. */
  static int forecastCount(Node node, LinearSystem system) {
    return system
        .forecastError()
        .orElseThrow(
            () -> node.error("needs a plant with the key 'measuredDisturbance.forecastError'"))
        .dimension();
  }

  /** Reads {@code prices}. */
  public static double[][] prices(Node node, LinearSystem system) {
    return MatrixReader.stepRows(node, system.inputLabels());
  }

  /** Reads {@code schedule}. Whether it fits the limits is for the design to say. */
  public static ScheduleTables schedule(Node node, LinearSystem system, Limits limits) {
    Fields fields = node.fields("state", "input", "soft");
    return new ScheduleTables(
        bounds(fields, "state", system.stateLabels(), limits.get(LimitKind.STATE)),
        bounds(fields, "input", system.inputLabels(), limits.get(LimitKind.INPUT)),
        bounds(fields, "soft", system.stateLabels(), limits.soft()));
  }

  private static BoundTable bounds(
      Fields schedule, String key, List<String> labels, Optional<Polyhedron> limits) {
    if (!schedule.has(key)) {
      return BoundTable.NONE;
    }
    Fields fields = schedule.required(key).fields("lower", "upper", "g");
    if (fields.has("g")) {
      fields.allowOnly("cannot stand beside 'g'. Bounds are for a box, and g for half-spaces", "g");
    }
    int halfSpaces = limits.map(set -> set.toPolytope().rowCount()).orElse(0);
    if (fields.has("g") && halfSpaces == 0) {
      throw fields.required("g").error("has no limits to narrow. Give them under 'constraints'");
    }
    return new BoundTable(
        table(fields, "lower", labels, Double.NEGATIVE_INFINITY),
        table(fields, "upper", labels, Double.POSITIVE_INFINITY),
        table(fields, "g", Text.numbered("g", halfSpaces), Double.POSITIVE_INFINITY));
  }

  private static double @Nullable [][] table(
      Fields fields, String key, List<String> labels, double absent) {
    return fields
        .optional(key)
        .map(node -> MatrixReader.boundRows(node, labels, absent))
        .orElse(null);
  }
}
