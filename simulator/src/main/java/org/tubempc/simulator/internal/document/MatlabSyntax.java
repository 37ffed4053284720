package org.tubempc.simulator.internal.document;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.tubempc.internal.Matrices;

/** Reads a matrix as MATLAB writes it: [1 1; 0 1]. The text may also be one number. */
final class MatlabSyntax {
  private static final Pattern CONTINUATION = Pattern.compile("\\.\\.\\.[^\\n]*\\n");
  private static final Pattern COMMENT = Pattern.compile("%[^\\n]*");
  private static final Pattern ROW = Pattern.compile("[^;\\n]+");
  private static final Pattern ENTRY = Pattern.compile("[^,\\s]+");
  private static final Pattern EMPTY_ENTRY = Pattern.compile(",\\s*+,");

  private MatlabSyntax() {}

  /** Returns the rows, which may differ in length. A null entry becomes NaN. */
  static double[][] parse(Node node, String text) {
    String body =
        COMMENT
            .matcher(CONTINUATION.matcher(text).replaceAll(" "))
            .replaceAll("")
            .strip()
            .replaceFirst(";$", "");
    boolean transposed = body.endsWith("]'");
    if (body.startsWith("[") && (transposed || body.endsWith("]"))) {
      body = body.substring(1, body.lastIndexOf(']'));
    } else if (Numbers.hasDecimalComma(body) || text.contains("%")) {
      throw node.error(
          Numbers.quote(text)
              + " is not a number"
              + (text.contains("%") ? "" : ": write a decimal point, or brackets for a list"));
    }
    if (EMPTY_ENTRY.matcher(body).find()) {
      throw node.error("has two commas with no number between them");
    }
    List<double[]> rows = new ArrayList<>();
    for (Matcher row = ROW.matcher(body); row.find(); ) {
      var values = new DoubleArrayList();
      for (Matcher entry = ENTRY.matcher(row.group()); entry.find(); ) {
        node.countValues(1);
        String word = entry.group();
        values.add(
            word.equalsIgnoreCase("null") ? Double.NaN : node.checked(() -> Numbers.parse(word)));
      }
      if (!values.isEmpty()) {
        rows.add(values.toArray());
      }
    }
    double[][] matrix = rows.toArray(double[][]::new);
    MatrixReader.requireRectangular(matrix, row -> node);
    return transposed ? Matrices.transpose(matrix) : matrix;
  }
}
