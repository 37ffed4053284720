package org.tubempc.simulator.internal.problem;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.matrix.MatrixReader;
import org.tubempc.simulator.internal.run.Scenario;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;

/** The key {@code simulation}. */
public final class SimulationSpec {
  private enum Start {
    FEASIBLE,
    ANY
  }

  private final Start start;
  private final int steps;
  private final int runs;
  private final long seed;
  private final BuiltInSampling sampling;
  private final double @Nullable [] initialState;
  private final double @Nullable [] initialInput;
  private final @Nullable NetworkSpec network;
  private final EventReader events;

  SimulationSpec(Node node, @Nullable ControllerSpec plant, @Nullable NetworkSpec network) {
    this.network = network;
    Fields fields =
        node.fields(
            "start",
            "initialState",
            "initialInput",
            "trueDisturbance",
            "trueForecastError",
            "trueSystem",
            "steps",
            "runs",
            "seed",
            "sampling",
            "events");
    if (plant == null) {
      fields.allowOnly(
          "is for a single plant. A subsystem has its own initialState",
          "start",
          "steps",
          "runs",
          "seed",
          "sampling",
          "events");
    }
    start = fields.optional("start").map(value -> value.choice(Start.class)).orElse(Start.FEASIBLE);
    steps = fields.optional("steps").map(value -> value.whole(1, Integer.MAX_VALUE)).orElse(100);
    runs = fields.optional("runs").map(value -> value.whole(1, Integer.MAX_VALUE)).orElse(1);
    seed = fields.optional("seed").map(Node::whole).orElse(1L);
    sampling =
        fields
            .optional("sampling")
            .map(value -> value.choice(BuiltInSampling.class))
            .orElse(BuiltInSampling.UNIFORM);
    initialState =
        plant == null ? null : vector(fields, "initialState", plant.system().stateCount());
    initialInput =
        plant == null ? null : vector(fields, "initialInput", plant.system().inputCount());
    events = new EventReader(plant, network);
    for (String key : List.of("trueDisturbance", "trueForecastError", "trueSystem")) {
      fields.optional(key).ifPresent(value -> events.read(0, key, value));
    }
    fields.optional("events").ifPresent(events::readAll);
  }

  private static double @Nullable [] vector(Fields fields, String key, int length) {
    return fields.optional(key).map(value -> MatrixReader.vector(value, length)).orElse(null);
  }

  /** Returns how points are drawn. */
  public BuiltInSampling sampling() {
    return sampling;
  }

  /** Returns where a single plant starts, if the file says. */
  public Optional<double[]> initialState() {
    return Optional.ofNullable(initialState).map(double[]::clone);
  }

  /** Gives a scenario the settings of the file. */
  public Scenario applyTo(Scenario scenario) {
    scenario.steps(steps).runs(runs).seed(seed).sampling(sampling);
    if (start == Start.ANY) {
      scenario.startAnywhere();
    }
    if (initialState != null) {
      scenario.initialState(initialState);
    }
    if (initialInput != null) {
      scenario.initialInput(initialInput);
    }
    if (network != null) {
      network.applyInitialStates(scenario);
    }
    events.applyTo(scenario);
    return scenario;
  }
}
