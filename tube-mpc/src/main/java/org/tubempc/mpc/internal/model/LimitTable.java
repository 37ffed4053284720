package org.tubempc.mpc.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** All limits as one list of inequalities: state, input, input rate, mixed. Immutable. */
public final class LimitTable {
  public final Limits source;
  public final List<Limit> rows;

  /** For each limit the one that bounds the same quantity from the other side, if any. */
  public final int[] opposite;

  /** What tolerances on each limit are relative to. */
  public final double[] size;

  /** The bounds that single inputs have by themselves. */
  private final double[] leastInput;

  private final double[] mostInput;

  /** Checks the limits against the plant, and lists them. */
  public LimitTable(Model model, Limits limits) {
    source = limits;
    if (limits.get(LimitKind.INPUT_RATE).isPresent() && !model.rateLimited()) {
      throw new InvalidInputException(
          "inputRateLimits", "can change online only if the controller was built with some");
    }
    List<Limit> all = new ArrayList<>();
    for (LimitKind kind : LimitKind.values()) {
      limits.get(kind).ifPresent(set -> all.addAll(listed(model, kind, set)));
    }
    rows = List.copyOf(all);
    opposite =
        Opposites.of(
            rows.stream()
                .map(row -> Vectors.concat(row.onState(), row.onInput()))
                .toArray(double[][]::new),
            0);
    size = new double[rows.size()];
    for (int i = 0; i < size.length; i++) {
      double larger =
          Math.max(
              Math.abs(rows.get(i).bound()),
              opposite[i] == Opposites.NONE ? 0 : Math.abs(rows.get(opposite[i]).bound()));
      size[i] = larger == 0 ? 1 : larger;
    }
    leastInput = Vectors.filled(model.inputs, Double.NEGATIVE_INFINITY);
    mostInput = Vectors.filled(model.inputs, Double.POSITIVE_INFINITY);
    rows.stream().filter(row -> row.kind() == LimitKind.INPUT).forEach(this::noteInputBound);
  }

  /** Requires limits of one kind to have the right dimension, no zero row, and a point in them. */
  public static void check(LinearSystem system, LimitKind kind, Polyhedron set) {
    Checks.count(subject(kind), "dimensions", set.dimension(), labels(system, kind).size());
    double[][] normals = set.toPolytope().normals();
    for (int i = 0; i < normals.length; i++) {
      if (Vectors.maxAbs(normals[i]) == 0) {
        throw new InvalidInputException(subject(kind), "row " + (i + 1) + " of F is zero");
      }
    }
    if (set instanceof Polytope polytope && polytope.isEmpty()) {
      throw new InvalidInputException(
          subject(kind), "the set is empty: its rows contradict each other");
    }
  }

  private static String subject(LimitKind kind) {
    return switch (kind) {
      case STATE -> "stateLimits";
      case INPUT -> "inputLimits";
      case INPUT_RATE -> "inputRateLimits";
      case MIXED -> "mixedLimits";
    };
  }

  /** Returns the names of the coordinates that limits of one kind act on. */
  public static List<String> labels(LinearSystem system, LimitKind kind) {
    return switch (kind) {
      case STATE -> system.stateLabels();
      case INPUT -> system.inputLabels();
      case INPUT_RATE -> system.inputLabels().stream().map(label -> "rate(" + label + ")").toList();
      case MIXED ->
          Stream.concat(system.stateLabels().stream(), system.inputLabels().stream()).toList();
    };
  }

  private static List<Limit> listed(Model model, LimitKind kind, Polyhedron set) {
    check(model.system, kind, set);
    Polytope polytope = set.toPolytope();
    double[][] normals = polytope.normals();
    List<String> labels = labels(model.system, kind);
    List<Limit> listed = new ArrayList<>();
    for (int i = 0; i < normals.length; i++) {
      double[] f = normals[i];
      double[] onState = new double[model.planned];
      double[] onInput = new double[model.inputs];
      if (kind == LimitKind.STATE || kind == LimitKind.MIXED) {
        System.arraycopy(f, 0, onState, 0, model.states);
      }
      if (kind != LimitKind.STATE) {
        System.arraycopy(f, f.length - model.inputs, onInput, 0, model.inputs);
      }
      if (kind == LimitKind.INPUT_RATE) {
        System.arraycopy(Vectors.negated(f), 0, onState, model.states, model.inputs);
      }
      listed.add(
          new Limit(
              kind, inWords(f, polytope.offset(i), labels), onState, onInput, polytope.offset(i)));
    }
    return listed;
  }

  private static String inWords(double[] f, double g, List<String> labels) {
    double sign = Arrays.stream(f).allMatch(value -> value <= 0) ? -1 : 1;
    var text = new StringBuilder();
    for (int j = 0; j < f.length; j++) {
      double value = sign * f[j];
      if (value != 0) {
        text.append(text.isEmpty() ? (value < 0 ? "-" : "") : (value < 0 ? " - " : " + "));
        text.append(Math.abs(value) == 1 ? "" : Text.number(Math.abs(value)) + " ")
            .append(labels.get(j));
      }
    }
    return text + (sign > 0 ? " <= " : " >= ") + Text.number(sign * g);
  }

  private void noteInputBound(Limit row) {
    int[] used = IntStream.range(0, mostInput.length).filter(j -> row.onInput()[j] != 0).toArray();
    if (used.length == 1) {
      int j = used[0];
      double bound = row.bound() / row.onInput()[j];
      if (row.onInput()[j] > 0) {
        mostInput[j] = Math.min(mostInput[j], bound);
      } else {
        leastInput[j] = Math.max(leastInput[j], bound);
      }
    }
  }

  /** Returns the number of inequalities. */
  public int count() {
    return size.length;
  }

  /** Moves each input onto its own bound if rounding left it beyond. */
  public void clamp(double[] input) {
    for (int j = 0; j < input.length; j++) {
      if (input[j] > mostInput[j]) {
        input[j] = mostInput[j];
      } else if (input[j] < leastInput[j]) {
        input[j] = leastInput[j];
      }
    }
  }
}
