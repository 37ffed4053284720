package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as other tools write them give the right design, or advice that works. */
class AwkwardFilesTest {
  private static final Path FILES = Path.of("src/test/resources/files").toAbsolutePath();
  private static final String A = "[[1, 1], [0, 1]]";
  private static final String W = "{lower: [-0.1, -0.1], upper: [0.1, 0.1]}";

  /** Two inputs steer any A, and without limits any tube fits. */
  private static final String PLANT =
      "system: {A: %s, B: eye(2)}\ndisturbance: %s\ncost: {Q: 1, R: 1}\nhorizon: 3\ntube: {normals: {polygon: 8}}\n";

  @TempDir Path folder;

  private Cli design(String a, String w) throws IOException {
    return Cli.run("design", Cli.write(folder, PLANT.formatted(a, w)), "--json");
  }

  private static String file(Path path, String keys) {
    return "{file: '" + path.toString().replace(File.separatorChar, '/') + "', " + keys + "}";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          pandas-print.txt      |                 | [[1.0,0.1],[-0.25,1.0]]
          pandas-print.txt      | header: true    | [[1.0,0.1],[-0.25,1.0]]
          matlab-ss-display.txt |                 | [[1.0,0.1],[-0.25,1.0]]
          row-labels.csv        |                 | [[1.0,0.1],[-0.25,1.0]]
          numpy2-list.txt       |                 | [[1.0,0.1],[-0.25,1.0]]
          streamed.npz          |                 | [[1.0,0.0],[0.0,1.0]]
          octave-ss-v7.mat      | variable: sys.A | [[1.0,0.1],[0.0,1.0]]
          octave-ss-text.mat    | variable: sys.A | [[1.0,0.1],[0.0,1.0]]
          total-row.csv         |                 | [[0.5,1250.125],[-2.5E-4,0.75]]
          """)
  void aFileGivesItsMatrix(String name, String keys, String matrix) throws IOException {
    Cli result = design(file(FILES.resolve(name), keys == null ? "" : keys), W);

    assertThat(result.json().get("A")).hasToString(matrix);
    assertThat(result.err().contains("skipped line 4 'Total,")).isEqualTo(name.startsWith("total"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"octave-ss-v7.mat", "octave-ss-text.mat"})
  void anObjectWithoutAVariableListsThoseThatWork(String name) throws IOException {
    design(file(FILES.resolve(name), ""), W).assertRefused(2, "It holds: sys.A, sys.B");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "header: true", "index: true", "header: true, index: true"})
  void noKeyDropsALabelledVertex(String keys) throws IOException {
    JsonNode expected =
        design(A, "{vertices: [[0.3, 0], [-0.05, 0.05], [-0.05, -0.05], [0.05, 0]]}").json();

    Cli result =
        design(A, "{vertices: " + file(FILES.resolve("labelled-vertices.txt"), keys) + "}");

    assertThat(result.json()).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "leading-comment.json",
        "yaml-tab-after-colon.yaml",
        "yaml-trailing-tab-after-list.yaml"
      })
  void aProblemFileGivesTheDesignOfTheCleanOne(String name) throws IOException {
    String clean =
        Files.readString(FILES.resolve("greek-labels.yaml"))
            .replace("\u03b8, \u03c9", "position, speed");

    assertThat(Cli.run("design", FILES.resolve(name), "--json").json())
        .isEqualTo(Cli.run("design", Cli.write(folder, clean), "--json").json());
  }

  @Test
  void aTabMayStandForAnySpaceButThoseThatIndent() throws IOException {
    JsonNode clean = Cli.run("design", Cli.write(folder, Cli.PLANT), "--json").json();
    String tabbed =
        Cli.PLANT
            .replaceAll("(?<=\\S) ", "\t")
            .replace("\n", "\t# remark\n\t\n")
            .replace("1],\t[0", "1],\n   \t[0");

    assertThat(Cli.run("design", Cli.write(folder, tabbed), "--json").json()).isEqualTo(clean);
    Cli.run("design", Cli.write(folder, Cli.plantWith("  B:", "\tB:")))
        .assertRefused(2, "line 3", "indentation");
  }

  private Path gzipped(byte[] content) throws IOException {
    Path file = folder.resolve("A.csv.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(content);
    }
    return file;
  }

  @Test
  void aGzippedTableIsReadUnlessItIsCutOrHuge() throws IOException {
    Path file = gzipped("1,1\n0,1\n".getBytes(StandardCharsets.UTF_8));
    assertThat(design(file(file, ""), W).json()).isEqualTo(design(A, W).json());

    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 15));
    design(file(file, ""), W).assertRefused(2, "cut short");
    design(file(gzipped(new byte[9 << 20]), ""), W).assertRefused(2, "limit of 8 MB");
    Files.writeString(file, "BZh91AY&SY");
    design(file(file, ""), W).assertRefused(2, "bzip2 -d");
  }

  @Test
  void aStreamedArchiveIsStillChecked() throws IOException {
    byte[] bytes = Files.readAllBytes(FILES.resolve("streamed.npz"));
    bytes[190] ^= 1;

    design(file(Files.write(folder.resolve("A.npz"), bytes), ""), W).assertRefused(2, "damaged");
  }

  /** The width of a text must be its count both of characters and of code units. */
  @ParameterizedTest
  @CsvSource({"greek-labels,\u03b8,UTF-16LE", "math-letter-label,\ud835\udf03,UTF-32LE"})
  void anExportKeepsLabelsOutsideAscii(String name, String letter, String encoding)
      throws IOException {
    Path mat = folder.resolve("out.mat");

    assertThat(Cli.run("design", FILES.resolve(name + ".yaml"), "--export", mat).exit()).isZero();

    assertThat(Files.readAllBytes(mat))
        .containsSequence((letter + " <= 1500").getBytes(Charset.forName(encoding)));
  }

  @Test
  void anExportsPageKeepsItsTitle() throws IOException {
    Path file = Cli.write(folder, "name: Gr\u00fc\u00dfe \ud835\udf03 <b>\n" + Cli.PLANT);

    assertThat(Cli.run("export", file, "--to", folder.resolve("ctl")).exit()).isZero();

    assertThat(Files.readString(folder.resolve("ctl/ctl.md")))
        .contains("for: Gr\u00fc\u00dfe \ud835\udf03 \\<b\\>");
  }

  /** No locale can encode half of a surrogate pair, so it stands for a letter that C lacks. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void aFileNameThatTheLocaleLacksGetsAdvice() {
    Cli.run("design", "gr\ud835e.yaml").assertRefused(2, "LC_ALL=C.UTF-8");
  }
}
