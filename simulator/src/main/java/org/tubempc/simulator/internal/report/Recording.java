package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.simulator.internal.output.Failure;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.run.Incident;
import org.tubempc.simulator.internal.run.LoopListener;
import org.tubempc.simulator.internal.run.Scenario;
import org.tubempc.simulator.internal.run.ScenarioResult;

/**
 * Records a simulation for its report. While that runs, only the envelope of its runs is kept. The
 * run with the first failure, or else run 0, is then repeated from its seed and drawn in full.
 */
public final class Recording {
  private static final int MOST_PLANTS = 12;
  private static final int MOST_STATES = 200;
  private static final int MOST_SAMPLES = 800;
  private static final int MOST_NUMBERS = 80_000;

  private final Scenario scenario;
  private final Map<String, TubeDesign> plants;
  private final @Nullable NetworkDesign network;
  private final int stride;
  private final List<Map<String, Envelope>> threads =
      Collections.synchronizedList(new ArrayList<>());

  /** Prepares for one plant. */
  public Recording(Scenario scenario, TubeDesign design) {
    this(scenario, Map.of("", design), null);
  }

  /** Prepares for a network. */
  public Recording(Scenario scenario, NetworkDesign network) {
    this(scenario, shownOf(network, namedInEvents(scenario).toList()), network);
  }

  private Recording(
      Scenario scenario, Map<String, TubeDesign> plants, @Nullable NetworkDesign network) {
    this.scenario = scenario;
    this.plants = plants;
    this.network = network;
    int series =
        plants.values().stream()
            .mapToInt(
                design ->
                    6 * design.system().stateCount()
                        + 5 * design.system().inputCount()
                        + 3 * design.trackedOutput().map(c -> c.length).orElse(0)
                        + 4 * design.system().measuredCenter().length)
            .sum();
    int samples = Math.max(1, Math.min(MOST_SAMPLES, MOST_NUMBERS / series));
    stride = 1 + (scenario.steps() - 1) / samples;
  }

  private static Stream<String> namedInEvents(Scenario scenario) {
    return scenario.events().stream().flatMap(event -> event.change().subsystem().stream());
  }

  /** Returns as many subsystems as a page holds, in their order. Those named get a place first. */
  public static Map<String, TubeDesign> shownOf(NetworkDesign network, List<String> named) {
    Set<String> chosen = new HashSet<>();
    int states = 0;
    for (String name :
        Stream.concat(named.stream(), network.names().stream())
            .distinct()
            .limit(MOST_PLANTS)
            .toList()) {
      states += network.design(name).system().stateCount();
      if (chosen.isEmpty() || states <= MOST_STATES) {
        chosen.add(name);
      }
    }
    Map<String, TubeDesign> shown = new LinkedHashMap<>();
    network.names().stream()
        .filter(chosen::contains)
        .forEach(name -> shown.put(name, network.design(name)));
    return shown;
  }

  /** Returns the plants that are shown unless another one fails, by name. */
  public Map<String, TubeDesign> plants() {
    return plants;
  }

  /** Listens to the runs, which must be still to come. */
  public void start() {
    if (scenario.runs() > 1) {
      scenario.listenerPerThread(this::newListener);
    }
  }

  private LoopListener newListener() {
    Map<String, Envelope> envelopes = new HashMap<>();
    plants.keySet().forEach(name -> envelopes.put(name, new Envelope(stride, stride)));
    threads.add(envelopes);
    return loop -> {
      Envelope envelope = envelopes.get(loop.subsystem());
      if (envelope != null) {
        envelope.record(loop);
      }
    };
  }

  /** Adds the run to a page, once the simulation has ended. */
  public void addTo(Report report, ScenarioResult result) {
    Optional<Failure> failure = Failure.firstOf(result);
    Optional<Incident> incident = failure.map(Failure::incident);
    Map<String, TubeDesign> shown =
        network == null
            ? plants
            : shownOf(
                network,
                Stream.concat(incident.map(Incident::subsystem).stream(), namedInEvents(scenario))
                    .toList());
    Map<String, PlantHistory> histories = new LinkedHashMap<>();
    shown.forEach(
        (name, design) -> {
          Failure own = failure.filter(it -> it.incident().subsystem().equals(name)).orElse(null);
          var history = new PlantHistory(name, design, stride, scenario.hasPrices(), own);
          threads.stream()
              .flatMap(seen -> Stream.ofNullable(seen.get(name)))
              .forEach(history::addRuns);
          histories.put(name, history);
        });
    var events = new Events(shown, scenario.events());
    int run = incident.map(Incident::run).orElse(0);
    ScenarioResult repeated =
        scenario.repeat(
            run,
            loop -> {
              PlantHistory history = histories.get(loop.subsystem());
              if (history != null) {
                history.record(loop);
                events.record(loop);
              }
            });
    report.putAll(events.toJson(repeated, stride).put("run", run));
    events
        .widenings()
        .ifPresent(
            times -> report.fact("W widened" + (result.runs() > 1 ? " in run " + run : ""), times));
    List<String> names = List.copyOf(shown.keySet());
    if (network != null) {
      report.network(network, names);
    }
    report.plants(List.copyOf(histories.values()));
    incident.ifPresent(
        first ->
            report.putAll(
                new Json()
                    .put(
                        "failure",
                        new Json()
                            .put("step", first.step())
                            .put("plant", names.indexOf(first.subsystem())))));
  }
}
