package org.tubempc.simulator.internal.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.output.MatExport;
import org.tubempc.simulator.internal.output.OutputFile;
import org.tubempc.simulator.internal.output.OutputFiles;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.NetworkSpec;
import org.tubempc.simulator.internal.problem.ProblemFile;
import org.tubempc.simulator.internal.report.PlantHistory;
import org.tubempc.simulator.internal.report.Recording;
import org.tubempc.simulator.internal.report.Report;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "design",
    description = "Compute the tube, the tightened limits and the terminal set.")
final class DesignCommand implements Callable<Integer> {
  @Mixin private ResultOptions options = new ResultOptions();

  @Option(
      names = "--export",
      paramLabel = "OUT.mat",
      description = "Write the design as a MAT file.")
  private @Nullable Path export;

  @Option(
      names = "--terminal-set",
      description =
          "Count the terminal set's rows in the summary, and compute it even for a large plant, which can take minutes.")
  private boolean terminalSet;

  @Mixin private DesignOptions solver = new DesignOptions();

  private final Console console;

  DesignCommand(Console console) {
    this.console = console;
  }

  private record Answer(Supplier<Json> json, Supplier<Report> report, Runnable print) {}

  @Override
  public Integer call() {
    ProblemFile problem = console.noted(options.read());
    try (var files = new OutputFiles(problem.files())) {
      Optional<OutputFile> report = files.open(options.report());
      Optional<OutputFile> mat = files.open(export);
      Answer answer =
          problem
              .network()
              .map(network -> ofNetwork(problem.name(), network))
              .orElseGet(() -> ofPlant(problem));
      report.ifPresent(file -> console.draw(file, answer.report()));
      mat.ifPresent(file -> file.write(MatExport.bytes(answer.json().get())));
      files.commit();
      if (options.json()) {
        console.out().println(answer.json().get());
      } else {
        answer.print().run();
      }
    }
    return 0;
  }

  private boolean listsTerminalSet(TubeDesign design) {
    return terminalSet || Summary.listsTerminalSet(design);
  }

  private static Report withDesigns(
      Report page, Map<String, TubeDesign> designs, Function<String, Optional<double[]>> start) {
    return page.attempt(
        "The designs",
        () ->
            page.plants(
                designs.entrySet().stream()
                    .map(
                        each ->
                            PlantHistory.ofDesign(
                                each.getKey(),
                                each.getValue(),
                                start.apply(each.getKey()).orElse(null)))
                    .toList()));
  }

  private Answer ofPlant(ProblemFile problem) {
    TubeDesign design = solver.design(problem.plant(), console);
    // The polytope can take far longer than the design, and a summary would only count its rows.
    boolean written = options.json() || export != null;
    boolean counted = terminalSet || (written && listsTerminalSet(design));
    if (counted) {
      Progress.timed(console, "finding the terminal set", design::terminalSet);
    }
    Summary summary = Summary.of(design, counted);
    return new Answer(
        () -> JsonResults.design(design, solver.method(problem.plant()), listsTerminalSet(design)),
        () ->
            withDesigns(
                new Report(problem.name(), summary),
                Map.of("", design),
                name -> problem.simulation().initialState()),
        () -> {
          summary.print(problem.name(), console.out());
          console.out().println();
          Summary.printMargins(design, console.out());
        });
  }

  private Answer ofNetwork(String title, NetworkSpec spec) {
    NetworkDesign network = solver.design(spec, console);
    List<String> names = network.names();
    var summary =
        new Summary("Every subsystem has a feasible design with a verified tube.", true)
            .add(
                "subsystems",
                names.size()
                    + ", of which "
                    + names.stream().filter(network::isConnected).count()
                    + " connected")
            .add("couplings", network.couplings().size());
    Map<String, TubeDesign> shown = Recording.shownOf(network, List.of());
    names.forEach(name -> summary.addIfLessFeedforward(name, network.design(name)));
    names.forEach(name -> summary.addIfModels(name, network.design(name)));
    return new Answer(
        () ->
            JsonResults.network(
                network,
                name ->
                    JsonResults.design(
                        network.design(name),
                        solver.method(spec.subsystem(name)),
                        listsTerminalSet(network.design(name)))),
        () ->
            withDesigns(
                new Report(title, summary).network(network, List.copyOf(shown.keySet())),
                shown,
                spec::initialState),
        () -> {
          summary.print(title, console.out());
          for (String name : names) {
            console.out().println();
            console.out().println(name + (network.isConnected(name) ? "" : " (not connected)"));
            Summary.printMargins(network.design(name), console.out());
          }
        });
  }
}
