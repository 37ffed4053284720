package org.tubempc.simulator.internal.cli;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.ProblemFile;
import org.tubempc.simulator.internal.problem.SimulationSpec;
import org.tubempc.simulator.internal.report.Recording;
import org.tubempc.simulator.internal.report.Report;
import org.tubempc.simulator.internal.run.Scenario;
import org.tubempc.simulator.internal.run.ScenarioResult;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;
import org.tubempc.simulator.internal.sampling.UniformSamplers;

/** A problem with the design of its plant or its network, ready for any number of simulations. */
final class DesignedProblem {
  private final ProblemFile problem;
  private final @Nullable NetworkDesign network;
  private final List<TubeDesign> plants;

  DesignedProblem(ProblemFile problem, DesignOptions solver, Console console) {
    this.problem = problem;
    network = problem.network().map(each -> solver.design(each, console)).orElse(null);
    plants =
        network == null
            ? List.of(solver.design(problem.plant(), console))
            : network.names().stream().map(network::standaloneDesign).toList();
  }

  ProblemFile problem() {
    return problem;
  }

  Optional<NetworkDesign> network() {
    return Optional.ofNullable(network);
  }

  /** Returns the design of the single plant, or that of each subsystem on its own. */
  List<TubeDesign> plants() {
    return plants;
  }

  Scenario scenario(SimulationSpec spec) {
    return spec.applyTo(network == null ? new Scenario(plants.get(0)) : new Scenario(network));
  }

  Recording recording(Scenario scenario) {
    return network == null
        ? new Recording(scenario, plants.get(0))
        : new Recording(scenario, network);
  }

  Report report(Summary summary, ScenarioResult result, Recording recording) {
    Report page = new Report(problem.name(), summary).simulation(result, problem.sampleTime());
    return page.attempt("The run", () -> recording.addTo(page, result));
  }

  /** Says which events come too late to happen, and if a set cannot be sampled as asked. */
  void noteSurprises(Scenario scenario, BuiltInSampling chosen, Console console) {
    List<ScheduledChange> events = scenario.events();
    int stepCount = scenario.steps();
    int firstLateWindow =
        events.stream()
            .filter(event -> event.change().isWindow() && event.step() >= stepCount)
            .mapToInt(ScheduledChange::step)
            .min()
            .orElse(-1);
    events.stream()
        .filter(event -> event.step() >= stepCount)
        .filter(event -> !event.change().isWindow() || event.step() == firstLateWindow)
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
            plants.stream()
                .flatMap(
                    design ->
                        Stream.of(
                                Optional.of(design.disturbance()),
                                design.noise(),
                                design.system().forecastError(),
                                design.initialError())
                            .flatMap(Optional::stream)));
    if (chosen == BuiltInSampling.UNIFORM && !sets.allMatch(UniformSamplers::isExact)) {
      console.note(
          "a set is too thin in too many dimensions to sample uniformly, so it gets random mixtures of its extreme points");
    }
  }
}
