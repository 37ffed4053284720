package org.tubempc.simulator.internal.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.simulator.internal.document.Node;

/**
 * Random matrices in every form of text come back, and spoilt ones are never misread in silence.
 */
class ParserPropertiesTest {
  private static final int TRIES = 100;
  private static final List<String> SLIPS =
      List.of("pi/6", "1x", "1.2.3", "--1", "NaN", "1e", "1e999", "2*3", "1+2i", "#DIV/0!", "0x10");
  private static final String NOISE = "[]();,'\" \t\n#%*=.-+e019:{}&x\u2212\u2026";

  private final Random random = new Random(17);

  enum Form {
    COMMAS(rows -> "a title\n\n" + join(rows, ",", "\n")),
    SPACES(rows -> "  " + join(rows, "   ", "\r\n  ")),
    GERMAN(rows -> join(rows, ";", ";\n").replace('.', ',') + ";"),
    QUOTED(rows -> '"' + join(rows, "\"\t\"", "\"\n\"") + '"'),
    PANDAS(Form::frame),
    NAMED(rows -> named(rows, "", ",")),
    NAMED_PRINT(rows -> named(rows, "       " + " w".repeat(rows[0].length) + "\n", "  ")),
    SCALARS(rows -> "[[np.float64(" + join(rows, "), np.float64(", ")], [np.float64(") + ")]]"),
    MATLAB(rows -> "[" + join(rows, ", ", "; ") + "];"),
    LINES(rows -> "[" + join(rows, " ", "\n    ") + "]"),
    TRANSPOSED(rows -> "[" + join(transposed(rows), " ", ";") + "]'"),
    PRINT(rows -> "[[" + join(rows, " ", "]\n  [") + "]]"),
    REPR(rows -> "np.array([[" + join(rows, ", ", "],\n  [") + "]])"),
    DISPLAY(rows -> "A =\n\n   1.0e+00 *\n\n" + join(rows, "  ", "\n")),
    OCTAVE(Form::octave),
    MARKET(Form::market);

    @SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
    private final Function<String[][], String> writer;

    Form(Function<String[][], String> writer) {
      this.writer = writer;
    }

    private static String join(String[][] rows, String between, String rowEnd) {
      return Stream.of(rows)
          .map(row -> String.join(between, row))
          .collect(Collectors.joining(rowEnd));
    }

    private static String[][] transposed(String[][] rows) {
      return IntStream.range(0, rows[0].length)
          .mapToObj(j -> Stream.of(rows).map(row -> row[j]).toArray(String[]::new))
          .toArray(String[][]::new);
    }

    private static String frame(String[][] rows) {
      return IntStream.range(0, rows[0].length).mapToObj(j -> "," + j).collect(Collectors.joining())
          + IntStream.range(0, rows.length)
              .mapToObj(i -> "\n" + i + "," + String.join(",", rows[i]))
              .collect(Collectors.joining());
    }

    private static String named(String[][] rows, String header, String between) {
      return header
          + IntStream.range(0, rows.length)
              .mapToObj(i -> "x" + i + between + String.join(between, rows[i]))
              .collect(Collectors.joining("\n"));
    }

    private static String octave(String[][] rows) {
      return "# name: A\n# type: matrix\n# rows: %s\n# columns: %s\n%s\n"
          .formatted(rows.length, rows[0].length, join(rows, " ", "\n"));
    }

    private static String market(String[][] rows) {
      return "%%%%MatrixMarket matrix array real general\n%s %s\n%s\n"
          .formatted(rows.length, rows[0].length, join(transposed(rows), "\n", "\n"));
    }
  }

  private double[][] randomMatrix() {
    var entries =
        new Entries(
            MatrixSource.ofFile("", note -> {}), 2 + random.nextInt(3), 2 + random.nextInt(3));
    return entries.fill(
        (i, j) ->
            switch (random.nextInt(4)) {
              case 0 -> random.nextInt(3);
              case 1 -> random.nextInt(-9_999, 9_999) / 1000.0;
              default -> random.nextGaussian() * Math.pow(10, random.nextInt(-300, 300));
            });
  }

  private static String[][] cells(double[][] matrix) {
    return Stream.of(matrix)
        .map(
            row ->
                Arrays.stream(row)
                    .mapToObj(value -> Double.toString(value).replaceFirst("\\.0$", ""))
                    .toArray(String[]::new))
        .toArray(String[][]::new);
  }

