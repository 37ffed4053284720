package org.tubempc.simulator.internal.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.output.OutputFiles;
import org.tubempc.simulator.internal.output.Resources;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description = "Write a commented starter file, and beside it the JSON Schema for editors.")
final class InitCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description = "The file to write, in JSON if it ends in .json (default: problem.yaml).")
  private Path file = Path.of("problem.yaml");

  private final Console console;

  InitCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    if (Files.exists(file)) {
      throw new InvalidInputException(
          file.toString(), "exists already, and init never overwrites. Choose another name");
    }
    Path schema = file.resolveSibling(SchemaCommand.FILE_NAME);
    boolean json = file.toString().toLowerCase(Locale.ROOT).endsWith(".json");
    String starter = Resources.text("/org/tubempc/simulator/starter." + (json ? "json" : "yaml"));
    try (var files = new OutputFiles(List.of())) {
      files.open(file).ifPresent(out -> out.write(starter));
      files
          .open(Files.exists(schema) ? null : schema)
          .ifPresent(out -> out.write(SchemaCommand.text()));
      files.commit();
    }
    console.out().println("Wrote " + file + ". Next: tubempc simulate " + file);
    return 0;
  }
}
