package org.tubempc.simulator.internal.matrix;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.document.ParsedValue;

/** Reads the numbers under one key, in any of the forms that a matrix or a vector may take. */
public final class MatrixReader {
  /** Stands for a size that is not known in advance. */
  public static final int ANY = -1;

  private final Node node;

  /** NaN stands for null. */
  private final double[][] rows;

  /** Whether a single row may be read as a column. */
  private final boolean flat;

  private MatrixReader(Node node, double[][] rows, boolean flat) {
    this.node = node;
    this.rows = rows;
    this.flat = flat;
  }

  /** Returns a finite matrix. A flat list may be its only row or its only column. */
  public static double[][] matrix(Node node, int height, int width) {
    MatrixReader given = read(node, rows -> oriented(rows, true, height, width) != null);
    return given.finite(given.shaped(height, width));
  }

  /** The matrices of an array of three dimensions, or else one plain matrix. */
  public record Stack(List<double[][]> matrices, boolean stacked) {
    /** Returns a matrix of the array. A plain matrix is at every index. */
    public double[][] at(int index) {
      return matrices.get(stacked ? index : 0);
    }
  }

  /** Returns one finite matrix, or those of a file's array of three dimensions. */
  public static Stack stack(Node node, int height, int width) {
    if (!(node.parsed() instanceof ParsedValue.Mapping)) {
      return new Stack(List.<double[][]>of(matrix(node, height, width)), false);
    }
    Fields keys = MatrixFiles.keysOfStack(node);
    var stacking =
        new Stacking(
            height,
            width,
            keys.optional("axis").map(axis -> axis.choice(Stacking.Axis.class)).orElse(null));
    double[][] rows =
        MatrixFiles.read(
            node,
            keys,
            each -> oriented(each, true, height, width) != null,
            MatrixFiles.TableText.AS_IT_IS,
            stacking);
    if (stacking.wasCut()) {
      return new Stack(
          IntStream.range(0, rows.length / height)
              .mapToObj(k -> slice(node, rows, k, height))
              .toList(),
          true);
    }
    var given = new MatrixReader(node, rows, true);
    double[][] matrix = oriented(rows, true, height, width);
    if (matrix == null) {
      throw node.error(
          "is "
              + given.size()
              + ", but must be "
              + height
              + " x "
              + width
              + ", or an array of three dimensions with such a matrix for each model");
    }
    return new Stack(List.<double[][]>of(given.finite(matrix)), false);
  }

  private static double[][] slice(Node node, double[][] rows, int index, int height) {
    double[][] matrix = Arrays.copyOfRange(rows, index * height, (index + 1) * height);
    if (!Double.isFinite(Matrices.maxAbs(matrix))) {
      throw node.error("has an infinite entry in matrix " + (index + 1));
    }
    return matrix;
  }

  /** Returns a finite table with a row for each step, and a column for each label. */
  public static double[][] stepRows(Node node, List<String> labels) {
    MatrixReader given = readSteps(node, labels, "null");
    return given.finite(given.shaped(ANY, labels.size()));
  }

  private static MatrixReader readSteps(Node node, List<String> labels, String forNull) {
    Predicate<double[][]> fits = rows -> oriented(rows, true, ANY, labels.size()) != null;
    return node.parsed() instanceof ParsedValue.Mapping
        ? new MatrixReader(node, MatrixFiles.read(node, fits, new StepRows(labels, forNull)), true)
        : read(node, fits);
  }

  /**
   * Returns such a table of bounds. Its entries may be infinite, and each null, whether an entry or
   * a whole row, becomes the given infinity.
   */
  public static double[][] boundRows(Node node, List<String> labels, double absent) {
    int width = labels.size();
    MatrixReader given;
    if (node.parsed() instanceof ParsedValue.Sequence sequence
        && sequence.items().stream().anyMatch(ParsedValue.Sequence.class::isInstance)) {
      double[][] rows =
          sequence.items().stream()
              .map(node::part)
              .map(item -> item.isNull() ? Vectors.filled(width, absent) : row(item))
              .toArray(double[][]::new);
      MatrixSource.requireRectangular(
          rows, i -> MatrixSource.of(node.part(sequence.items().get(i))));
      given = new MatrixReader(node, rows, false);
    } else {
      given = readSteps(node, labels, absent > 0 ? "inf" : "-inf");
    }
    return Arrays.stream(given.shaped(ANY, width))
        .map(row -> replacingNull(row, absent))
        .toArray(double[][]::new);
  }

  private static double[] replacingNull(double[] values, double absent) {
    return Arrays.stream(values).map(value -> Double.isNaN(value) ? absent : value).toArray();
  }

  private double[][] shaped(int height, int width) {
    double[][] matrix = oriented(rows, flat, height, width);
    if (matrix == null) {
      String wanted =
          height == ANY
              ? "have " + width + " columns"
              : width == ANY ? "have " + height + " rows" : "be " + height + " x " + width;
      throw node.error("is " + size() + ", but must " + wanted);
    }
    return matrix;
  }

  /** Returns a finite square matrix of any size. */
  public static double[][] square(Node node) {
    MatrixReader given = read(node, rows -> rows.length == rows[0].length);
    if (given.rows.length != given.rows[0].length) {
      throw node.error("is " + given.size() + ", but must be square");
    }
    return given.finite(given.rows);
  }