  private String mutated(String text) {
    var result = new StringBuilder(text);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(result.length());
      char noise = NOISE.charAt(random.nextInt(NOISE.length()));
      result.replace(at, at + random.nextInt(2), random.nextBoolean() ? "" + noise : "");
    }
    return result.toString();
  }

  @ParameterizedTest
  @EnumSource
  void aMatrixComesBackAndASlipInItIsRefused(Form form) {
    for (int k = 0; k < TRIES; k++) {
      double[][] matrix = randomMatrix();
      int width = matrix[0].length;
      String[][] cells = cells(matrix);
      Read.points(form.writer.apply(cells), width, Read.NO_KEYS).gives(matrix);

      cells[random.nextInt(cells.length)][random.nextInt(width)] =
          SLIPS.get(random.nextInt(SLIPS.size()));
      String spoilt = form.writer.apply(cells);
      assertThat(Read.points(spoilt, width, Read.NO_KEYS).error).as(spoilt).startsWith("W.csv");
    }
  }

  /** An edit may turn a number into another, or join two rows. It may not lose one in silence. */
  @ParameterizedTest
  @EnumSource
  void aMutatedTextKeepsItsRowsOrSaysSo(Form form) {
    for (int k = 0; k < 2 * TRIES; k++) {
      double[][] matrix = randomMatrix();
      String text = mutated(form.writer.apply(cells(matrix)));

      Read read = Read.points(text, matrix[0].length, Read.NO_KEYS);

      boolean silent = read.error == null && read.notes.isEmpty();
      if (silent && read.rows[0].length == matrix[0].length && !text.contains("%")) {
        assertThat(read.rows.length).as(text).isGreaterThanOrEqualTo(matrix.length);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MATLAB", "LINES", "TRANSPOSED", "PRINT", "REPR", "SCALARS"})
  void aPastedMatrixComesBackFromYamlHoweverItIsQuoted(Form form, @TempDir Path folder)
      throws IOException {
    List<UnaryOperator<String>> styles =
        List.of(
            text -> "A: " + text + "  # it's [1];",
            text -> "{name: \"A: [1];\", A: " + text + ", B: 1}",
            text -> "A: &a \" " + text + "\"",
            text -> "A: '" + text.replace("'", "''") + "'",
            text -> "A: >\n  " + text.replaceAll("\n *", "\n  "),
            text -> "A: |\n  " + text);
    for (int k = 0; k < TRIES; k++) {
      double[][] matrix = randomMatrix();
      String yaml = styles.get(k % styles.size()).apply(form.writer.apply(cells(matrix)));
      assertThat(fromYaml(folder, yaml)).as(yaml).isDeepEqualTo(matrix);

      try {
        assertThat(Matrices.maxAbs(fromYaml(folder, mutated(yaml)))).isFinite();
      } catch (InvalidInputException refusal) {
        assertThat(refusal).hasMessageContaining("A.yaml");
      }
    }
  }

  private static double[][] fromYaml(Path folder, String yaml) throws IOException {
    Node root = Node.read(Files.writeString(folder.resolve("A.yaml"), yaml));
    Node value = root.fields("name", "A", "B").required("A");
    return MatrixReader.matrix(value, MatrixReader.ANY, MatrixReader.ANY);
  }

  @Test
  void aWrittenFileWithRandomBytesGivesNumbersOrAnErrorThatNamesIt() throws IOException {
    try (Stream<Path> all = Files.walk(WrittenFilesTest.FOLDER)) {
      for (Path file : all.filter(Files::isRegularFile).sorted().toList()) {
        String name = file.getFileName().toString();
        byte[] whole = Files.readAllBytes(file);
        String variable =
            name.matches("(v[567]|several).*")
                ? "sys.A"
                : name.matches("objects[-.][vt].*")
                    ? "plant.A"
                    : name.matches("(v4|arrays).*") ? "M" : null;
        for (int k = 0; k < 40; k++) {
          byte[] bytes = whole.clone();
          bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(128);

          var read =
              new Read(name, bytes, new FileOptions(variable, null, null, null), any -> true);

          if (read.error == null) {
            assertThat(Matrices.maxAbs(read.rows)).as(name).isNotNaN();
          } else {
            assertThat(read.error).startsWith(name);
          }
        }
      }
    }
  }

  /** A pattern that backtracks or recurses over these would hang the test or overflow its stack. */
  @ParameterizedTest
  @ValueSource(strings = {"[", "[1 ", "diag(", "1", " ", "%\n", "1*\n", "... ", "\"", ": [", "a/"})
  void aLongRepetitionIsRefused(String piece, @TempDir Path folder) {
    String text = "[1 x " + piece.repeat(30_000) + "x]";

    for (String each : List.of(text, text.substring(5))) {
      byte[] bytes = each.getBytes(StandardCharsets.UTF_8);
      assertThat(new Read("W.csv", bytes, Read.NO_KEYS, any -> true).error).startsWith("W.csv");
      assertThatThrownBy(() -> fromYaml(folder, "A: " + each))
          .isInstanceOf(InvalidInputException.class);
    }
  }
}
