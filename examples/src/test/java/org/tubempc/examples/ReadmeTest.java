package org.tubempc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadmeTest {
  @TempDir Path folder;

  @Test
  void theProgramInTheReadmeIsTheQuickstartAndRuns() throws IOException, InterruptedException {
    Matcher block =
        Pattern.compile("```java\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../README.md")));
    assertThat(block.find()).isTrue();
    assertThat(Path.of("src/main/java/org/tubempc/examples/Quickstart.java"))
        .content()
        .endsWith(block.group(1));

    Path source = Files.writeString(folder.resolve("Quickstart.java"), block.group(1));
    String classPath = System.getProperty("java.class.path");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classPath, source.toString()))
        .isZero();
    Process program =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                folder + File.pathSeparator + classPath,
                "Quickstart")
            .redirectErrorStream(true)
            .start();
    List<String> lines = program.inputReader(StandardCharsets.UTF_8).lines().toList();

    assertThat(program.waitFor()).isZero();
    assertThat(lines)
        .hasSize(41)
        .contains("wider W: accepted")
        .filteredOn(line -> line.endsWith("OPTIMAL  true"))
        .hasSize(40);
  }
}
