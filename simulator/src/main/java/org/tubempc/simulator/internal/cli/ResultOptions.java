package org.tubempc.simulator.internal.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.problem.ProblemFile;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The problem file, and the forms that every result can take. */
final class ResultOptions {
  @Parameters(paramLabel = "FILE", description = "The problem file, in YAML or JSON.")
  private Path file = Path.of("");

  @Option(names = "--json", description = "Print one JSON object instead of the summary.")
  private boolean json;

  @Option(
      names = "--report",
      paramLabel = "OUT.html",
      description = "Write a self-contained page with charts.")
  private @Nullable Path report;

  boolean json() {
    return json;
  }

  @Nullable Path report() {
    return report;
  }

  ProblemFile read() {
    return ProblemFile.read(file);
  }
}
