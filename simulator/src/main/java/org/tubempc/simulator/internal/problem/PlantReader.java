package org.tubempc.simulator.internal.problem;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Polyhedron;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.MatrixReader;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.SizeLimits;

/** Reads the key {@code system}, and the limits on it. */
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

  /** Reads the plant. Without B it gets one input that does nothing. */
  static LinearSystem system(Node node) {
    Fields fields =
        node.fields(
            "A", "B", "offset", "operatingPoint", "continuous", "sampleTime", "states", "inputs");
    double[][] a = MatrixReader.square(fields.required("A"));
    requireAtMost(fields.required("A"), a.length, SizeLimits.STATES, "states");
    double[][] b =
        fields
            .optional("B")
            .map(value -> MatrixReader.matrix(value, a.length, MatrixReader.ANY))
            .orElse(new double[a.length][1]);
    requireAtMost(fields.optional("B").orElse(node), b[0].length, SizeLimits.INPUTS, "inputs");
    fields.optional("sampleTime").ifPresent(PlantReader::positive);
    double[] offset = vectorOrZero(fields, "offset", a.length);
    LinearSystem plain = LinearSystem.of(a, b).withOffset(offset);
    if (fields.optional("continuous").map(Node::flag).orElse(false)) {
      double sampleTime = fields.required("sampleTime").number();
      plain = node.checked(() -> LinearSystem.sampled(a, b, offset, sampleTime));
    }
    if (fields.has("operatingPoint")) {
      Fields point = fields.required("operatingPoint").fields("state", "input");
      plain =
          plain.withOperatingPoint(
              vectorOrZero(point, "state", a.length), vectorOrZero(point, "input", b[0].length));
    }
    LinearSystem named = labelled(fields.optional("states"), plain::withStateLabels).orElse(plain);
    return labelled(fields.optional("inputs"), named::withInputLabels).orElse(named);
  }

  static double[] vectorOrZero(Fields fields, String key, int length) {
    return fields
        .optional(key)
        .map(node -> MatrixReader.vector(node, length))
        .orElse(new double[length]);
  }

  private static Optional<LinearSystem> labelled(
      Optional<Node> labels, Function<List<String>, LinearSystem> apply) {
    return labels.map(
        node -> {
          List<String> names = node.items().stream().map(Node::text).toList();
          return node.checked(() -> apply.apply(names));
        });
  }

  static double positive(Node node) {
    double value = node.number();
    return node.checked(() -> Checks.positive("value", value));
  }

  static void requireAtMost(Node node, int count, int limit, String what) {
    if (count > limit) {
      throw node.error("has " + count + " " + what + ", more than the limit of " + limit);
    }
  }

  /** Reads {@code constraints}. Each kind that it names replaces that kind in the base. */
  public static Limits limits(Node node, LinearSystem system, Limits base) {
    Fields fields = node.fields("state", "input", "inputRate", "mixed");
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
    return limits;
  }
}
