package org.tubempc.simulator.internal.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.output.CsvTrace;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.output.OutputFile;
import org.tubempc.simulator.internal.output.OutputFiles;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.ProblemFile;
import org.tubempc.simulator.internal.problem.SimulationSpec;
import org.tubempc.simulator.internal.report.Recording;
import org.tubempc.simulator.internal.report.Report;
import org.tubempc.simulator.internal.run.Scenario;
import org.tubempc.simulator.internal.run.ScenarioResult;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;
import org.tubempc.simulator.internal.sampling.UniformSamplers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = "Close the loop under random disturbances, and count what goes wrong.")
final class SimulateCommand implements Callable<Integer> {
  private static final int BAR_WIDTH = 78;

  @Mixin private ResultOptions options = new ResultOptions();

  @Option(
      names = "--csv",
      paramLabel = "OUT",
      description = "Write one row for each run and step. The runs then use one thread.")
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
    ProblemFile problem = options.read();
    SimulationSpec spec = problem.simulation();
    try (var files = new OutputFiles(problem.files())) {
      Optional<OutputFile> report = files.open(options.report());
      Optional<OutputFile> trace = files.open(csv);
      NetworkDesign network =
          problem.network().map(each -> each.design(solver::applyTo)).orElse(null);
      List<TubeDesign> designs =
          network == null
              ? List.of(solver.design(problem.plant(), console))
              : network.names().stream().map(network::standaloneDesign).toList();
      BuiltInSampling chosen = sampling == null ? spec.sampling() : sampling;
      Scenario scenario =
          withFlags(
                  spec.applyTo(
                      network == null ? new Scenario(designs.get(0)) : new Scenario(network)))
              .sampling(chosen);
      noteSurprises(scenario.events(), designs, scenario.steps(), chosen);

      Map<String, TubeDesign> shown =
          network == null
              ? Map.of("", designs.get(0))
              : Recording.shownOf(network, scenario.events());
      var recording = new Recording(shown, scenario.steps());
      report.ifPresent(file -> scenario.listenerPerThread(recording));
      trace
          .map(file -> new CsvTrace(file, designs, network != null))
          .ifPresent(rows -> scenario.inOrder().listenerPerThread(() -> rows));
      ScenarioResult result = run(scenario);

      Summary summary = Summary.of(result, chosen);
      report.ifPresent(
          file -> {
            Report page =
                new Report(problem.name(), summary)
                    .simulation(result)
                    .plants(recording.histories());
            file.write(
                (network == null ? page : page.network(network, List.copyOf(shown.keySet())))
                    .toHtml());
          });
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

  private void noteSurprises(
      List<ScheduledChange> events,
      List<TubeDesign> designs,
      int stepCount,
      BuiltInSampling chosen) {
    events.stream()
        .filter(event -> event.step() >= stepCount)
        .forEach(
            event ->
                console.note(
                    "the event at step "
                        + event.step()
                        + " does not happen, as the last step is "
                        + (stepCount - 1)));
    Stream<ConvexSet> sets =
        Stream.concat(
            events.stream().flatMap(event -> event.change().drawnSet().stream()),
            designs.stream()
                .flatMap(
                    design ->
                        Stream.of(
                                Optional.of(design.disturbance()),
                                design.noise(),
                                design.initialError())
                            .flatMap(Optional::stream)));
    if (chosen == BuiltInSampling.UNIFORM && !sets.allMatch(UniformSamplers::isExact)) {
      console.note(
          "a set is too thin in too many dimensions to sample uniformly, so it gets random mixtures of its extreme points");
    }
  }

  private ScenarioResult run(Scenario scenario) {
    if (!console.terminal() || scenario.runs() == 1) {
      return scenario.run();
    }
    PrintWriter err = console.err();
    try (ProgressBar bar =
        new ProgressBarBuilder()
            .setTaskName("runs")
            .setInitialMax(scenario.runs())
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(200)
            .setConsumer(
                new DelegatingProgressBarConsumer(
                    line -> err.append('\r').append(line).flush(), BAR_WIDTH))
            .build()) {
      return scenario.progress(bar::stepBy).run();
    } finally {
      err.append('\r').append(" ".repeat(BAR_WIDTH)).append('\r').flush();
    }
  }

  private void print(String title, ScenarioResult result, Summary summary) {
    if (options.json()) {
      console.out().println(JsonResults.simulation(result));
      return;
    }
    summary.print(title, console.out());
    if (!result.events().isEmpty()) {
      console.out().println("Events of the first run");
      result.events().forEach(outcome -> console.out().println("  " + outcome));
    }
  }
}
