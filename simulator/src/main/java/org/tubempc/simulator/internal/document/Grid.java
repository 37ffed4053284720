package org.tubempc.simulator.internal.document;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;

/** The numbers under one key, in any of the forms that a matrix or a vector may take. */
public final class Grid {
  /** Stands for a size that is not known in advance. */
  public static final int ANY = -1;

  private final Node node;

  /** NaN stands for null. */
  private final double[][] rows;

  /** Whether a single row may be read as a column. */
  private final boolean flat;

  private Grid(Node node, double[][] rows, boolean flat) {
    this.node = node;
    this.rows = rows;
    this.flat = flat;
  }

  /** Returns a finite matrix. A flat list may be its only row or its only column. */
  public static double[][] matrix(Node node, int height, int width) {
    Grid grid = read(node, rows -> oriented(rows, true, height, width) != null);
    double[][] matrix = oriented(grid.rows, grid.flat, height, width);
    if (matrix == null) {
      String wanted =
          height == ANY
              ? "have " + width + " columns"
              : width == ANY ? "have " + height + " rows" : "be " + height + " x " + width;
      throw node.error("is " + grid.size() + ", but must " + wanted);
    }
    return grid.finite(matrix);
  }

  /** Returns a finite square matrix of any size. */
  public static double[][] square(Node node) {
    Grid grid = read(node, rows -> rows.length == rows[0].length);
    if (grid.rows.length != grid.rows[0].length) {
      throw node.error("is " + grid.size() + ", but must be square");
    }
    return grid.finite(grid.rows);
  }

  /**
   * Returns a weight that is given as a matrix, as its diagonal, or as a multiple of the identity.
   */
  public static double[][] weight(Node node, int size) {
    Grid grid =
        read(
            node,
            rows ->
                Math.max(rows.length, rows[0].length) == size || rows.length * rows[0].length == 1);
    double[][] rows = grid.finite(grid.rows);
    int count = rows.length * rows[0].length;
    boolean listed = node.raw instanceof Raw.Sequence;
    if (count == 1 && (size == 1 || !listed)) {
      return Matrices.scale(rows[0][0], Matrices.identity(size));
    }
    if (grid.isVector() && count == size) {
      return Matrices.diagonal(grid.entries());
    }
    if (rows.length != size || rows[0].length != size) {
      throw node.error(
          "is "
              + grid.size()
              + ", but must be "
              + size
              + " x "
              + size
              + ", a list of "
              + size
              + " for the diagonal, or one number");
    }
    return rows;
  }

  /** Returns a finite vector. */
  public static double[] vector(Node node, int length) {
    Grid grid = readVector(node, length);
    grid.finite(grid.rows);
    return grid.entries();
  }

  /** Returns a vector whose entries may be infinite, with the given value for each null. */
  public static double[] bounds(Node node, int length, double absent) {
    return Arrays.stream(readVector(node, length).entries())
        .map(value -> Double.isNaN(value) ? absent : value)
        .toArray();
  }

  private static Grid readVector(Node node, int length) {
    Grid grid =
        read(
            node,
            rows ->
                rows.length * rows[0].length == length
                    && Math.min(rows.length, rows[0].length) == 1);
    if (!grid.isVector() || grid.entries().length != length) {
      throw node.error("is " + grid.size() + ", but must be a list of " + length);
    }
    return grid;
  }

  private static double @Nullable [][] oriented(
      double[][] rows, boolean flat, int height, int width) {
    if ((height == ANY || height == rows.length) && (width == ANY || width == rows[0].length)) {
      return rows;
    }
    boolean column =
        flat
            && rows.length == 1
            && (height == ANY || height == rows[0].length)
            && (width == ANY || width == 1);
    return column ? Matrices.transpose(rows) : null;
  }

