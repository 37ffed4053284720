package org.tubempc.simulator.internal.problem;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.ParsedValue;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.matrix.MatrixReader;

/**
 * A, B, c and E of one model as a file has them, before any sampling. Without a measured
 * disturbance E has no columns. The arrays are shared, and never changed.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Coefficients(double[][] a, double[][] b, double[] offset, double[][] e) {
  /**
   * Reads a list of models about this nominal one. An entry with arrays of three dimensions is
   * several, and may stand alone.
   */
  List<Coefficients> readModels(Node node) {
    List<Node> items = node.parsed() instanceof ParsedValue.Mapping ? List.of(node) : node.items();
    PlantReader.requireAtMost(node, items.size(), SizeLimits.MODELS, "models");
    List<Coefficients> models = new ArrayList<>();
    for (Node item : items) {
      models.addAll(readEntry(item));
      PlantReader.requireAtMost(node, models.size(), SizeLimits.MODELS, "models");
    }
    return models;
  }

  /** Reads one model, which has whatever it leaves out from this one. */
  Coefficients readModel(Node node) {
    List<Coefficients> models = readEntry(node);
    if (models.size() > 1) {
      throw node.error("has " + models.size() + " models, but must be one");
    }
    return models.get(0);
  }

  private List<Coefficients> readEntry(Node node) {
    Fields keys = node.fields("A", "B", "offset", "E");
    if (keys.has("E") && e[0].length == 0) {
      throw keys.required("E").error("needs the key 'measuredDisturbance' beside 'system'");
    }
    Map<String, MatrixReader.Stack> stacks = new LinkedHashMap<>();
    stacks.put("A", stackOr(keys, "A", a));
    stacks.put("B", stackOr(keys, "B", b));
    stacks.put("offset", stackOr(keys, "offset", Matrices.transpose(new double[][] {offset})));
    stacks.put("E", stackOr(keys, "E", e));
    int count = commonCount(keys, stacks);
    PlantReader.requireAtMost(node, count, SizeLimits.MODELS, "models");
    // Each model gets a copy of what they share, which takes memory as if it had been written out.
    node.countValues(
        stacks.entrySet().stream()
            .filter(each -> !each.getValue().stacked())
            .mapToLong(
                each ->
                    (long) (count - (keys.has(each.getKey()) ? 1 : 0))
                        * a.length
                        * each.getValue().at(0)[0].length)
            .sum());
    List<MatrixReader.Stack> parts = List.copyOf(stacks.values());
    return IntStream.range(0, count)
        .mapToObj(
            k ->
                new Coefficients(
                    parts.get(0).at(k),
                    parts.get(1).at(k),
                    Matrices.transpose(parts.get(2).at(k))[0],
                    parts.get(3).at(k)))
        .toList();
  }

  private static MatrixReader.Stack stackOr(Fields keys, String key, double[][] nominal) {
    return keys.optional(key)
        .map(value -> MatrixReader.stack(value, nominal.length, nominal[0].length))
        .orElseGet(() -> new MatrixReader.Stack(List.<double[][]>of(nominal), false));
  }

  private static int commonCount(Fields keys, Map<String, MatrixReader.Stack> stacks) {
    String first = null;
    int count = 1;
    for (Map.Entry<String, MatrixReader.Stack> each : stacks.entrySet()) {
      if (!each.getValue().stacked()) {
        continue;
      }
      int own = each.getValue().matrices().size();
      if (first != null && own != count) {
        throw keys.required(each.getKey())
            .error("has " + own + " matrices, but " + first + " has " + count);
      }
      first = each.getKey();
      count = own;
    }
    return count;
  }

  /** Returns the number of entries of A and B. */
  long size() {
    return (long) a.length * (a.length + b[0].length);
  }

  /** Returns the model that differs from a new nominal one as this does from the old. */
  Coefficients moved(Coefficients from, Coefficients to) {
    return new Coefficients(
        moved(a, from.a, to.a), moved(b, from.b, to.b), moved(offset, from.offset, to.offset), e);
  }

  private static double[][] moved(double[][] own, double[][] from, double[][] to) {
    return IntStream.range(0, own.length)
        .mapToObj(i -> moved(own[i], from[i], to[i]))
        .toArray(double[][]::new);
  }

  /** An entry that is certain, or that does not move, gets no rounding error. */
  private static double[] moved(double[] own, double[] from, double[] to) {
    return IntStream.range(0, own.length)
        .mapToDouble(j -> own[j] == from[j] ? to[j] : own[j] + (to[j] - from[j]))
        .toArray();
  }
}
