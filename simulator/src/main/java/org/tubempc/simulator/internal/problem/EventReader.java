package org.tubempc.simulator.internal.problem;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.sets.Polyhedron;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.event.Change;
import org.tubempc.simulator.internal.event.PlantChange;
import org.tubempc.simulator.internal.event.PlugRequest;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.event.Signal;
import org.tubempc.simulator.internal.event.SubsystemSignal;
import org.tubempc.simulator.internal.matrix.MatrixReader;
import org.tubempc.simulator.internal.run.Scenario;

/** Reads the events of a file, and remembers the line of each. */
final class EventReader {
  private static final List<String> ADDRESS = List.of("step", "subsystem");

  private record Located(ScheduledChange event, Node node) {}

  private final Map<String, Function<Node, Change>> kinds = new LinkedHashMap<>();
  private final List<Located> events = new ArrayList<>();
  private final @Nullable ControllerSpec plant;
  private final @Nullable NetworkSpec network;

  /** The limits that earlier events have named, whose half-spaces a later schedule has. */
  private Limits namedSoFar = Limits.none();

  /** The plant that the last of the earlier events has announced. */
  private @Nullable SystemSpec announced;

  /** The subsystem that the event being read names. */
  private @Nullable String addressee;

  EventReader(@Nullable ControllerSpec plant, @Nullable NetworkSpec network) {
    this.plant = plant;
    this.network = network;
    kinds.put("disturbance", value -> disturbance(value, true));
    kinds.put("trueDisturbance", value -> disturbance(value, false));
    kinds.put("noise", this::noise);
    kinds.put("reference", value -> signal(value, EventReader::reference));
    kinds.put("preview", value -> signal(value, EventReader::preview));
    kinds.put("measured", value -> signal(value, EventReader::measured));
    kinds.put("forecast", value -> signal(value, EventReader::forecast));
    kinds.put("trueForecastError", value -> signal(value, EventReader::trueForecastError));
    kinds.put("prices", value -> signal(value, EventReader::prices));
    kinds.put("schedule", value -> signal(value, this::schedule));
    kinds.put("wanted", value -> signal(value, EventReader::wanted));
    kinds.put("cost", value -> PlantReader.weights(value, plant(value).system()));
    kinds.put("system", this::system);
    kinds.put("trueSystem", value -> signal(value, this::trueSystem));
    kinds.put("constraints", this::limits);
    kinds.put("refine", this::refinement);
    kinds.put("plug", value -> new PlugRequest(network(value).knownName(value), true));
    kinds.put("unplug", value -> new PlugRequest(network(value).knownName(value), false));
  }

  private Change disturbance(Node value, boolean announced) {
    return new PlantChange.NewDisturbance(
        SetReader.compact(value, plant(value).system().stateCount()), announced);
  }

  private Change system(Node value) {
    announced = lastSystem(plant(value)).successor(value);
    return new PlantChange.NewSystem(announced.system());
  }

  private Signal trueSystem(Node value, ControllerSpec spec) {
    return new Signal.TrueSystem(lastSystem(spec).oneModel(value));
  }

  private SystemSpec lastSystem(ControllerSpec spec) {
    return announced == null ? spec.model() : announced;
  }

  private Change noise(Node value) {
    int outputs = needing(value, plant(value).measuredCount(), "measurement");
    return new PlantChange.NewNoise(SetReader.compact(value, outputs));
  }

  private Change signal(Node value, BiFunction<Node, ControllerSpec, Signal> reader) {
    if (network == null) {
      return reader.apply(value, plant(value));
    }
    if (addressee == null) {
      throw value.error(
          "needs the key 'subsystem' beside it, with the name of the one that it is for");
    }
    return new SubsystemSignal(addressee, reader.apply(value, network.subsystem(addressee)));
  }

  private static Signal reference(Node value, ControllerSpec spec) {
    return new Signal.NewReference(
        MatrixReader.vector(value, needing(value, spec.trackedCount(), "tracking")));
  }

  private static Signal preview(Node value, ControllerSpec spec) {
    return new Signal.NewPreview(
        MatrixReader.matrix(
            value, MatrixReader.ANY, needing(value, spec.trackedCount(), "tracking")));
  }

