package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.run.LoopListener;

/** Gives each thread a listener that keeps a history of bounded size, and merges them. */
public final class Recording implements Supplier<LoopListener> {
  private static final int MOST_PLANTS = 12;
  private static final int MOST_STATES = 200;
  private static final int MOST_SAMPLES = 600;
  private static final int MOST_NUMBERS = 120_000;

  private final Map<String, TubeDesign> plants;
  private final int steps;
  private final boolean priced;
  private final int samples;
  private final List<Map<String, PlantHistory>> threads =
      Collections.synchronizedList(new ArrayList<>());

  /** Records the given plants, by the name that their steps have. */
  public Recording(Map<String, TubeDesign> plants, int steps, boolean priced) {
    this.priced = priced;
    this.plants = plants;
    this.steps = steps;
    int series =
        plants.values().stream()
            .mapToInt(
                design ->
                    5 * design.system().stateCount()
                        + (priced ? 7 : 4) * design.system().inputCount()
                        + 5 * design.trackedOutput().map(c -> c.length).orElse(0)
                        + 3 * design.system().measuredCenter().length)
            .sum();
    samples = Math.min(MOST_SAMPLES, MOST_NUMBERS / series);
  }

  /**
   * Returns as many subsystems as a page holds, in their order; those that events name come first
   * in.
   */
  public static Map<String, TubeDesign> shownOf(
      NetworkDesign network, List<ScheduledChange> events) {
    Set<String> chosen = new HashSet<>();
    int states = 0;
    for (String name :
        Stream.concat(
                events.stream().flatMap(event -> event.change().subsystem().stream()),
                network.names().stream())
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

  private Map<String, PlantHistory> blank() {
    Map<String, PlantHistory> histories = new LinkedHashMap<>();
    plants.forEach(
        (name, design) ->
            histories.put(name, new PlantHistory(name, design, steps, samples, priced)));
    return histories;
  }

  @Override
  public LoopListener get() {
    Map<String, PlantHistory> histories = blank();
    threads.add(histories);
    return loop -> {
      PlantHistory history = histories.get(loop.subsystem());
      if (history != null) {
        history.record(loop);
      }
    };
  }

  /** Returns the histories, once the simulation has ended. */
  public List<PlantHistory> histories() {
    Map<String, PlantHistory> merged = blank();
    threads.forEach(
        seen ->
            merged.forEach(
                (name, history) -> history.merge(Objects.requireNonNull(seen.get(name)))));
    return List.copyOf(merged.values());
  }
}
