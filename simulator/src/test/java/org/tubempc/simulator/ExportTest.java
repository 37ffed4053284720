package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.commons.io.file.PathUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tubempc.internal.CText;
import org.tubempc.mpc.CSource;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;

/** What needs no C compiler. {@code .ci/check_export.py} builds and runs the files. */
class ExportTest {
  @TempDir Path folder;

  private Cli export(String plant, Object... options) throws IOException {
    Object[] command = {"export", Cli.write(folder, plant), "--to", folder.resolve("out")};
    return Cli.run(Stream.concat(Stream.of(command), Stream.of(options)).toArray());
  }

  /** Returns every file and folder below the export's. */
  private Map<String, String> contents() throws IOException {
    Path out = folder.resolve("out");
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(out)) {
      for (Path path : paths.toList()) {
        contents.put(
            out.relativize(path).toString().replace('\\', '/'),
            Files.isDirectory(path) ? "" : Files.readString(path, StandardCharsets.ISO_8859_1));
      }
    }
    return contents;
  }

  @Test
  void theFolderHoldsTheControllerUnderItsNameAndOnlyTheCodeThatItRuns() throws IOException {
    Cli done = export(Cli.PLANT, "--name", "axis", "--format", "mex");
    assertThat(done.out())
        .containsPattern("M7 it needs about 3\\d\\.\\d kB of flash and 1\\d\\.\\d kB of RAM")
        .doesNotContain("Rounding", "instructions");
    assertThat(contents())
        .containsKeys(
            "axis.h",
            "axis.c",
            "axis.md",
            "cmake/axis/CMakeLists.txt",
            "test/axis_main.c",
            "mex/axis_mex.c");
    assertThat(String.join("", contents().values()))
        .doesNotContainPattern("(?i:\\bctl)|WITH_|@[A-Z_]+");
    assertThat(contents().get("axis.h"))
        .contains("int axis_step(axis_workspace *w")
        .doesNotContain("axis_set_reference");
    assertThat(
            contents().entrySet().stream()
                .filter(file -> file.getKey().matches("\\w+\\.[ch]"))
                .flatMap(file -> file.getValue().lines())
                .filter(line -> line.startsWith("#include <"))
                .distinct())
        .containsOnly(
            "#include <math.h>",
            "#include <string.h>",
            "#include <float.h>",
            "#include <limits.h>",
            "#include <stdbool.h>");
  }

  @Test
  void theJavaApiWritesTheSameFiles() throws IOException {
    export(Cli.PLANT);
    Map<String, String> ofCommand = contents();
    Problem problem = Problem.read(folder.resolve("plant.yaml"));
    PathUtils.deleteDirectory(folder.resolve("out"));
    CSource source =
        Export.of(problem.builder().design())
            .title(problem.name())
            .initialState(problem.initialState())
            .writeTo(folder.resolve("out"));
    assertThat(contents()).isEqualTo(ofCommand).containsAllEntriesOf(source.files());
  }

  @Test
  void singlePrecisionWithAFixedDisturbanceHasNoDoubleAndNoUpdate() throws IOException {
    export(Cli.PLANT, "--precision", "single", "--fixed-disturbance");
    Map<String, String> ofCommand = contents();
    Problem problem = Problem.read(folder.resolve("plant.yaml"));
    PathUtils.deleteDirectory(folder.resolve("out"));
    Export.of(problem.builder().design())
        .title(problem.name())
        .initialState(problem.initialState())
        .singlePrecision()
        .fixedDisturbance()
        .writeTo(folder.resolve("out"));

    assertThat(contents()).isEqualTo(ofCommand).doesNotContainKey("ctl_update.c");
    assertThat(ofCommand.get("ctl_sizes.h")).contains("typedef float ctl_real;");
    assertThat(ofCommand.get("ctl.md")).contains("`float`").doesNotContain("ctl_update");
    assertThat(ofCommand.get("test/ctl_recording.c"))
        .containsPattern("\\df}")
        .doesNotContain("double", "DISTURBANCE");
  }

  @Test
  void theCommandAndThePageSayWhatRoundingAndAStepCost() throws IOException {
    String printed = export(Cli.PLANT, "--precision", "single", "--iteration-limit", 20).out();
    TubeDesign design =
        Problem.read(folder.resolve("plant.yaml")).builder().iterationLimit(20).design();
    CSource source =
        CSource.of(design, "ctl", "", new double[2], Set.of(CSource.Option.SINGLE_PRECISION));
    // The plant rests at the origin, so the room of a limit is its bound.
    double share =
        IntStream.range(0, design.margins().size())
            .mapToDouble(
                i ->
                    (source.design().margins().get(i).amount() - design.margins().get(i).amount())
                        / design.margins().get(i).bound())
            .max()
            .orElseThrow();

    assertThat(share).isBetween(1e-6, 1e-3);
    for (String text : List.of(printed, contents().get("ctl.md"))) {
      assertThat(text)
          .contains(
              String.format(Locale.ROOT, "at most %.2g %% of a limit's room, at x2", 100 * share),
              String.format(
                  Locale.ROOT,
                  "more than %,d instructions",
                  source.instructionBound(0).orElseThrow()));
    }
  }

  @Test
  void aPlantThatSinglePrecisionCannotHoldIsRefusedAndTheEarlierExportStays() throws IOException {
    String farFromZero =
        """
        system: {A: 0.5, B: 1, operatingPoint: {state: [1e7], input: [5e6]}}
        constraints: {state: {lower: [9999999], upper: [10000001]}}
        disturbance: {lower: [-0.01], upper: [0.01]}
        cost: {Q: 1, R: 1}
        horizon: 3
        """;
    assertThat(export(farFromZero).err()).doesNotContain("error");
    Map<String, String> before = contents();

    export(farFromZero, "--precision", "single")
        .assertRefused(3, "single precision", "double precision");
    export(Cli.PLANT, "--precision", "half").assertRefused(2, "--precision");

    assertThat(contents()).isEqualTo(before);
  }

  @Test
  void aSecondExportReplacesTheFirstAndLeavesAllElse() throws IOException {
    export(Cli.PLANT, "--format", "mex");
    export(Cli.PLANT, "--name", "other");
    Files.writeString(folder.resolve("out/mine.c"), "int mine;");
    Path header = folder.resolve("out/ctl.h");
    Files.writeString(header, Files.readString(header).replace("\n", "\r\n"));
    assertThat(export(Cli.plantWith("normals: {polygon: 48}", "shape: growing")).exit()).isZero();
    assertThat(contents())
        .containsKeys("ctl_growing.c", "other_rigid.c")
        .containsEntry("mine.c", "int mine;")
        .doesNotContainKeys("ctl_rigid.c", "mex/ctl_mex.c");
  }

  @ParameterizedTest
  @CsvSource({
    "false, ctl_tables.c, not written by an export",
    "false, test, is not a folder",
    "false, .ctl.tubempc, not written by tubempc",
    "true, ctl_tables.c, has been changed",
    "true, ctl_rigid.c, has been changed"
  })
  void aFileThatIsNotOursStopsTheExportAndNothingChanges(
      boolean exported, String file, String reason) throws IOException {
    Files.createDirectory(folder.resolve("out"));
    if (exported) {
      export(Cli.PLANT);
    }
    Files.writeString(
        folder.resolve("out").resolve(file), "/* Written by tubempc export, and by me. */");
    Map<String, String> before = contents();
    export(Cli.plantWith("normals: {polygon: 48}", "shape: growing"))
        .assertRefused(2, file, reason);
    assertThat(contents()).isEqualTo(before);
  }

  @Test
  void whatCannotBeExportedIsRefusedByNameAndNoFolderIsMade() throws IOException {
    export(Cli.plantWith("horizon: 12", "horizon: auto"))
        .assertRefused(2, "horizon", "Give a number");
    export(Cli.PLANT, "--qp-backend", "ojalgo").assertRefused(2, "qpBackend", "cannot be exported");
    export(Cli.PLANT, "--lp-backend", "ojalgo").assertRefused(2, "lpBackend", "cannot be exported");
    export(Cli.PLANT + "measuredDisturbance: {E: [[0.01, 0], [0, 0.01]], range: {shape: 1}}")
        .assertRefused(2, "measuredDisturbance", "box or half-spaces");
    export(Cli.plantWith("upper: [0.1, 0.1]", "upper: [3, 3]")).assertRefused(3, "no room left");
    for (String name :
        List.of("", "1st", "a-b", "a_", "../up", "x;y", "math", "é", "a".repeat(33))) {
      export(Cli.PLANT, "--name", name).assertRefused(2, "--name");
    }
    export(Cli.PLANT, "--name", "active").assertRefused(2, "clash with active_design");
    assertThat(folder.resolve("out")).doesNotExist();
    assertThat(export(Cli.plantWith("horizon: 12", "horizon: auto"), "--horizon", 15).exit())
        .isZero();
  }

  @Test
  void namesAndLabelsStayInsideTheirCommentsAndAttributes() throws Exception {
    String title = "*/ ctl @TITLE@ ??/ \"<&>' $1 \\";
    TubeMpcBuilder builder = Problem.read(Cli.write(folder, Cli.PLANT)).builder();
    LinearSystem system =
        builder.design().system().withStateLabels(List.of("**//\n#error", "/*\u0001\u202e\\"));
    Export.of(builder.system(system).design())
        .name("axis")
        .title(title)
        .withFmu()
        .writeTo(folder.resolve("out"));

    String header = contents().get("axis.h");
    assertThat(header.substring(2, header.indexOf("*/")))
        .matches("[ -~\n]*")
        .contains("ctl @TITLE@", "#error", "u[0]")
        .doesNotContain("/*", "??", "\\", "\n#");
    try (var unit = new ZipFile(folder.resolve("out/fmu/axis.fmu").toFile())) {
      var description =
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(unit.getInputStream(unit.getEntry("modelDescription.xml")));
      assertThat(description.getDocumentElement().getAttribute("modelName")).isEqualTo(title);
      assertThat(description.getElementsByTagName("ScalarVariable").getLength()).isEqualTo(10);
      assertThat(unit.getEntry("sources/axis_fmu.c")).isNotNull();
    }
  }

  @Test
  void everyConstantReadsBackAsTheSameDouble() {
    new Random(1)
        .longs(20_000)
        .mapToDouble(Double::longBitsToDouble)
        .filter(Double::isFinite)
        .forEach(value -> assertThat(Double.parseDouble(CText.literal(value))).isEqualTo(value));
    assertThat(DoubleStream.of(100, 1e10, -0.5).mapToObj(CText::literal))
        .containsExactly("100", "1e10", "-0.5");
  }
}
