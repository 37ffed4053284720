package org.tubempc.simulator.internal.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.check.Check;
import org.tubempc.simulator.internal.check.CheckReport;
import org.tubempc.simulator.internal.log.LogTable;
import org.tubempc.simulator.internal.output.OutputFile;
import org.tubempc.simulator.internal.output.OutputFiles;
import org.tubempc.simulator.internal.problem.ProblemFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description =
        "Hold a problem file against a log: do its sets explain it, and were its limits kept?")
final class CheckCommand implements Callable<Integer> {
  private static final int START_OF_REPORT = 4_096;

  @Parameters(index = "0", paramLabel = "FILE", description = "The problem file, in YAML or JSON.")
  private Path file = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "LOG",
      description = "The log: a table with a row for each step.")
  private Path log = Path.of("");

  @Mixin private LogOptions options = new LogOptions();

  @Option(names = "--json", description = "Print one JSON object instead of the summary.")
  private boolean json;

  @Option(
      names = "--report",
      paramLabel = "OUT.html",
      description = "Write a self-contained page with the errors over time.")
  private @Nullable Path report;

  @Option(names = "--force", description = "Let the report replace a file that is no report.")
  private boolean force;

  private final Console console;

  CheckCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    ProblemFile problem = ProblemFile.read(file);
    try (var files =
        new OutputFiles(Stream.concat(problem.files().stream(), Stream.of(log)).toList())) {
      Optional<OutputFile> page = files.open(report);
      if (report != null && !force && Files.isRegularFile(report) && !isReport(report)) {
        throw new InvalidInputException(
            report.toString(),
            "exists already, and is no report. Choose another name, or give --force");
      }
      Check check =
          Progress.timed(
              console, "checking", () -> new Check(problem, LogTable.read(log), options.columns()));
      page.ifPresent(out -> out.write(CheckReport.html(check)));
      files.commit();
      check.notes().forEach(console::note);
      check.warnings().forEach(console::warn);
      if (json) {
        console.out().println(check.toJson());
      } else {
        check.summary().print(check.title(), console.out());
      }
      return check.passed() ? 0 : Main.GUARANTEE_LOST;
    }
  }

  private static boolean isReport(Path path) {
    try (InputStream in = Files.newInputStream(path)) {
      String start = new String(in.readNBytes(START_OF_REPORT), StandardCharsets.UTF_8);
      return start.isEmpty() || start.contains("tubempc</title>");
    } catch (IOException unreadable) {
      return false;
    }
  }
}