  /**
   * Returns a weight that is given as a matrix, as its diagonal, or as a multiple of the identity.
   */
  public static double[][] weight(Node node, int size) {
    MatrixReader given =
        read(node, rows -> isOneOr(size, rows.length) && isOneOr(size, rows[0].length));
    double[][] rows = given.finite(given.rows);
    int count = rows.length * rows[0].length;
    boolean listed = node.parsed() instanceof ParsedValue.Sequence;
    if (count == 1 && (size == 1 || !listed)) {
      return Matrices.scale(rows[0][0], Matrices.identity(size));
    }
    if (given.isVector() && count == size) {
      return Matrices.diagonal(given.entries());
    }
    if (rows.length != size || rows[0].length != size) {
      throw node.error(
          "is "
              + given.size()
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

  private static boolean isOneOr(int size, int count) {
    return count == 1 || count == size;
  }

  /** Returns a finite vector. */
  public static double[] vector(Node node, int length) {
    MatrixReader given = readVector(node, length);
    given.finite(given.rows);
    return given.entries();
  }

  /** Returns a vector whose entries may be infinite, with the given value for each null. */
  public static double[] bounds(Node node, int length, double absent) {
    return replacingNull(readVector(node, length).entries(), absent);
  }

  private static MatrixReader readVector(Node node, int length) {
    MatrixReader given =
        read(
            node,
            rows ->
                rows.length * rows[0].length == length
                    && Math.min(rows.length, rows[0].length) == 1,
            true);
    if (!given.isVector() || given.entries().length != length) {
      throw node.error("is " + given.size() + ", but must be a list of " + length);
    }
    return given;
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

  /** The test of shape decides between two readings of a text. */
  private static MatrixReader read(Node node, Predicate<double[][]> fits) {
    return read(node, fits, false);
  }

  private static MatrixReader read(Node node, Predicate<double[][]> fits, boolean list) {
    if (node.parsed() instanceof ParsedValue.Mapping) {
      return new MatrixReader(
          node, MatrixFiles.read(node, fits, MatrixFiles.TableText.AS_IT_IS), true);
    }
    if (node.parsed() instanceof ParsedValue.Sequence sequence && !isOneLiteral(sequence)) {
      double[][] rows = new double[sequence.items().size()][];
      Arrays.setAll(rows, i -> row(node.part(sequence.items().get(i))));
      MatrixSource.requireRectangular(
          rows, i -> MatrixSource.of(rows.length == 0 ? node : node.part(sequence.items().get(i))));
      boolean numbers =
          sequence.items().stream().allMatch(ParsedValue.Scalar.class::isInstance)
              && rows[0].length == 1;
      return new MatrixReader(node, numbers ? Matrices.transpose(rows) : rows, numbers);
    }
    return new MatrixReader(node, pasted(node, fits, list), true);
  }

  /** A line break ends a row, unless YAML's way to join the lines alone makes sense. */
  private static double[][] pasted(Node node, Predicate<double[][]> fits, boolean list) {
    if (!(node.parsed() instanceof ParsedValue.Scalar scalar) || scalar.unfolded() == null) {
      return parse(node, literal(node));
    }
    InvalidInputException failure;
    try {
      double[][] rows = parse(node, scalar.unfolded());
      if (!list || fits.test(rows)) {
        return rows;
      }
      failure = node.error("has " + rows.length + " rows, but must be a list");
    } catch (InvalidInputException ragged) {
      failure = ragged;
    }
    double[][] joined = parse(node, literal(node));
    if (!fits.test(joined)) {
      throw failure;
    }
    node.note("joined its lines, since only that gives the right size");
    return joined;
  }

  private static double[][] parse(Node node, String text) {
    double[][] rows = PastedMatrix.read(MatrixSource.of(node), text);
    node.countValues((long) rows.length * rows[0].length);
    return rows;
  }

  // YAML splits an unquoted MATLAB matrix at its commas, and leaves the rest as text.
  private static boolean isOneLiteral(ParsedValue.Sequence sequence) {
    return sequence.bracketed()
        && sequence.items().stream().allMatch(ParsedValue.Scalar.class::isInstance)
        && sequence.items().stream()
            .anyMatch(
                item ->
                    String.valueOf(((ParsedValue.Scalar) item).text())
                        .strip()
                        .chars()
                        .anyMatch(c -> c == ';' || Character.isWhitespace(c)));
  }

  private static String literal(Node node) {
    if (!(node.parsed() instanceof ParsedValue.Sequence sequence)) {
      return String.valueOf(((ParsedValue.Scalar) node.parsed()).text());
    }
    return sequence.items().stream()
        .map(item -> String.valueOf(((ParsedValue.Scalar) item).text()))
        .collect(Collectors.joining(",", "[", "]"));
  }

  private static double[] row(Node node) {
    if (node.parsed() instanceof ParsedValue.Sequence sequence && !isOneLiteral(sequence)) {
      return sequence.items().stream().map(node::part).mapToDouble(MatrixReader::entry).toArray();
    }
    if (node.parsed() instanceof ParsedValue.Mapping) {
      throw node.error("must hold numbers, not keys");
    }
    if (node.parsed() instanceof ParsedValue.Scalar
        && (node.isNull() || Numbers.isNumber(node.text()))) {
      return new double[] {entry(node)};
    }
    double[][] rows = parse(node, literal(node));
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
