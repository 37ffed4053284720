package org.tubempc.simulator.internal.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.fit.Fit;
import org.tubempc.simulator.internal.fit.FitRequest;
import org.tubempc.simulator.internal.log.LogTable;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.OutputFile;
import org.tubempc.simulator.internal.output.OutputFiles;
import org.tubempc.simulator.internal.problem.ProblemFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "fit",
    description =
        "Find W and the noise set from a log, and the model too, and write a problem file.")
final class FitCommand implements Callable<Integer> {
  /** The progress on a log of so many rows is also shown if no terminal is there. */
  private static final int LONG_LOG = 20_000;

  @Parameters(paramLabel = "LOG", description = "The log: a table with a row for each step.")
  private Path log = Path.of("");

  @Mixin private LogOptions options = new LogOptions();

  @Option(
      names = "--model",
      paramLabel = "FILE",
      description = "A problem file whose plant is kept. Its labels name the columns.")
  private @Nullable Path model;

  @Option(
      names = "--order",
      paramLabel = "N",
      description = "The number of states (default: chosen).")
  private @Nullable Integer order;

  @Option(
      names = "--delay",
      paramLabel = "N",
      description = "The input delay in steps (default: chosen).")
  private @Nullable Integer delay;

  @Option(
      names = "--to",
      required = true,
      paramLabel = "OUT.yaml",
      description = "The problem file to write, in JSON if it ends in .json.")
  private Path target = Path.of("");

  @Option(names = "--force", description = "Replace that file if it exists.")
  private boolean force;

  @Option(names = "--json", description = "Print one JSON object instead of the summary.")
  private boolean json;

  private final Console console;

  FitCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    requireFree();
    try (var files =
        new OutputFiles(
            model == null
                ? List.of(log)
                : Stream.concat(ProblemFile.readModel(model).files().stream(), Stream.of(log))
                    .toList())) {
      OutputFile out = files.open(target).orElseThrow();
      LogTable table = LogTable.read(log);
      Fit fit =
          Progress.staged(
              console,
              table.rowCount() >= LONG_LOG,
              progress ->
                  new Fit(
                      new FitRequest(
                          table,
                          options.columns(),
                          model,
                          optional(order),
                          optional(delay),
                          progress)));
      out.write(fit.textFor(target));
      requireFree();
      files.commit();
      fit.notes().forEach(console::note);
      fit.warnings().forEach(console::warn);
      if (json) {
        console.out().println(new Json().put("file", target.toString()).putAll(fit.toJson()));
      } else {
        fit.summary()
            .print("Wrote " + target + ". Next: tubempc simulate " + target, console.out());
      }
      return 0;
    }
  }

  private void requireFree() {
    if (!force && Files.isRegularFile(target)) {
      throw new InvalidInputException(
          target.toString(), "exists already. Choose another name, or give --force");
    }
  }

  private static OptionalInt optional(@Nullable Integer value) {
    return value == null ? OptionalInt.empty() : OptionalInt.of(value);
  }
}
