package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The files of each release still get its answers. Keys, columns and C functions may be added. */
class ReleaseTest {
  private static final List<String> RELEASES = List.of("1.0.0", "1.1.0");

  /** What stands in a released answer for a value of which only the type is promised. */
  private static final Map<String, Predicate<JsonNode>> PLACEHOLDERS =
      Map.of(
          "<text>", JsonNode::isTextual,
          "<count>", JsonNode::isIntegralNumber,
          "<number>", JsonNode::isNumber,
          "<vector>", listOf(JsonNode::isNumber),
          "<matrix>", listOf(listOf(JsonNode::isNumber)));

  static Stream<Arguments> aCommandGivesItsReleasedResult() throws IOException {
    List<Arguments> cases = new ArrayList<>();
    for (Path file : answerFiles("{rpi,design,simulate}.jsonl")) {
      for (JsonNode each : answers(file)) {
        cases.add(Arguments.of(file, Named.of(each.get("command").asText(), each)));
      }
    }
    return cases.stream();
  }

  static List<Path> theStreamGivesItsReleasedReplies() throws IOException {
    return answerFiles("control-*.jsonl");
  }

  static List<Path> theTraceStartsWithItsReleasedColumns() throws IOException {
    return answerFiles("*.csv");
  }

  static List<Path> theCHeaderKeepsItsReleasedDeclarations() throws IOException {
    return answerFiles("header-*.txt");
  }

  @ParameterizedTest
  @MethodSource
  void aCommandGivesItsReleasedResult(Path file, JsonNode released) {
    String command = released.get("command").asText();
    String[] words = (command + " --json").split(" ", -1);
    words[1] = problems(file).resolve(words[1]).toString();

    Cli result = Cli.run((Object[]) words);

    assertThat(result.exit()).as(command + result.err()).isEqualTo(released.get("exit").asInt());
    assertKept(command + ": ", released.get("result"), Cli.parse(result.out()));
  }

  @ParameterizedTest
  @MethodSource
  void theStreamGivesItsReleasedReplies(Path file) throws IOException {
    List<JsonNode> released = answers(file);
    String lines =
        released.stream()
            .map(exchange -> exchange.get("line"))
            .map(line -> line.isTextual() ? line.asText() : line.toString())
            .collect(Collectors.joining("\n"));

    List<String> replies = Cli.feed(lines, "control", problemOf(file)).out().lines().toList();

    assertThat(replies).hasSameSizeAs(released);
    for (int i = 0; i < replies.size(); i++) {
      String place = file + ", line " + (i + 1) + ": ";
      assertKept(place, released.get(i).get("reply"), Cli.parse(replies.get(i)));
    }
  }

  @ParameterizedTest
  @MethodSource
  void theTraceStartsWithItsReleasedColumns(Path file, @TempDir Path folder) throws IOException {
    Path csv = folder.resolve("out.csv");
    List<String> released = Files.readAllLines(file);

    Cli.run("simulate", problemOf(file), "--runs", 2, "--steps", 3, "--csv", csv);

    List<String> rows = Files.readAllLines(csv);
    assertThat(rows).hasSameSizeAs(released);
    for (int i = 0; i < rows.size(); i++) {
      String[] releasedCells = released.get(i).split(",", -1);
      String[] cells = rows.get(i).split(",", -1);
      assertThat(cells).hasSizeGreaterThanOrEqualTo(releasedCells.length);
      for (int j = 0; j < releasedCells.length; j++) {
        String place = file + ", row " + (i + 1) + ", column " + (j + 1);
        if (releasedCells[j].contains(".")) {
          assertClose(place, Double.parseDouble(releasedCells[j]), Double.parseDouble(cells[j]));
        } else {
          assertThat(cells[j]).as(place).isEqualTo(releasedCells[j]);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource
  void theCHeaderKeepsItsReleasedDeclarations(Path file, @TempDir Path folder) throws IOException {
    Cli result = Cli.run("export", problemOf(file), "--to", folder);

    assertThat(result.exit()).as(result.err()).isZero();
    String headers =
        Files.readString(folder.resolve("ctl.h")) + Files.readString(folder.resolve("ctl_sizes.h"));
    String code = headers.replaceAll("(?s)/\\*.*?\\*/", "");
    assertThat(code).contains("typedef double ctl_real;");
    for (String declaration : Files.readAllLines(file)) {
      assertThat(code.replace("ctl_real", "double"))
          .containsPattern(Pattern.quote(declaration) + "[,\\s]");
    }
  }

  private static List<Path> answerFiles(String glob) throws IOException {
    List<Path> files = new ArrayList<>();
    for (String release : RELEASES) {
      Path folder = Path.of("src/test/resources/release-" + release, "answers");
      try (var matches = Files.newDirectoryStream(folder, glob)) {
        matches.forEach(files::add);
      }
    }
    return files.stream().sorted().toList();
  }

  private static Path problems(Path answerFile) {
    return answerFile.resolveSibling("../problems").normalize();
  }

  private static Path problemOf(Path answerFile) {
    String name = answerFile.getFileName().toString().replaceAll("^(control|header)-|\\..*", "");
    return problems(answerFile).resolve(name + ".yaml");
  }

  private static List<JsonNode> answers(Path file) throws IOException {
    return Files.readAllLines(file).stream().map(Cli::parse).toList();
  }

  private static Predicate<JsonNode> listOf(Predicate<JsonNode> item) {
    return node -> node.isArray() && node.valueStream().allMatch(item);
  }

  private static void assertKept(String place, JsonNode released, JsonNode present) {
    Predicate<JsonNode> type = PLACEHOLDERS.get(released.asText());
    if (type != null) {
      assertThat(type.test(present)).as("%s is %s: %s", place, released, present).isTrue();
      return;
    }
    assertThat(present.getNodeType()).as(place).isEqualTo(released.getNodeType());
    if (released.isObject()) {
      released.forEachEntry(
          (key, value) -> assertKept(place + "/" + key, value, present.path(key)));
    } else if (released.isArray()) {
      assertThat(present.size()).as("the length of " + place).isEqualTo(released.size());
      for (int i = 0; i < released.size(); i++) {
        assertKept(place + "/" + i, released.get(i), present.get(i));
      }
    } else if (released.isFloatingPointNumber()) {
      assertClose(place, released.asDouble(), present.asDouble());
    } else {
      assertThat(present.toString()).as(place).isEqualTo(released.toString());
    }
  }

  private static void assertClose(String place, double released, double present) {
    assertThat(present).as(place).isCloseTo(released, within(1e-6 * Math.abs(released) + 1e-8));
  }
}
