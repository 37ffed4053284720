package org.tubempc.simulator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.sets.Supports;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.sets.ConvexSet;

/**
 * The settings of many closed-loop runs. Each run has its own generator, so one seed gives one
 * result on any number of threads, and memory does not grow with the runs.
 */
public final class Simulation {
  private final @Nullable TubeDesign design;
  private final @Nullable NetworkDesign network;

  final Map<String, double[]> initialStates = new HashMap<>();
  final List<Event> events = new ArrayList<>();
  final List<Supplier<? extends StepListener>> listeners = new ArrayList<>();
  double @Nullable [] initialInput;
  @Nullable Supplier<? extends Plant> plant;
  SamplerFactory sampling = Sampling.UNIFORM;
  LongConsumer progress = done -> {};
  int steps = 100;
  int runs = 1;
  long seed = 1;
  private int threads = Runtime.getRuntime().availableProcessors();
  private boolean ordered;

  private Simulation(@Nullable TubeDesign design, @Nullable NetworkDesign network) {
    this.design = design;
    this.network = network;
  }

  /** Starts a simulation of one plant. */
  public static Simulation of(TubeDesign design) {
    return new Simulation(Objects.requireNonNull(design, "design"), null);
  }

  /** Starts a simulation of the true coupled plant of a network. */
  public static Simulation of(NetworkDesign network) {
    return new Simulation(null, Objects.requireNonNull(network, "network"));
  }

  /**
   * Sets where every run starts, by default at the origin. Under output feedback this is the first
   * estimate, and the true state is off by a draw from the initial error set.
   */
  public Simulation initialState(double... state) {
    Checks.finite("initialState", state, single("initialState").system().stateCount());
    initialStates.put("", state.clone());
    return this;
  }

  /** Sets where a subsystem starts, by default at the origin. */
  public Simulation initialState(String subsystem, double... state) {
    Checks.finite(
        "initialState", state, network("initialState").design(subsystem).system().stateCount());
    initialStates.put(subsystem, state.clone());
    return this;
  }

  /** Sets the input before the first step, from which rate limits count. The default is zero. */
  public Simulation initialInput(double... input) {
    Checks.finite("initialInput", input, single("initialInput").system().inputCount());
    initialInput = input.clone();
    return this;
  }

  /** Sets the steps in each run. The default is 100. */
  public Simulation steps(int count) {
    steps = Checks.inRange("steps", count, 1, Integer.MAX_VALUE);
    return this;
  }

  /** Returns the steps in each run. */
  public int steps() {
    return steps;
  }

  /** Sets the number of runs. The default is 1. */
  public Simulation runs(int count) {
    runs = Checks.inRange("runs", count, 1, Integer.MAX_VALUE);
    return this;
  }

  /** Returns the number of runs. */
  public int runs() {
    return runs;
  }

  /** Sets the seed. The default is 1. */
  public Simulation seed(long value) {
    seed = value;
    return this;
  }

  /** Sets the most threads to use. The default is one for each core. */
  public Simulation threads(int count) {
    threads = Checks.inRange("threads", count, 1, 1024);
    return this;
  }

  /** Sets how points are drawn. The default is {@link Sampling#UNIFORM}. */
  public Simulation sampling(SamplerFactory factory) {
    sampling = Objects.requireNonNull(factory, "factory");
    return this;
  }

  /** Replaces the linear model as the true plant. Each thread asks the supplier for its own. */
  public Simulation plant(Supplier<? extends Plant> supplier) {
    single("plant");
    plant = Objects.requireNonNull(supplier, "supplier");
    return this;
  }

  /** Schedules an event. Those of one step happen in the order in which they were added. */
  public Simulation event(Event event) {
    switch (event.kind) {
      case PLUG, UNPLUG -> network("event").design(event.value(String.class));
      case DISTURBANCE, TRUE_DISTURBANCE ->
          Supports.requireCompact(
              "disturbance", event.value(ConvexSet.class), single("event").system().stateCount());
      case NOISE ->
          Supports.requireCompact(
              "noise",
              event.value(ConvexSet.class),
              outputs("noise", single("event").measuredOutput(), "a measurement"));
      case REFERENCE ->
          Checks.finite(
              "reference",
              event.value(double[].class),
              outputs("reference", single("event").trackedOutput(), "tracking"));
      case LIMITS -> single("event").toBuilder().limits(event.value(Limits.class));
    }
    events.add(event);
    return this;
  }

  private static int outputs(String subject, Optional<double[][]> c, String feature) {
    return c.orElseThrow(
            () -> new InvalidInputException(subject, "needs a controller with " + feature))
        .length;
  }

  /**
   * Adds a listener that sees every step in order. The runs then take turns on the calling thread.
   */
  public Simulation listener(StepListener listener) {
    Objects.requireNonNull(listener, "listener");
    ordered = true;
    return listenerPerThread(() -> listener);
  }

  /** Adds a listener for each thread. Each sees whole runs, and together they see all. */
  public Simulation listenerPerThread(Supplier<? extends StepListener> supplier) {
    listeners.add(Objects.requireNonNull(supplier, "supplier"));
    return this;
  }

  /**
   * Reports how many runs have just been completed. It may be called from several threads at once.
   */
  public Simulation progress(LongConsumer completed) {
    progress = Objects.requireNonNull(completed, "completed");
    return this;
  }

  /**
   * Runs the simulation.
   *
   * @throws NoSolutionException naming the limit in the way, if no plan exists from the start
   */
  public SimulationResult run() {
    long start = System.nanoTime();
    Tally tally = new Runner(this, this::newWorld).run(ordered ? 1 : threads);
    return new SimulationResult(runs, steps, tally, (System.nanoTime() - start) / 1e9);
  }

  private World newWorld(Draws draws) {
    return design != null
        ? new SingleWorld(this, design, draws)
        : new NetworkWorld(this, network("network"), draws);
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
