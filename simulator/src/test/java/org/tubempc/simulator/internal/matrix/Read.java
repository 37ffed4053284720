package org.tubempc.simulator.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.tubempc.InvalidInputException;

/** What came of reading a file: a matrix with its notes, or an error. */
final class Read {
  static final FileOptions NO_KEYS = new FileOptions(null, null, null, null);

  final List<String> notes = new ArrayList<>();
  double[][] rows;
  String error;

  Read(String name, byte[] bytes, FileOptions options, Predicate<double[][]> fits) {
    try {
      var source = MatrixSource.ofFile(name, notes::add);
      rows =
          MatrixFiles.read(
              source, bytes, name.endsWith(".mat"), options, fits, MatrixFiles.TableText.AS_IT_IS);
    } catch (InvalidInputException refusal) {
      error = refusal.getMessage();
    }
  }

  /** Reads a text as points of so many coordinates. */
  static Read points(String text, int width, FileOptions options) {
    return new Read(
        "W.csv", text.getBytes(StandardCharsets.UTF_8), options, rows -> rows[0].length == width);
  }

  /** Returns a test's own matrix, such as "1 2; 3 4". */
  static double[][] matrix(String text) {
    return Arrays.stream(text.split(";", -1))
        .map(
            row -> Arrays.stream(row.strip().split(" ", -1)).mapToDouble(Double::valueOf).toArray())
        .toArray(double[][]::new);
  }

  Read gives(double[][] expected) {
    assertThat(error).isNull();
    assertThat(rows).isDeepEqualTo(expected);
    return this;
  }

  /** Asserts that the notes have some words, or for null that there are no notes. */
  void noting(String words) {
    if (words == null) {
      assertThat(notes).isEmpty();
    } else {
      assertThat(String.join("; ", notes)).contains(words);
    }
  }
}
