package org.tubempc.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.tubempc.simulator.internal.cli.Console;
import org.tubempc.simulator.internal.cli.Main;

/** Runs the command line in this process. */
record Cli(int exit, String out, String err) {
  static final String PLANT =
      """
      system:
        A: [[1, 1], [0, 1]]
        B: [[0.5], [1]]
      constraints:
        state: {lower: [-10, -2], upper: [10, 2]}
        input: {lower: [-1], upper: [1]}
      disturbance: {lower: [-0.1, -0.1], upper: [0.1, 0.1]}
      cost: {Q: 1, R: 1}
      horizon: 12
      tube:
        normals: {polygon: 48}
      simulation:
        initialState: [-5, -2]
        steps: 20
      """;

  static Cli run(Object... arguments) {
    return start("", false, arguments);
  }

  static Cli feed(String input, Object... arguments) {
    return start(input, false, arguments);
  }

  static List<JsonNode> replies(Path file, String... lines) {
    return feed(String.join("\n", lines), "control", file).out().lines().map(Cli::parse).toList();
  }

  static Cli onTerminal(Object... arguments) {
    return start("", true, arguments);
  }

  private static Cli start(String input, boolean terminal, Object[] arguments) {
    var out = new StringWriter();
    var err = new StringWriter();
    var console =
        new Console(
            new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)),
            new PrintWriter(out),
            new PrintWriter(err),
            terminal);
    int exit = Main.run(Stream.of(arguments).map(String::valueOf).toArray(String[]::new), console);
    return new Cli(exit, out.toString(), err.toString());
  }

  /** Returns the plant with parts replaced, in pairs of old and new text. */
  static String plantWith(String... changes) {
    String text = PLANT;
    for (int i = 0; i < changes.length; i += 2) {
      assertThat(text).contains(changes[i]);
      text = text.replace(changes[i], changes[i + 1]);
    }
    return text;
  }

  static Path write(Path folder, String text) throws IOException {
    return Files.writeString(folder.resolve("plant.yaml"), text);
  }

  static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  JsonNode json() {
    assertThat(exit).as(err).isZero();
    return parse(out);
  }

  void assertRefused(int code, String... words) {
    assertThat(err).contains(words).doesNotContain("\tat ", "Exception");
    assertThat(exit).isEqualTo(code);
    assertThat(out).isEmpty();
  }
}
