package org.tubempc.simulator.internal.problem;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.event.PlantChange;
import org.tubempc.simulator.internal.matrix.MatrixReader;

/** Reads the limits on a plant, and has the checks that other readers share. */
public final class PlantReader {
  private static final Map<LimitKind, String> LIMIT_KEYS =
      Map.of(
          LimitKind.STATE,
          "state",
          LimitKind.INPUT,
          "input",
          LimitKind.INPUT_RATE,
          "inputRate",
          LimitKind.MIXED,
          "mixed");

  private PlantReader() {}

  /** Returns the key of a kind of limit, in files and in results. */
  public static String keyOf(LimitKind kind) {
    return Objects.requireNonNull(LIMIT_KEYS.get(kind));
  }

  static double[] vectorOrZero(Fields fields, String key, int length) {
    return fields
        .optional(key)
        .map(node -> MatrixReader.vector(node, length))
        .orElse(new double[length]);
  }

  static double positive(Node node) {
    double value = node.number();
    return node.checked(() -> Checks.positive("value", value));
  }

  /** Reads a list of distinct names. */
  static List<String> labels(Node node, int count) {
    List<String> names = node.items().stream().map(Node::text).toList();
    if (names.size() != count || names.contains("") || Set.copyOf(names).size() < count) {
      throw node.error("must be " + count + " names that differ from each other, and none blank");
    }
    return names;
  }

  static void requireAtMost(Node node, int count, int limit, String what) {
    if (count > limit) {
      throw node.error("has " + count + " " + what + ", more than the limit of " + limit);
    }
  }

  /**
   * Reads {@code constraints}. Each kind that it names replaces that kind in the base.
   *
   * @param measured C of the measurement, without rows if the state is measured
   */
  public static Limits limits(Node node, LinearSystem system, double[][] measured, Limits base) {
    Fields fields = node.fields("state", "input", "inputRate", "mixed", "output", "soft");
    Limits limits = base;
    for (LimitKind kind : LimitKind.values()) {
      Node value = fields.optional(keyOf(kind)).orElse(null);
      if (value != null) {
        int dimension =
            switch (kind) {
              case STATE -> system.stateCount();
              case INPUT, INPUT_RATE -> system.inputCount();
              case MIXED -> system.stateCount() + system.inputCount();
            };
        Polyhedron set = SetReader.polyhedron(value, dimension);
        value.checked(() -> TubeMpc.builder(system).limits(Limits.none().with(kind, set)));
        limits = limits.with(kind, set);
      }
    }
    Limits hard =
        fields.has("output")
            ? limits.withOutput(output(fields.required("output"), system, measured))
            : limits;
    return fields.optional("soft").map(soft -> withSoft(soft, system, hard)).orElse(hard);
  }

  /** Reads the weights Q and R of an event or a line of the stream. */
  public static PlantChange.NewCost weights(Node node, LinearSystem system) {
    Fields fields = node.fields("Q", "R");
    double[][] q = MatrixReader.weight(fields.required("Q"), system.stateCount());
    double[][] r = MatrixReader.weight(fields.required("R"), system.inputCount());
    node.checked(() -> TubeMpc.builder(system).cost(q, r));
    return new PlantChange.NewCost(q, r);
  }

  private static Polyhedron output(Node node, LinearSystem system, double[][] c) {
    if (c.length == 0) {
      throw node.error(
          "limits the measurement y, so it needs the key 'measurement'. If the state is measured, use 'state'");
    }
    Polyhedron set = SetReader.polyhedron(node, c.length);
    Box exact = Box.symmetric(new double[c.length]);
    node.checked(() -> TubeMpc.builder(system).measurement(c, exact).outputLimits(set));
    return set;
  }

  private static Limits withSoft(Node node, LinearSystem system, Limits base) {
    Fields fields = node.fields("state", "weight");
    Polyhedron set = SetReader.polyhedron(fields.required("state"), system.stateCount());
    double weight = positive(fields.required("weight"));
    fields.required("state").checked(() -> TubeMpc.builder(system).softLimits(set, weight));
    return base.withSoft(set, weight);
  }
}
