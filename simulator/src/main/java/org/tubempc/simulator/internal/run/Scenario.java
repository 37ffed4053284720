package org.tubempc.simulator.internal.run;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.simulator.internal.event.PlantChange;
import org.tubempc.simulator.internal.event.PlugRequest;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.event.Signal;
import org.tubempc.simulator.internal.event.SubsystemSignal;
import org.tubempc.simulator.internal.sampling.BuiltInSampling;
import org.tubempc.simulator.internal.sampling.RandomPoints;
import org.tubempc.simulator.internal.sampling.SamplingRule;

/** The checked settings of many closed-loop runs, whether they come from Java, a file or flags. */
public final class Scenario {
  private final @Nullable TubeDesign design;
  private final @Nullable NetworkDesign network;
  private final Map<String, double[]> initialStates = new HashMap<>();
  private final List<ScheduledChange> events = new ArrayList<>();
  private final List<Supplier<LoopListener>> listeners = new ArrayList<>();
  private final Map<String, double[]> initialInputs = new HashMap<>();
  private @Nullable Supplier<Dynamics> dynamics;
  private @Nullable Supplier<Policy> pilot;
  private SamplingRule sampling = BuiltInSampling.UNIFORM;
  private LongConsumer progress = done -> {};
  private int steps = 100;
  private int runs = 1;
  private long seed = 1;
  private int threads = Runtime.getRuntime().availableProcessors();
  private long firstNewLimits = Long.MAX_VALUE;
  private boolean ordered;
  private boolean startsAnywhere;

  /** Starts with the defaults for one plant. */
  public Scenario(TubeDesign design) {
    this.design = design;
    network = null;
  }

  /** Starts with the defaults for a network. */
  public Scenario(NetworkDesign network) {
    this.network = network;
    design = null;
  }

  /** Sets where a single plant starts. */
  public Scenario initialState(double[] state) {
    Checks.finite("initialState", state, single("initialState").system().stateCount());
    initialStates.put("", state.clone());
    return this;
  }

  /** Sets where a subsystem starts. */
  public Scenario initialState(String subsystem, double[] state) {
    Checks.finite(
        "initialState", state, network("initialState").design(subsystem).system().stateCount());
    initialStates.put(subsystem, state.clone());
    return this;
  }

  /** Sets the input before the first step. */
  public Scenario initialInput(double[] input) {
    Checks.finite("initialInput", input, single("initialInput").system().inputCount());
    initialInputs.put("", input.clone());
    return this;
  }

  /** Sets the same for a subsystem. */
  public Scenario initialInput(String subsystem, double[] input) {
    Checks.finite(
        "initialInput", input, network("initialInput").design(subsystem).system().inputCount());
    initialInputs.put(subsystem, input.clone());
    return this;
  }

  /** Lets a run go ahead from a start without a plan. */
  public Scenario startAnywhere() {
    startsAnywhere = true;
    return this;
  }

  boolean startsAnywhere() {
    return startsAnywhere;
  }

  /** Sets the steps in each run. */
  public Scenario steps(int count) {
    steps = Checks.inRange("steps", count, 1, Integer.MAX_VALUE);
    return this;
  }

  /** Returns the steps in each run. */
  public int steps() {
    return steps;
  }

  /** Sets the number of runs. */
  public Scenario runs(int count) {
    runs = Checks.inRange("runs", count, 1, Integer.MAX_VALUE);
    return this;
  }

  /** Returns the number of runs. */
  public int runs() {
    return runs;
  }

  /** Sets the seed. */
  public Scenario seed(long value) {
    seed = value;
    return this;
  }

  long seed() {
    return seed;
  }

  /** Sets the most threads to use. */
  public Scenario threads(int count) {
    threads = Checks.inRange("threads", count, 1, 1024);
    return this;
  }

  /** Sets how points are drawn. */
  public Scenario sampling(SamplingRule rule) {
    sampling = rule;
    return this;
  }

  /** Replaces the model as the true plant. Each thread asks the supplier for its own. */
  public Scenario dynamics(Supplier<Dynamics> supplier) {
    single("plant");
    dynamics = supplier;
    return this;
  }

