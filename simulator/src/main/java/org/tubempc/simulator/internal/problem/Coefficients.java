package org.tubempc.simulator.internal.problem;

import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.matrix.MatrixReader;

/**
 * A, B, c and E of one model as a file has them, before any sampling. Without a measured
 * disturbance E has no columns. The arrays are shared, and never changed.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Coefficients(double[][] a, double[][] b, double[] offset, double[][] e) {
  /** Reads a list of models about this nominal one. */
  List<Coefficients> readModels(Node list) {
    List<Node> items = list.items();
    PlantReader.requireAtMost(list, items.size(), SizeLimits.MODELS, "models");
    return items.stream().map(this::readModel).toList();
  }

  /** Reads a model that has whatever it leaves out from this one. */
  Coefficients readModel(Node node) {
    Fields keys = node.fields("A", "B", "offset", "E");
    if (keys.has("E") && e[0].length == 0) {
      throw keys.required("E").error("needs the key 'measuredDisturbance' beside 'system'");
    }
    return new Coefficients(
        matrixOr(node, keys, "A", a),
        matrixOr(node, keys, "B", b),
        keys.optional("offset").map(value -> MatrixReader.vector(value, a.length)).orElse(offset),
        matrixOr(node, keys, "E", e));
  }

  private static double[][] matrixOr(Node node, Fields keys, String key, double[][] nominal) {
    if (keys.has(key)) {
      return MatrixReader.matrix(keys.required(key), nominal.length, nominal[0].length);
    }
    // The model gets a copy, which takes as much memory as if it had been written out.
    node.countValues((long) nominal.length * nominal[0].length);
    return nominal;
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
