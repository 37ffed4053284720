package org.tubempc.simulator.internal.document;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Predicate;
import org.tubempc.InvalidInputException;

/** A matrix that lives in another file: {file: model.mat, variable: A} or {file: A.csv}. */
final class MatrixFiles {
  private MatrixFiles() {}

  static double[][] read(Node node, Predicate<double[][]> fits) {
    Fields fields = node.fields("file", "variable", "decimal");
    Path file = resolve(fields.required("file"));
    boolean mat = file.toString().toLowerCase(Locale.ROOT).endsWith(".mat");
    fields.allowOnly(
        mat ? "is only for CSV files" : "is only for MAT files",
        "file",
        mat ? "variable" : "decimal");
    String variable = fields.optional("variable").map(Node::text).orElse(null);
    CsvMatrix.Decimal decimal =
        fields.optional("decimal").map(value -> value.choice(CsvMatrix.Decimal.class)).orElse(null);
    double[][] rows;
    try {
      rows = mat ? MatMatrix.read(file, variable) : CsvMatrix.read(file, decimal, fits);
    } catch (InvalidInputException failure) {
      throw node.error(String.valueOf(failure.getMessage()));
    }
    MatrixReader.requireRectangular(rows, row -> node);
    node.countValues((long) rows.length * rows[0].length);
    node.noteFile(file);
    return rows;
  }

  private static Path resolve(Node name) {
    Path folder = name.folder();
    if (folder == null) {
      throw name.error("a line of the stream cannot name a file");
    }
    try {
      return folder.resolve(name.text().replace('\\', '/'));
    } catch (InvalidPathException failure) {
      throw name.error("is not a valid file name: " + failure.getReason());
    }
  }
}
