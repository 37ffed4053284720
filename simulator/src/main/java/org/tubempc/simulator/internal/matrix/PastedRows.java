package org.tubempc.simulator.internal.matrix;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.tubempc.internal.Matrices;
import org.tubempc.simulator.internal.document.Numbers;

/** Reads rows of numbers: MATLAB's [1 1; 0 1], NumPy's [[1 1] [0 1]], or a display's bare lines. */
final class PastedRows {
  private static final Pattern CONTINUATION = Pattern.compile("\\.\\.\\.[^\\n]*+\\n");

  /** Dots that numbers follow on their line are no continuation. */
  private static final Pattern ELLIPSIS =
      Pattern.compile("\\.\\.\\.[,\\h]*+[-+.]?\\d[-+.\\deE,;\\h]*+(?:\\n|$)|\u2026");

  private static final Pattern ROW = Pattern.compile("[^;\\n]++");
  private static final Pattern ENTRY = Pattern.compile("[^,\\s]++");
  private static final Pattern EMPTY_ENTRY = Pattern.compile(",\\s*+,");
  private static final Pattern INNER_ROW = Pattern.compile("\\s*+\\[([^\\[\\];]*+)]\\s*+[,;]?");
  private static final Pattern COLUMNS =
      Pattern.compile("Columns? (\\d++)(?: (?:through|and) (\\d++))?:?");

  private final MatrixSource source;
  private int values;

  PastedRows(MatrixSource source) {
    this.source = source;
  }

  double[][] read(String text) {
    if (EMPTY_ENTRY.matcher(text).find()) {
      throw source.error("has two commas with no number between them");
    }
    boolean bracketed = text.startsWith("[") && text.endsWith("]");
    String body = bracketed ? text.substring(1, text.length() - 1).strip() : text;
    boolean nested = bracketed && body.startsWith("[");
    if (ELLIPSIS.matcher(body).find()
        || (nested && body.contains("..."))
        || (!bracketed && body.lines().anyMatch(line -> line.strip().equals("...")))) {
      throw source.shortened(0);
    }
    if (!bracketed && Numbers.hasDecimalComma(body)) {
      throw source.error(
          Numbers.quote(text) + " is not a number: write a decimal point, or brackets for a list");
    }
    if (nested) {
      return innerRows(body);
    }
    return body.startsWith("Column") ? blocksOfColumns(body) : lines(body);
  }

  private double[][] lines(String text) {
    List<double[]> rows = new ArrayList<>();
    String joined = CONTINUATION.matcher(text + "\n").replaceAll(" ");
    for (Matcher line = ROW.matcher(joined); line.find(); ) {
      double[] row = row(line.group());
      if (row.length > 0) {
        rows.add(row);
      }
    }
    return rectangular(rows);
  }

  /** Within its own brackets, a row may go on over several lines. */
  private double[][] innerRows(String text) {
    List<double[]> rows = new ArrayList<>();
    Matcher inner = INNER_ROW.matcher(text);
    for (int start = 0; start < text.length(); start = inner.end()) {
      if (!inner.region(start, text.length()).lookingAt()) {
        throw source.error(
            "has " + Numbers.quote(text.substring(start)) + " where one row in brackets should be");
      }
      rows.add(row(inner.group(1)));
    }
    return rectangular(rows);
  }

  /** A wide display comes in parts, each under a line such as "Columns 9 through 16". */
  private double[][] blocksOfColumns(String text) {
    List<double[]> columns = new ArrayList<>();
    String[] blocks = COLUMNS.split(text, -1);
    Matcher title = COLUMNS.matcher(text);
    if (!blocks[0].isEmpty()) {
      return lines(text);
    }
    for (int k = 1; title.find(); k++) {
      int first = columns.size() + 1;
      columns.addAll(List.of(Matrices.transpose(lines(blocks[k]))));
      if (source.count(0, title.group(1)) != first
          || source.count(0, title.group(title.group(2) == null ? 1 : 2)) != columns.size()
          || columns.get(first - 1).length != columns.get(0).length) {
        throw source.error("lacks columns or rows at " + Numbers.quote(title.group()));
      }
    }
    return Matrices.transpose(rectangular(columns));
  }

  private double[] row(String text) {
    var row = new DoubleArrayList(0);
    for (Matcher entry = ENTRY.matcher(text); entry.find(); ) {
      source.requireRoom(++values);
      row.add(
          entry.group().equalsIgnoreCase("null") ? Double.NaN : source.number(0, entry.group()));
    }
    return row.toArray();
  }

  private double[][] rectangular(List<double[]> list) {
    double[][] rows = list.toArray(double[][]::new);
    MatrixSource.requireRectangular(rows, row -> source);
    return rows;
  }
}
