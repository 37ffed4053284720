package org.tubempc.simulator.internal.problem;

import java.util.List;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.Ellipsoid;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.sets.VertexHull;
import org.tubempc.sets.Zonotope;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.matrix.MatrixReader;

/** Reads the forms that a SET may take. */
public final class SetReader {
  private SetReader() {}

  /** Reads a set that must be bounded and not empty. */
  public static ConvexSet compact(Node node, int dimension) {
    ConvexSet set = any(node, dimension);
    return node.checked(
        () -> {
          ConvexSets.requireCompact("disturbance", set, dimension);
          return set;
        });
  }

  /** Reads a limit: a box, or half-spaces. */
  static Polyhedron polyhedron(Node node, int dimension) {
    if (!(any(node, dimension) instanceof Polyhedron set)) {
      throw node.error("a limit must be a box {lower, upper} or half-spaces {F, g}");
    }
    if (set.toPolytope().rowCount() > SizeLimits.LIMIT_ROWS) {
      throw node.error("has more than the limit of " + SizeLimits.LIMIT_ROWS + " rows");
    }
    return set;
  }

  private static ConvexSet any(Node node, int n) {
    Fields fields =
        node.fields(
            "lower",
            "upper",
            "F",
            "g",
            "vertices",
            "center",
            "generators",
            "shape",
            "map",
            "set",
            "sum");
    String form =
        fields.keys().stream()
            .filter(key -> !key.equals("center"))
            .findFirst()
            .orElseThrow(
                () ->
                    node.error(
                        "must be one of {lower, upper}, {F, g}, {vertices}, {center, generators}, {center, shape}, {map, set} or {sum}"));
    String mixed = "cannot stand beside '" + form + "' in one set. To add two sets, use 'sum'";
    switch (form) {
      case "lower", "upper" -> {
        fields.allowOnly(mixed, "lower", "upper");
        double[] lower = side(fields, "lower", n, Double.NEGATIVE_INFINITY);
        double[] upper = side(fields, "upper", n, Double.POSITIVE_INFINITY);
        return node.checked(() -> Box.of(lower, upper));
      }
      case "F", "g" -> {
        fields.allowOnly(mixed, "F", "g");
        double[][] f = MatrixReader.matrix(fields.required("F"), MatrixReader.ANY, n);
        return Polytope.of(f, MatrixReader.vector(fields.required("g"), f.length));
      }
      case "vertices" -> {
        fields.allowOnly(mixed, "vertices");
        return VertexHull.of(MatrixReader.matrix(fields.required("vertices"), MatrixReader.ANY, n));
      }
      case "generators" -> {
        fields.allowOnly(mixed, "center", "generators");
        return Zonotope.of(
            PlantReader.vectorOrZero(fields, "center", n),
            MatrixReader.matrix(fields.required("generators"), MatrixReader.ANY, n));
      }
      case "shape" -> {
        fields.allowOnly(mixed, "center", "shape");
        double[] center = PlantReader.vectorOrZero(fields, "center", n);
        double[][] shape = MatrixReader.weight(fields.required("shape"), n);
        return node.checked(() -> Ellipsoid.of(center, shape));
      }
      case "map", "set" -> {
        fields.allowOnly(mixed, "map", "set");
        double[][] map = MatrixReader.matrix(fields.required("map"), n, MatrixReader.ANY);
        PlantReader.requireAtMost(
            fields.required("map"), map[0].length, SizeLimits.STATES, "columns");
        return LinearImage.of(map, any(fields.required("set"), map[0].length));
      }
      default -> {
        fields.allowOnly(mixed, "sum");
        List<ConvexSet> terms =
            fields.required("sum").items().stream().map(term -> any(term, n)).toList();
        return node.checked(() -> MinkowskiSum.of(terms));
      }
    }
  }

  private static double[] side(Fields fields, String key, int n, double absent) {
    return fields
        .optional(key)
        .map(node -> MatrixReader.bounds(node, n, absent))
        .orElse(Vectors.filled(n, absent));
  }
}