  private static Signal measured(Node value, ControllerSpec spec) {
    return new Signal.NewMeasured(
        MatrixReader.vector(
            value, needing(value, spec.system().measuredCenter().length, "measuredDisturbance")));
  }

  private static Signal forecast(Node value, ControllerSpec spec) {
    return new Signal.NewForecast(WindowReader.forecast(value, spec.system()));
  }

  private static Signal trueForecastError(Node value, ControllerSpec spec) {
    return new Signal.TrueForecastError(
        SetReader.compact(value, WindowReader.forecastCount(value, spec.system())));
  }

  private static Signal wanted(Node value, ControllerSpec spec) {
    int inputs =
        needing(value, spec.isFiltering() ? spec.system().inputCount() : 0, "safetyFilter");
    return new Signal.NewWanted(value.isNull() ? null : MatrixReader.vector(value, inputs));
  }

  private static Signal prices(Node value, ControllerSpec spec) {
    return new Signal.NewPrices(WindowReader.prices(value, spec.system()));
  }

  private Signal schedule(Node value, ControllerSpec spec) {
    return new Signal.NewSchedule(
        WindowReader.schedule(value, spec.system(), replacing(spec.limits(), namedSoFar)));
  }

  private Change refinement(Node value) {
    plant(value);
    if (!value.flag()) {
      throw value.error("must be true");
    }
    return new PlantChange.Refinement();
  }

  private Change limits(Node value) {
    ControllerSpec spec = plant(value);
    Limits named = PlantReader.limits(value, spec.system(), spec.measuredOutput(), Limits.none());
    namedSoFar = replacing(namedSoFar, named);
    return new PlantChange.NewLimits(accepted -> replacing(accepted, named));
  }

  /** Returns the limits of a base, with each kind that an event names replaced. */
  private static Limits replacing(Limits base, Limits named) {
    Limits limits = named.soft().map(set -> base.withSoft(set, named.softWeight())).orElse(base);
    for (LimitKind kind : LimitKind.values()) {
      Polyhedron set = named.get(kind).orElse(null);
      limits = set == null ? limits : limits.with(kind, set);
    }
    return named.output().map(limits::withOutput).orElse(limits);
  }

  /** Reads a list in order of time. */
  void readAll(Node list) {
    String[] keys = Stream.concat(ADDRESS.stream(), kinds.keySet().stream()).toArray(String[]::new);
    List<Fields> items = new ArrayList<>();
    for (Node item : list.items()) {
      Fields fields = item.fieldsKeepingNull("wanted", keys);
      if (ADDRESS.containsAll(fields.keys())) {
        throw item.error("has a step, but nothing that happens at it");
      }
      stepOf(fields);
      items.add(fields);
    }
    items.sort(Comparator.comparingInt(EventReader::stepOf));
    for (Fields fields : items) {
      addressee =
          fields.optional("subsystem").map(name -> network(name).knownName(name)).orElse(null);
      // What is announced comes first: it would replace what is not, and is what refine is for.
      fields.keys().stream()
          .filter(key -> !ADDRESS.contains(key))
          .sorted(Comparator.comparing(Set.of("trueDisturbance", "trueSystem", "refine")::contains))
          .forEach(key -> read(stepOf(fields), key, fields.required(key)));
    }
  }

  private static int stepOf(Fields event) {
    return event.required("step").whole(0, Integer.MAX_VALUE);
  }

  /** Reads the value of one kind of event. */
  void read(int step, String key, Node value) {
    Change change = Objects.requireNonNull(kinds.get(key)).apply(value);
    events.add(new Located(new ScheduledChange(step, change), value));
  }

  /** Schedules the events, and reports one that does not fit at its line. */
  void applyTo(Scenario scenario) {
    events.forEach(each -> each.node().checked(() -> scenario.event(each.event())));
  }

  private static int needing(Node value, int count, String key) {
    if (count == 0) {
      throw value.error("needs the key '" + key + "' at the top of the file, or of its subsystem");
    }
    return count;
  }

  private ControllerSpec plant(Node value) {
    if (plant == null) {
      throw value.error(
          "is for a single plant. The events of a network are plug, unplug, reference, preview, measured, forecast, trueForecastError, trueSystem, prices, schedule and wanted");
    }
    return plant;
  }

  private NetworkSpec network(Node value) {
    if (network == null) {
      throw value.error("is for a network, but this file has a single plant");
    }
    return network;
  }
}