  /** Takes every wanted input from a function, in place of events. Each thread asks for its own. */
  public Scenario pilot(Supplier<Policy> supplier) {
    if (single("pilot").safetyFilterWeight().isEmpty()) {
      throw new InvalidInputException("pilot", "needs a design with safetyFilter");
    }
    pilot = supplier;
    return this;
  }

  /** Schedules an event, after those of its step that were added before. */
  public Scenario event(ScheduledChange event) {
    if (event.change() instanceof PlantChange change) {
      TubeDesign first = single("event");
      // A schedule narrows the limits of its own step, so after new limits only the run can check
      // it.
      if (!(change instanceof Signal.NewSchedule) || event.step() < firstNewLimits) {
        change.check(first);
      }
      if (change instanceof PlantChange.NewLimits) {
        firstNewLimits = Math.min(firstNewLimits, event.step());
      }
    } else if (event.change() instanceof PlugRequest request) {
      request.check(network("event"));
    } else if (event.change() instanceof SubsystemSignal addressed) {
      addressed.signal().check(network("event").design(addressed.name()));
    }
    events.add(event);
    return this;
  }

  /** Returns whether an event puts prices on the inputs. */
  public boolean hasPrices() {
    return events.stream().anyMatch(event -> event.change().hasPrices());
  }

  /** Returns the events in the order in which they were added, less those that a pilot replaces. */
  public List<ScheduledChange> events() {
    return events.stream()
        .filter(event -> pilot == null || !(event.change() instanceof Signal.NewWanted))
        .toList();
  }

  /**
   * Makes the runs take turns on the calling thread, so that a listener sees every step in order.
   */
  public Scenario inOrder() {
    ordered = true;
    return this;
  }

  /** Adds a listener for each thread. */
  public Scenario listenerPerThread(Supplier<LoopListener> supplier) {
    listeners.add(supplier);
    return this;
  }

  /** Sets who is told of completed runs, from any thread. */
  public Scenario progress(LongConsumer completed) {
    progress = completed;
    return this;
  }

  /** Does all the runs. */
  public ScenarioResult run() {
    long start = System.nanoTime();
    RunTotals totals = new Runner(this, 0).run(ordered ? 1 : threads);
    return new ScenarioResult(runs, steps, totals, (System.nanoTime() - start) / 1e9);
  }

  /** Does one of the runs again, for one listener alone. It goes exactly as it did before. */
  public ScenarioResult repeat(int run, LoopListener listener) {
    return new ScenarioResult(1, steps, new Runner(this, run).repeat(listener), Double.NaN);
  }

  RandomPoints newRandomPoints() {
    return new RandomPoints(sampling);
  }

  SimulatedSystem newSystem(RandomPoints points) {
    return design != null
        ? new SimulatedPlant(this, design, points)
        : new SimulatedNetwork(this, network("network"), points);
  }

  LoopListener[] newListeners() {
    return listeners.stream().map(Supplier::get).toArray(LoopListener[]::new);
  }

  @Nullable Dynamics newDynamics() {
    return dynamics == null ? null : dynamics.get();
  }

  @Nullable Policy newPilot() {
    return pilot == null ? null : pilot.get();
  }

  double[] initialStateOf(String subsystem, LinearSystem model) {
    double[] state = initialStates.get(subsystem);
    return state == null ? model.operatingState() : state.clone();
  }

  double[] initialInputOf(String subsystem, LinearSystem model) {
    double[] input = initialInputs.get(subsystem);
    return input == null ? model.operatingInput() : input.clone();
  }

  void reportProgress(long completed) {
    progress.accept(completed);
  }

  private TubeDesign single(String subject) {
    if (design == null) {
      throw new InvalidInputException(subject, "this is for a single plant, not for a network");
    }
    return design;
  }

  private NetworkDesign network(String subject) {
    if (network == null) {
      throw new InvalidInputException(subject, "this is for a network, not for a single plant");
    }
    return network;
  }
}
