package org.tubempc.simulator.internal.problem;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.Limits;
import org.tubempc.simulator.Event;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.MatrixReader;
import org.tubempc.simulator.internal.document.Node;

/** The key {@code simulation}. */
public final class SimulationSpec {
  public final List<Event> events = new ArrayList<>();
  public final Sampling sampling;

  /** Where a single plant starts, if the file says. */
  public final double @Nullable [] initialState;

  private final int steps;
  private final int runs;
  private final long seed;
  private final double @Nullable [] initialInput;
  private final @Nullable ControllerSpec plant;
  private final @Nullable NetworkSpec network;
  private final List<Node> eventNodes = new ArrayList<>();
  private @Nullable Limits latestLimits;

  SimulationSpec(Node node, @Nullable ControllerSpec plant, @Nullable NetworkSpec network) {
    this.plant = plant;
    this.network = network;
    Fields fields =
        node.fields(
            "initialState",
            "initialInput",
            "trueDisturbance",
            "steps",
            "runs",
            "seed",
            "sampling",
            "events");
    if (plant == null) {
      fields.allowOnly(
          "is for a single plant. A subsystem has its own initialState",
          "steps",
          "runs",
          "seed",
          "sampling",
          "events");
    }
    steps = fields.optional("steps").map(value -> value.whole(1, Integer.MAX_VALUE)).orElse(100);
    runs = fields.optional("runs").map(value -> value.whole(1, Integer.MAX_VALUE)).orElse(1);
    seed = fields.optional("seed").map(Node::whole).orElse(1L);
    sampling =
        fields
            .optional("sampling")
            .map(value -> value.choice(Sampling.class))
            .orElse(Sampling.UNIFORM);
    initialState =
        fields
            .optional("initialState")
            .map(value -> MatrixReader.vector(value, plant(value).system.stateCount()))
            .orElse(null);
    initialInput =
        fields
            .optional("initialInput")
            .map(value -> MatrixReader.vector(value, plant(value).system.inputCount()))
            .orElse(null);
    fields.optional("trueDisturbance").ifPresent(value -> add(0, "trueDisturbance", value));
    fields.optional("events").ifPresent(this::readEvents);
  }

  // In order of time, because an event on the limits builds on those before it.
  private void readEvents(Node list) {
    List<Fields> items = new ArrayList<>();
    for (Node item : list.items()) {
      Fields fields =
          item.fields(
              "step",
              "disturbance",
              "trueDisturbance",
              "noise",
              "reference",
              "constraints",
              "plug",
              "unplug");
      if (fields.keys().equals(List.of("step"))) {
        throw item.error("has a step, but nothing that happens at it");
      }
      stepOf(fields);
      items.add(fields);
    }
    items.sort(Comparator.comparingInt(SimulationSpec::stepOf));
    for (Fields fields : items) {
      // What is not announced must come after what is, which would otherwise replace it.
      fields.keys().stream()
          .filter(key -> !key.equals("step"))
          .sorted(Comparator.comparing("trueDisturbance"::equals))
          .forEach(key -> add(stepOf(fields), key, fields.required(key)));
    }
  }

  private static int stepOf(Fields event) {
    return event.required("step").whole(0, Integer.MAX_VALUE);
  }

  private void add(int step, String key, Node value) {
    eventNodes.add(value);
    events.add(
        switch (key) {
          case "disturbance" ->
              Event.disturbance(step, SetReader.compact(value, plant(value).system.stateCount()));
          case "trueDisturbance" ->
              Event.trueDisturbance(
                  step, SetReader.compact(value, plant(value).system.stateCount()));
          case "noise" ->
              Event.noise(
                  step,
                  SetReader.compact(
                      value, needing(value, plant(value).measuredCount, "measurement")));
          case "reference" ->
              Event.reference(
                  step,
                  MatrixReader.vector(
                      value, needing(value, plant(value).trackedCount, "tracking")));
          case "constraints" -> {
            latestLimits =
                PlantReader.limits(
                    value,
                    plant(value).system,
                    latestLimits == null ? plant(value).limits : latestLimits);
            yield Event.limits(step, latestLimits);
          }
          case "plug" -> Event.plug(step, network(value).knownName(value));
          default -> Event.unplug(step, network(value).knownName(value));
        });
  }

  private static int needing(Node value, int count, String key) {
    if (count == 0) {
      throw value.error("needs the key '" + key + "' at the top of the file");
    }
    return count;
  }

  private ControllerSpec plant(Node value) {
    if (plant == null) {
      throw value.error("is for a single plant. The events of a network are plug and unplug");
    }
    return plant;
  }

  private NetworkSpec network(Node value) {
    if (network == null) {
      throw value.error("is for a network, but this file has a single plant");
    }
    return network;
  }

  /** Gives a simulation the settings of the file. */
  public Simulation applyTo(Simulation simulation) {
    simulation.steps(steps).runs(runs).seed(seed).sampling(sampling);
    if (initialState != null) {
      simulation.initialState(initialState);
    }
    if (initialInput != null) {
      simulation.initialInput(initialInput);
    }
    if (network != null) {
      network.initialStates.forEach(simulation::initialState);
    }
    for (int i = 0; i < events.size(); i++) {
      Event event = events.get(i);
      eventNodes.get(i).checked(() -> simulation.event(event));
    }
    return simulation;
  }
}
