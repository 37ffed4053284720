package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.yaml.snakeyaml.Yaml;
import us.hebi.matlab.mat.format.Mat5;

/** Each way to write the plant must give the design of the clean file, or name what is wrong. */
class FileFormsTest {
  private static final String A = "[[1, 1], [0, 1]]";
  private static final String B = "[[0.5], [1]]";

  @TempDir Path folder;
  private JsonNode clean;

  @BeforeEach
  void designTheCleanFile() throws IOException {
    clean = design().json();
  }

  private Cli design(String... changes) throws IOException {
    return Cli.run("design", Cli.write(folder, Cli.plantWith(changes)), "--json");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "windows-1252,false"
  })
  void encodings(String charset, boolean marked) throws IOException {
    String text = (marked ? "\ufeff" : "") + "name: R\u00e9glage\n" + Cli.PLANT;
    Path file =
        Files.writeString(
            folder.resolve("coded.yaml"), text.replace("\n", "\r\n"), Charset.forName(charset));

    assertThat(Cli.run("design", file, "--json").json()).isEqualTo(clean);
    assertThat(Problem.read(file).name()).isEqualTo("R\u00e9glage");
  }

  static Stream<Arguments> spellings() {
    return Stream.of(
        Arguments.of(A, "[1 1; 0 1]"),
        Arguments.of(A, "\"[1, 1; 0, 1]\""),
        Arguments.of(A, "[1, 1; 0, 1]"),
        Arguments.of(A, "[1 1\n      0 1]"),
        Arguments.of(A, "\"1 1\n      0 1\""),
        Arguments.of(A, "[1 1\n0 1\n]; % pasted"),
        Arguments.of(A, "'A = [1 0; 1 1].'';'"),
        Arguments.of(A, "|\n    1.0e+03 *\n\n     0.0010  0.0010\n     0  0.0010"),
        Arguments.of(B, "[0.5 1]'"),
        Arguments.of(B, "0.5 * [1; 2]"),
        Arguments.of(B, "array([0.5,\n    1. ])"),
        Arguments.of("[10, 2]", "\"10\n    2\""),
        Arguments.of("[-0.1, -0.1]", "-0.1 * ones(1, 2)"),
        Arguments.of("horizon: 12", "horizon: 12\nsolver: {<<: [{qp: active-set}, {qp: other}]}"),
        Arguments.of("{Q: 1, R: 1}", "{<<: [&a {Q: 1, R: 5}, {Q: 7}, *a], R: 1}"),
        Arguments.of("Q: 1,", "Q: eye(2),"),
        Arguments.of("Q: 1,", "Q: np.eye(2, 2),"),
        Arguments.of("Q: 1,", "Q: diag([1, 1]),"),
        Arguments.of("Q: 1,", "Q: np.ones(2),"),
        Arguments.of("  B:", "  offset: zeros(2, 1)\n  B:"),
        Arguments.of(B, "[0.5, 1]"),
        Arguments.of(B, "[0.5; 1]"),
        Arguments.of(B, "[5e-1, +1.]"),
        Arguments.of("constraints", "Constraints"),
        Arguments.of("initialState", "INITIALSTATE"),
        Arguments.of("  A:", "  a:"),
        Arguments.of("[-10, -2]", "[\u221210, \u22122]"),
        Arguments.of("lower: [-1], upper: [1]", "lower: -1, upper: 1"),
        Arguments.of("Q: 1, R: 1", "Q: [1, 1], R: [[1]]"),
        Arguments.of("horizon: 12", "horizon: 12.0\nversion: 1"));
  }

  @ParameterizedTest
  @MethodSource
  void spellings(String usual, String other) throws IOException {
    assertThat(design(usual, other).json()).isEqualTo(clean);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Inf", "inf", ".inf", "Infinity", "null"})
  void anInfiniteBoundIsNoLimit(String word) throws IOException {
    assertThat(design("[10, 2]", "[" + word + ", 2]").json().at("/tightened/state/g")).hasSize(3);
  }

  @Test
  void jsonIsReadToo() throws IOException {
    String json = new ObjectMapper().writeValueAsString(new Yaml().<Object>load(Cli.PLANT));

    assertThat(
            Cli.run("design", Files.writeString(folder.resolve("plant.json"), json), "--json")
                .json())
        .isEqualTo(clean);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.5\n1\n",
        "0.5,1",
        "0,5\n1,0\n",
        "0,5;1,0",
        "0.5\t1",
        "# by NumPy, 2 rows\n0.5\n1",
        "  0.5   1  ",
        "Input matrix\n\nu1\n0.5\n\n1\n\n",
        "\"0.5\",\"1\"\r\n"
      })
  void tables(String table) throws IOException {
    Files.createDirectory(folder.resolve("data"));
    Files.writeString(folder.resolve("data/B.csv"), table);

    assertThat(
            design(
                    B,
                    "{file: data/B.csv" + (table.equals("0,5\n1,0\n") ? ", decimal: comma}" : "}"))
                .json())
        .isEqualTo(clean);
  }

  @Test
  void aTableThatCanBeReadTwoWaysIsRefused() throws IOException {
    Files.writeString(folder.resolve("B.csv"), "0,5\n1,0\n");

    design(B, "{file: B.csv}").assertRefused(2, "line 3", "B.csv", "ambiguous", "decimal: comma");
  }

  @ParameterizedTest
  @ValueSource(strings = {"l", "NaN", "#DIV/0!", "#N/A", "#WERT!", "####"})
  void aSlipInATableIsNoHeadingAndNoComment(String slip) throws IOException {
    Files.writeString(folder.resolve("A.csv"), slip + ",1\n1,1\n0,1\n");

    design(A, "{file: A.csv}").assertRefused(2, "A.csv, line 1", "is not a number");
  }

  @Test
  void eachCommandAndTheLibrarySayWhatWasSkippedInOneLine() throws IOException {
    Path table = Files.writeString(folder.resolve("A.csv"), "Model\n,a,b\n0,1,1\n1,0,1\n");
    Path file = Cli.write(folder, Cli.plantWith(A, "{file: A.csv}"));
    String note =
        table + ": skipped line 1 'Model', line 2 ',a,b'; skipped the first column as an index";

    for (String command : List.of("rpi", "design", "simulate", "control")) {
      assertThat(Cli.run(command, file).err().lines()).containsExactly("tubempc: " + note);
    }
    assertThat(Problem.read(file).notes()).containsExactly(note);
  }

  @Test
  void aHeaderThatMakesAMatrixTooTallIsNamed() throws IOException {
    Files.writeString(folder.resolve("A.csv"), "0,1\n1,1\n0,1\n");

    design(A, "{file: A.csv}").assertRefused(2, "one row too many", "header: true");
    assertThat(design(A, "{file: A.csv, header: true, index: false}").json()).isEqualTo(clean);
  }

  @Test
  void aDesignGoesToAMatFileAndItsMatricesComeBack() throws IOException {
    Path mat = folder.resolve("out.mat");
    assertThat(Cli.run("design", Cli.write(folder, Cli.PLANT), "--export", mat).exit()).isZero();

    assertThat(Mat5.readFromFile(mat.toFile()).getMatrix("q").getDouble(47))
        .isEqualTo(clean.at("/q/47").asDouble());
    assertThat(design(A, "{file: out.mat, variable: A}", B, "{file: out.mat, variable: B}").json())
        .isEqualTo(clean);
    design(A, "{file: out.mat, variable: Z}").assertRefused(2, "no variable 'Z'", "terminalCost");

    Files.write(mat, Arrays.copyOf(Files.readAllBytes(mat), 300));
    design(A, "{file: out.mat, variable: A}").assertRefused(2, "out.mat");
  }

  static Stream<Arguments> mistakes() {
    return Stream.of(
        Arguments.of(
            "constraints",
            "constrains",
            "line 4: constrains: is not a known key. Did you mean 'constraints'?"),
        Arguments.of(
            "upper: [10",
            "uper: [10",
            "line 5: constraints.state.uper: is not a known key. Did you mean 'upper'?"),
        Arguments.of(
            "horizon: 12",
            "horizon: 12\nHorizon: 5",
            "line 10: horizon: is given twice, first on line 9"),
        Arguments.of("horizon", "colour", "colour: is not a known key. The keys here are"),
        Arguments.of("Q: 1", "P: 1", "cost.P: is not a known key. The keys here are"),
        Arguments.of("tube", "tbue", "Did you mean 'tube'?"),
        Arguments.of("disturbance", "dist", "Did you mean 'disturbance'?"),
        Arguments.of("horizon: 12", "horizon: atuo", "must be a number of stages, or auto"),
        Arguments.of("normals: {polygon: 48}", "gain: auto.", "must be a matrix, or auto"),
        Arguments.of("{Q: 1, R: 1}", "{<<: [1]}", "<<: must be a group of keys"),
        Arguments.of(A, "[[1 1]\n ...\n [0 1]]", "left out entries"),
        Arguments.of(A, "\"[1 ... 1\n 0 ... 1]\"", "left out entries"),
        Arguments.of(A, "2*1 1; 0 1", "'2*1' is not a number"),
        Arguments.of(A, "diag([1 1; 0 1])", "only diag of a list"),
        Arguments.of(A, "eye(n)", "eye needs one or two sizes"),
        Arguments.of(A, "zeros(99999, 99999)", "limit of 1000000 values"),
        Arguments.of(
            "{lower: [-0.1, -0.1], upper: [0.1, 0.1]}",
            "{vertices: \"0.1\n 0.2\"}",
            "is 2 x 1, but must have 2 columns"),
        Arguments.of("\n  state:", "\nstate:", "line"),
        Arguments.of(A, "\n    - [1, 1]\n    - [0]", "line 4: system.A: is ragged"),
        Arguments.of(B, "[[0.5], [1], [2]]", "line 3: system.B: is 3 x 1, but must have 2 rows"),
        Arguments.of(A, "[[1, .nan], [0, 1]]", "line 2: system.A: '.nan' is not a number"),
        Arguments.of(
            "[-1], upper: [1]",
            "[1], upper: [-1]",
            "line 6: constraints.input.lower: the box is empty"),
        Arguments.of(
            "upper: [0.1, 0.1]", "upper: [0.1, Inf]", "line 7: disturbance: the set is unbounded"),
        Arguments.of("R: 1", "R: -1", "line 8: cost.R: must be positive semidefinite"),
        Arguments.of(
            "horizon: 12",
            "horizon: 1001",
            "line 9: horizon: is 1001, but must be from 1 to the limit of 1000"),
        Arguments.of("horizon: 12", "horizon: 12\nversion: 2", "this release reads format 1"),
        Arguments.of(
            "steps: 20", "events: [{step: 1, reference: [1]}]", "needs the key 'tracking'"));
  }

  @ParameterizedTest
  @MethodSource
  void mistakes(String right, String wrong, String message) throws IOException {
    design(right, wrong).assertRefused(2, "plant.yaml", message);
  }

  @Test
  void filesPastALimitAreRefused() throws IOException {
    design(A, "[".repeat(5_000) + "]".repeat(5_000))
        .assertRefused(2, "nested deeper than the limit");
    design("horizon: 12", "horizon: 12\n" + "# padding\n".repeat(900_000))
        .assertRefused(2, "larger than the limit of 8 MB");
    design(A, "[" + ("[" + "0,".repeat(200) + "0],").repeat(201) + "]")
        .assertRefused(2, "201 states");

    Mat5.writeToFile(
        Mat5.newMatFile().addArray("A", Mat5.newMatrix(1_001, 1_000)),
        folder.resolve("large.mat").toFile());
    design(A, "{file: large.mat}").assertRefused(2, "A has more than the limit of 1000000 values");

    String aliases =
        IntStream.range(1, 12)
            .mapToObj(k -> "a" + k + ": &a" + k + " [" + ("*a" + (k - 1) + ",").repeat(9) + "]\n")
            .collect(Collectors.joining());
    design("horizon: 12", "a0: &a0 1\n" + aliases).assertRefused(2, "each use of an alias");
  }
}
