package org.tubempc.simulator.internal.cli;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.matrix.MatrixReader;
import org.tubempc.simulator.internal.output.Failure;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.output.Summary;
import org.tubempc.simulator.internal.problem.SimulationSpec;
import org.tubempc.simulator.internal.report.Recording;
import org.tubempc.simulator.internal.report.Report;
import org.tubempc.simulator.internal.run.ClosedLoop;
import org.tubempc.simulator.internal.run.Scenario;
import org.tubempc.simulator.internal.run.ScenarioResult;

/**
 * A simulation whose plant and pilot may be functions in Python. Its arrays and its report come
 * from repeating one run. Those functions may be random, so a repeat uses the answers that they
 * gave.
 */
final class PythonSimulation {
  private final DesignedProblem designed;
  private final Function<Json, Node> python;
  private final Scenario scenario;
  private final Recording recording;
  private final ScenarioResult result;
  private final Summary summary;
  private final int shownRun;

  /** What Python answered in each run, in order. */
  private final List<List<Optional<double[]>>> answers = new ArrayList<>();

  private @Nullable Iterator<Optional<double[]>> replay;

  /** Does all the runs. */
  PythonSimulation(
      DesignedProblem designed,
      String keys,
      List<String> functions,
      Function<Json, Node> python,
      Console console) {
    this.designed = designed;
    this.python = python;
    SimulationSpec spec = designed.problem().simulation(keys, console::note);
    scenario = designed.scenario(spec);
    if (functions.contains("plant")) {
      scenario.dynamics(() -> this::plant);
    }
    if (functions.contains("pilot")) {
      scenario.pilot(() -> this::pilot);
    }
    if (!functions.isEmpty()) {
      answers.add(new ArrayList<>());
      scenario.inOrder().listenerPerThread(() -> this::noteEndOfRun);
    }
    designed.noteSurprises(scenario, spec.sampling(), console);
    recording = designed.recording(scenario);
    recording.start();
    result = scenario.run();
    summary = Summary.of(result, spec.sampling());
    recording.plants().forEach(summary::addIfLessFeedforward);
    shownRun = Failure.firstOf(result).map(failure -> failure.incident().run()).orElse(0);
  }

  private void noteEndOfRun(ClosedLoop loop) {
    if (loop.isLastStep()) {
      answers.add(new ArrayList<>());
    }
  }

  @SuppressWarnings("UnusedVariable") // The function brings its own disturbance.
  private void plant(double[] state, double[] input, double[] disturbance, double[] next) {
    Vectors.copy(
        ask("plant", next.length, List.of(state, input))
            .orElseThrow(
                () -> new InvalidInputException("plant", "returned None, not the next state")),
        next);
  }

  @SuppressWarnings("UnusedVariable") // In Python a pilot is a function of the state alone.
  private double @Nullable [] pilot(int step, double[] estimate, double[] measurement) {
    return ask("pilot", designed.plants().get(0).system().inputCount(), List.of(estimate))
        .orElse(null);
  }

  private Optional<double[]> ask(String function, int length, List<double[]> arguments) {
    if (replay != null) {
      return replay.next();
    }
    Optional<double[]> answer =
        python
            .apply(new Json().put("call", function).put("arguments", arguments))
            .fields(function)
            .optional(function)
            .map(value -> MatrixReader.vector(value, length));
    answers.get(answers.size() - 1).add(answer);
    return answer;
  }

  private <T> T repeating(Supplier<T> repeat) {
    replay = answers.isEmpty() ? null : answers.get(shownRun).iterator();
    return repeat.get();
  }

  /** Returns the keys of {@code simulate --json}, the verdict, and the arrays of the shown run. */
  Json toJson() {
    Map<String, Trajectory> plants = new LinkedHashMap<>();
    repeating(
        () ->
            scenario.repeat(
                shownRun,
                loop ->
                    plants.computeIfAbsent(loop.subsystem(), name -> new Trajectory()).add(loop)));
    var arrays = new Json();
    plants.forEach((name, trajectory) -> arrays.put(name, trajectory.toJson()));
    Json json =
        JsonResults.simulation(result)
            .put("verdict", summary.verdict())
            .put("keptGuarantee", result.keptGuarantee())
            .put("run", shownRun);
    return arrays.get("") instanceof Json single
        ? json.putAll(single)
        : json.put("subsystems", arrays);
  }

  /** Returns the page, and what could not be drawn on it. */
  Json report() {
    Report page = repeating(() -> designed.report(summary, result, recording));
    return new Json().put("html", page.toHtml()).put("notes", page.omissions());
  }

  private static final class Trajectory {
    private final List<double[]> states = new ArrayList<>();
    private final List<double[]> estimates = new ArrayList<>();
    private final List<double[]> inputs = new ArrayList<>();
    private final List<double[]> wanted = new ArrayList<>();

    void add(ClosedLoop loop) {
      states.add(loop.state().clone());
      estimates.add(loop.estimate().clone());
      inputs.add(loop.input().clone());
      wanted.add(loop.wanted().clone());
      if (loop.isLastStep()) {
        states.add(loop.nextState().clone());
      }
    }

    Json toJson() {
      return new Json()
          .put("states", states.toArray(double[][]::new))
          .put("estimates", estimates.toArray(double[][]::new))
          .put("inputs", inputs.toArray(double[][]::new))
          .put("wanted", wanted.toArray(double[][]::new));
    }
  }
}
