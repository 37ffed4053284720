package org.tubempc.simulator.internal.matrix;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.TextFiles;

/**
 * A matrix that lives in another file: {file: model.mat, variable: A} or {file: A.csv}. The content
 * tells the format, since Octave writes text to a file named .mat.
 */
final class MatrixFiles {
  /** Checks or rewrites the text of a table before it is read. */
  interface TableText {
    TableText AS_IT_IS = (source, text) -> text;

    String prepare(MatrixSource source, String text);
  }

  private MatrixFiles() {}

  static double[][] read(Node node, Predicate<double[][]> fits, TableText table) {
    return read(
        node, node.fields("file", "variable", "decimal", "header", "index"), fits, table, null);
  }

  /** Returns the keys of a value that may be several matrices. */
  static Fields keysOfStack(Node node) {
    return node.fields("file", "variable", "axis", "decimal", "header", "index");
  }

  static double[][] read(
      Node node,
      Fields fields,
      Predicate<double[][]> fits,
      TableText table,
      @Nullable Stacking stacking) {
    Path file = resolve(fields.required("file"));
    var options =
        new FileOptions(
            fields.optional("variable").map(Node::text).orElse(null),
            fields
                .optional("decimal")
                .map(value -> value.choice(FileOptions.Decimal.class))
                .orElse(null),
            fields.optional("header").map(Node::flag).orElse(null),
            fields.optional("index").map(Node::flag).orElse(null));
    List<String> notes = new ArrayList<>();
    double[][] rows;
    try {
      boolean namedMat = file.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.mat(\\.gz)?");
      var source = MatrixSource.ofFile(file.toString(), notes::add).with(stacking);
      rows = read(source, TextFiles.bytes(file), namedMat, options, fits, table);
    } catch (InvalidInputException failure) {
      throw node.error(String.valueOf(failure.getMessage()));
    }
    node.countValues((long) rows.length * rows[0].length);
    node.noteFile(file, notes);
    return rows;
  }

  private static Path resolve(Node name) {
    Path folder = name.folder();
    if (folder == null) {
      throw name.error("a line of the stream cannot name a file");
    }
    return name.checked(() -> folder.resolve(TextFiles.path(name.text().replace('\\', '/'))));
  }

  static double[][] read(
      MatrixSource source,
      byte[] stored,
      boolean namedMat,
      FileOptions options,
      Predicate<double[][]> fits,
      TableText table) {
    byte[] bytes = TextFiles.unpacked(stored, source::error);
    int length = Math.min(bytes.length, MatLevel5.HEADER_BYTES);
    String start = new String(bytes, 0, length, StandardCharsets.ISO_8859_1);
    if (start.startsWith("MATLAB 7.3") || start.startsWith("\u0089HDF")) {
      throw source.error("is an HDF5 file, as of version 7.3. Save it with the option -v7");
    }
    if (start.startsWith("Octave-1-")) {
      throw source.error("is in Octave's binary format. Save it with the option -v7");
    }
    if (start.startsWith(NumpyFile.MAGIC)) {
      options.requireNone(source);
      return NumpyFile.array(source, bytes);
    }
    if (start.startsWith("PK\u0003\u0004")) {
      return NumpyFile.archive(source, bytes).read(options.onlyVariable(source));
    }
    if (length == MatLevel5.HEADER_BYTES && start.matches("(?s).*(\0\1IM|\1\0MI)")) {
      return MatLevel5.read(source, bytes, options.onlyVariable(source));
    }
    if (namedMat && start.startsWith("MATLAB")) {
      throw source.damaged();
    }
    // Level 4 has no mark, but starts with a small integer in either byte order.
    if (namedMat && start.matches("(?s)([\0-\64]\0\0\0|\0\0[\3\4]).*")) {
      return MatLevel4.variables(source, bytes).read(options.onlyVariable(source));
    }
    return readText(
        source, TextFiles.text(bytes, source::error, source::note), options, fits, table);
  }

  private static double[][] readText(
      MatrixSource source,
      String text,
      FileOptions options,
      Predicate<double[][]> fits,
      TableText table) {
    if (OctaveText.recognizes(text)) {
      return OctaveText.variables(source, text).read(options.onlyVariable(source));
    }
    if (MatrixMarketFile.recognizes(text)) {
      options.requireNone(source);
      return MatrixMarketFile.read(source, text);
    }
    if (PastedMatrix.recognizes(text)) {
      options.requireNone(source);
      double[][] rows = PastedMatrix.read(source, text);
      // In a problem file null stands for no bound, but a file of numbers has no such word.
      return new Entries(source, rows.length, rows[0].length).fill((i, j) -> rows[i][j]);
    }
    options.requireNoVariable(source);
    return TableFile.read(source, table.prepare(source, text), options, fits);
  }
}
