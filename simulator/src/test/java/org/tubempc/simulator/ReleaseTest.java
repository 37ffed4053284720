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
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files of release 1.0.0 still get its answers. Keys and columns may be added to them. */
class ReleaseTest {
  private static final Path PROBLEMS = Path.of("src/test/resources/release-1.0.0/problems");
  private static final Path ANSWERS = PROBLEMS.resolveSibling("answers");

  /** What stands in a released answer for a value of which only the type is promised. */
  private static final Map<String, Predicate<JsonNode>> PLACEHOLDERS =
      Map.of(
          "<text>", JsonNode::isTextual,
          "<count>", JsonNode::isIntegralNumber,
          "<number>", JsonNode::isNumber,
          "<vector>", listOf(JsonNode::isNumber),
          "<matrix>", listOf(listOf(JsonNode::isNumber)));

  static Stream<Named<JsonNode>> aCommandGivesItsReleasedResult() throws IOException {
    List<JsonNode> cases = new ArrayList<>();
    for (String command : List.of("rpi", "design", "simulate")) {
      cases.addAll(answers(command));
    }
    return cases.stream().map(each -> Named.of(each.get("command").asText(), each));
  }

  @ParameterizedTest
  @MethodSource
  void aCommandGivesItsReleasedResult(JsonNode released) {
    String command = released.get("command").asText();
    String[] words = (command + " --json").split(" ", -1);
    words[1] = PROBLEMS.resolve(words[1]).toString();

    Cli result = Cli.run((Object[]) words);

    assertThat(result.exit()).as(command + result.err()).isEqualTo(released.get("exit").asInt());
    assertKept(command + ": ", released.get("result"), Cli.parse(result.out()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"double-integrator", "all-features", "tracking"})
  void theStreamGivesItsReleasedReplies(String name) throws IOException {
    List<JsonNode> released = answers("control-" + name);
    String lines =
        released.stream()
            .map(exchange -> exchange.get("line"))
            .map(line -> line.isTextual() ? line.asText() : line.toString())
            .collect(Collectors.joining("\n"));

    List<String> replies =
        Cli.feed(lines, "control", PROBLEMS.resolve(name + ".yaml")).out().lines().toList();

    assertThat(replies).hasSameSizeAs(released);
    for (int i = 0; i < replies.size(); i++) {
      String place = name + ", line " + (i + 1) + ": ";
      assertKept(place, released.get(i).get("reply"), Cli.parse(replies.get(i)));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"double-integrator", "starter", "noisy-sensor", "all-features", "tanks"})
  void theTraceStartsWithItsReleasedColumns(String name, @TempDir Path folder) throws IOException {
    Path csv = folder.resolve("out.csv");
    List<String> released = Files.readAllLines(ANSWERS.resolve(name + ".csv"));

    Cli.run("simulate", PROBLEMS.resolve(name + ".yaml"), "--runs", 2, "--steps", 3, "--csv", csv);

    List<String> rows = Files.readAllLines(csv);
    assertThat(rows).hasSameSizeAs(released);
    for (int i = 0; i < rows.size(); i++) {
      String[] releasedCells = released.get(i).split(",", -1);
      String[] cells = rows.get(i).split(",", -1);
      assertThat(cells).hasSizeGreaterThanOrEqualTo(releasedCells.length);
      for (int j = 0; j < releasedCells.length; j++) {
        String place = name + ", row " + (i + 1) + ", column " + (j + 1);
        if (releasedCells[j].contains(".")) {
          assertClose(place, Double.parseDouble(releasedCells[j]), Double.parseDouble(cells[j]));
        } else {
          assertThat(cells[j]).as(place).isEqualTo(releasedCells[j]);
        }
      }
    }
  }

  private static List<JsonNode> answers(String name) throws IOException {
    return Files.readAllLines(ANSWERS.resolve(name + ".jsonl")).stream().map(Cli::parse).toList();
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