  /** The test of shape decides between two readings of a CSV file. */
  private static Grid read(Node node, Predicate<double[][]> fits) {
    if (node.raw instanceof Raw.Mapping) {
      return new Grid(node, MatrixFiles.read(node, fits), true);
    }
    if (node.raw instanceof Raw.Sequence sequence && !isOneLiteral(sequence)) {
      double[][] rows = new double[sequence.items().size()][];
      Arrays.setAll(rows, i -> row(node.part(sequence.items().get(i))));
      requireRectangular(rows, i -> rows.length == 0 ? node : node.part(sequence.items().get(i)));
      boolean numbers =
          sequence.items().stream().allMatch(Raw.Scalar.class::isInstance) && rows[0].length == 1;
      return new Grid(node, numbers ? Matrices.transpose(rows) : rows, numbers);
    }
    return new Grid(node, MatlabSyntax.parse(node, literal(node)), true);
  }

  // YAML splits an unquoted MATLAB matrix at its commas, and leaves the rest as text.
  private static boolean isOneLiteral(Raw.Sequence sequence) {
    return sequence.bracketed()
        && sequence.items().stream().allMatch(Raw.Scalar.class::isInstance)
        && sequence.items().stream()
            .anyMatch(
                item ->
                    String.valueOf(((Raw.Scalar) item).text())
                        .strip()
                        .chars()
                        .anyMatch(c -> c == ';' || Character.isWhitespace(c)));
  }

  private static String literal(Node node) {
    if (!(node.raw instanceof Raw.Sequence sequence)) {
      return String.valueOf(((Raw.Scalar) node.raw).text());
    }
    return sequence.items().stream()
        .map(item -> String.valueOf(((Raw.Scalar) item).text()))
        .collect(Collectors.joining(",", "[", "]"));
  }

  private static double[] row(Node node) {
    if (node.raw instanceof Raw.Sequence sequence && !isOneLiteral(sequence)) {
      return sequence.items().stream().map(node::part).mapToDouble(Grid::entry).toArray();
    }
    if (node.raw instanceof Raw.Mapping) {
      throw node.error("must hold numbers, not keys");
    }
    if (node.raw instanceof Raw.Scalar && (node.isNull() || Numbers.isNumber(node.text()))) {
      return new double[] {entry(node)};
    }
    double[][] rows = MatlabSyntax.parse(node, literal(node));
    if (rows.length > 1) {
      throw node.error("has a matrix where one row should be");
    }
    return rows[0];
  }

  private static double entry(Node node) {
    if (node.isNull()) {
      return Double.NaN;
    }
    String text = node.text();
    return node.checked(() -> Numbers.parse(text));
  }

  static void requireRectangular(double[][] rows, IntFunction<Node> nodeOfRow) {
    if (rows.length == 0 || rows[0].length == 0) {
      throw nodeOfRow.apply(0).error("has no numbers");
    }
    for (int i = 1; i < rows.length; i++) {
      if (rows[i].length != rows[0].length) {
        throw nodeOfRow
            .apply(i)
            .error(
                "is ragged: row "
                    + (i + 1)
                    + " has "
                    + rows[i].length
                    + " entries, but row 1 has "
                    + rows[0].length);
      }
    }
    if (Math.max(rows.length, rows[0].length) > SizeLimits.ROWS) {
      throw nodeOfRow
          .apply(0)
          .error("has more than the limit of " + SizeLimits.ROWS + " rows or columns");
    }
  }

  private double[][] finite(double[][] matrix) {
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < rows[i].length; j++) {
        if (!Double.isFinite(rows[i][j])) {
          String place =
              isVector() ? "entry " + (i + j + 1) : "row " + (i + 1) + ", column " + (j + 1);
          throw node.error(
              place
                  + " is "
                  + (Double.isNaN(rows[i][j]) ? "null" : "infinite")
                  + ", but must be a finite number");
        }
      }
    }
    return matrix;
  }

  private boolean isVector() {
    return rows.length == 1 || rows[0].length == 1;
  }

  private double[] entries() {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
  }

  private String size() {
    return flat && rows.length == 1
        ? "a list of " + rows[0].length
        : rows.length + " x " + rows[0].length;
  }
}
