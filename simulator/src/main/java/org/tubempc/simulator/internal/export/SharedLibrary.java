package org.tubempc.simulator.internal.export;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.file.PathUtils;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.document.TextFiles;

/** Has the user's C compiler build the binary of an FMU. Java never loads it. */
final class SharedLibrary {
  private static final List<String> FLAGS =
      List.of("-std=c99", "-O2", "-shared", "-fPIC", "-fvisibility=hidden", "-DDISABLE_PREFIX");
  private static final String BUILT = "built.library";

  private SharedLibrary() {}

  /**
   * Returns the folder and the file name that FMI gives a binary, for a machine as Java names it.
   * Folders such as linux64 mean x86. Any other processor has its name in the folder's.
   */
  static String placeInFmu(String name, String osName, String osArch) {
    String lower = osName.toLowerCase(Locale.ROOT);
    String system =
        lower.startsWith("windows") ? "windows" : lower.startsWith("mac") ? "darwin" : "linux";
    String brief = system.equals("windows") ? "win" : system;
    String folder =
        switch (osArch) {
          case "amd64", "x86_64" -> brief + "64";
          case "x86", "i386", "i486", "i586", "i686" -> brief + "32";
          case "arm" -> "aarch32-" + system;
          case "arm64" -> "aarch64-" + system;
          default -> osArch + "-" + system;
        };
    return folder
        + "/"
        + name
        + Map.of("windows", ".dll", "darwin", ".dylib").getOrDefault(system, ".so");
  }

  /**
   * Returns the library, or nothing if there is no compiler.
   *
   * @throws InvalidInputException if there is one, and it fails
   */
  static Optional<byte[]> compile(Map<String, String> sources) {
    try {
      Path folder = Files.createTempDirectory("tubempc");
      try {
        return compileIn(folder, sources);
      } finally {
        PathUtils.deleteDirectory(folder);
      }
    } catch (IOException failure) {
      throw new InvalidInputException("the FMU", "cannot be built: " + TextFiles.cause(failure));
    } catch (InterruptedException interruption) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while the C compiler ran", interruption);
    }
  }

  private static Optional<byte[]> compileIn(Path folder, Map<String, String> sources)
      throws IOException, InterruptedException {
    for (Map.Entry<String, String> source : sources.entrySet()) {
      Files.writeString(folder.resolve(source.getKey()), source.getValue());
    }
    String compiler =
        Optional.ofNullable(System.getenv("CC"))
            .filter(text -> !text.isBlank())
            .orElse("cc")
            .strip();
    List<String> command = new ArrayList<>(List.of(compiler.split("\\s+", -1)));
    command.addAll(FLAGS);
    sources.keySet().stream().filter(file -> file.endsWith(".c")).forEach(command::add);
    command.addAll(List.of("-lm", "-o", BUILT));
    Process process;
    try {
      process =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    } catch (IOException noCompiler) {
      return Optional.empty();
    }
    process.getOutputStream().close();
    String messages = new String(process.getInputStream().readAllBytes(), Charset.defaultCharset());
    if (process.waitFor() != 0 || !Files.exists(folder.resolve(BUILT))) {
      throw new InvalidInputException(
          "the FMU",
          ("cannot be built by '" + compiler + "'. Name another compiler in CC\n" + messages)
              .strip());
    }
    return Optional.of(Files.readAllBytes(folder.resolve(BUILT)));
  }
}
