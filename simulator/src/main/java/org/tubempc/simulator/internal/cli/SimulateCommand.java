package org.tubempc.simulator.internal.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.simulator.internal.output.CsvTrace;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.output.OutputFile;
import org.tubempc.simulator.internal.output.OutputFiles;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.ProblemFile;
import org.tubempc.simulator.internal.problem.SimulationSpec;
import org.tubempc.simulator.internal.report.Recording;
import org.tubempc.simulator.internal.run.LoopListener;
import org.tubempc.simulator.internal.run.Scenario;
import org.tubempc.simulator.internal.run.ScenarioResult;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Close the loop under random disturbances, and count what goes wrong.")
final class SimulateCommand implements Callable<Integer> {
  private static final int PROGRESS_REPORTS = 10_000;

  @Mixin private ResultOptions options = new ResultOptions();

  @Option(
      names = "--csv",
      paramLabel = "OUT",
      description =
          "Write one row for each run and step; - for standard output. The runs then use one thread.")
  private @Nullable Path csv;

  @Option(names = "--runs", paramLabel = "N", description = "The number of runs.")
  private @Nullable Integer runs;

  @Option(names = "--steps", paramLabel = "N", description = "The steps in each run.")
  private @Nullable Integer steps;

  @Option(names = "--seed", paramLabel = "N", description = "The seed of the disturbances.")
  private @Nullable Long seed;

  @Option(names = "--sampling", paramLabel = "NAME", description = "uniform, vertex or worst-case.")
  private @Nullable BuiltInSampling sampling;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "The most threads to use (default: one for each core).")
  private @Nullable Integer threads;

  @Mixin private DesignOptions solver = new DesignOptions();

  private final Console console;

  SimulateCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() {
    if (csvToOutput() && options.json()) {
      throw new InvalidInputException("--csv", "- and --json cannot share standard output");
    }
    ProblemFile problem = console.noted(options.read());
    SimulationSpec spec = problem.simulation();
    try (var files = new OutputFiles(problem.files())) {
      Optional<OutputFile> report = files.open(options.report());
      Optional<Consumer<CharSequence>> trace =
          csvToOutput() ? Optional.of(console::stream) : files.open(csv).map(file -> file::write);
      var designed = new DesignedProblem(problem, solver, console);
      BuiltInSampling chosen = sampling == null ? spec.sampling() : sampling;
      Scenario scenario = withFlags(designed.scenario(spec)).sampling(chosen);
      designed.noteSurprises(scenario, chosen, console);
      Recording recording = designed.recording(scenario);
      report.ifPresent(file -> recording.start());
      trace
          .map(
              sink ->
                  new CsvTrace(
                      sink,
                      designed.plants(),
                      designed.network().isPresent(),
                      scenario.hasPrices(),
                      console::note))
          .ifPresent(rows -> scenario.inOrder().listenerPerThread(() -> rows));
      ScenarioResult result = run(scenario, designed.plants().size());
      Summary summary = Summary.of(result, chosen);
      recording.plants().forEach(summary::addIfLessFeedforward);
      report.ifPresent(
          file -> console.draw(file, () -> designed.report(summary, result, recording)));
      files.commit();
      print(problem.name(), result, summary);
      return result.keptGuarantee() ? 0 : Main.GUARANTEE_LOST;
    }
  }

  private Scenario withFlags(Scenario scenario) {
    Optional.ofNullable(runs)
        .ifPresent(count -> DesignOptions.flag("--runs", () -> scenario.runs(count)));
    Optional.ofNullable(steps)
        .ifPresent(count -> DesignOptions.flag("--steps", () -> scenario.steps(count)));
    Optional.ofNullable(threads)
        .ifPresent(count -> DesignOptions.flag("--threads", () -> scenario.threads(count)));
    return seed == null ? scenario : scenario.seed(seed);
  }

  private ScenarioResult run(Scenario scenario, int plants) {
    // Rows that go to the terminal are progress enough.
    if (!console.terminal() || csvToOutput()) {
      return scenario.run();
    }
    long total = (long) ((double) scenario.runs() * scenario.steps() * plants);
    long stride = 1 + total / PROGRESS_REPORTS;
    return Progress.counted(
        console,
        "steps",
        total,
        done -> {
          LoopListener counter =
              loop -> {
                long untold = 1 + loop.index() % stride;
                if (untold == stride || loop.index() == scenario.steps() - 1) {
                  done.accept(untold);
                }
              };
          return scenario.listenerPerThread(() -> counter).run();
        });
  }

  private boolean csvToOutput() {
    return Path.of("-").equals(csv);
  }

  private void print(String title, ScenarioResult result, Summary summary) {
    if (options.json()) {
      console.out().println(JsonResults.simulation(result));
      return;
    }
    PrintWriter out = csvToOutput() ? console.err() : console.out();
    summary.print(title, out);
    if (!result.events().isEmpty()) {
      out.println("Events of the first run");
      result.shownEvents().forEach(outcome -> out.println("  " + outcome));
    }
  }
}
