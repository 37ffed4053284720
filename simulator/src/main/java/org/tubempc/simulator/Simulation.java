package org.tubempc.simulator;

import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.run.Scenario;
import org.tubempc.simulator.internal.run.ScenarioResult;

/**
 * The settings of many closed-loop runs. Each run has its own generator, so one seed gives one
 * result on any number of threads, and memory does not grow with the runs.
 */
public final class Simulation {
  private final Scenario scenario;

  /** So that an outcome holds the very event that was scheduled. */
  private final IdentityHashMap<ScheduledChange, Event> events = new IdentityHashMap<>();

  Simulation(Scenario scenario) {
    this.scenario = scenario;
    scenario.events().forEach(scheduled -> events.put(scheduled, new Event(scheduled)));
  }

  /** Starts a simulation of one plant. */
  public static Simulation of(TubeDesign design) {
    return new Simulation(new Scenario(Objects.requireNonNull(design, "design")));
  }

  /** Starts a simulation of the true coupled plant of a network. */
  public static Simulation of(NetworkDesign network) {
    return new Simulation(new Scenario(Objects.requireNonNull(network, "network")));
  }

  /**
   * Sets where every run starts, by default at the operating point. Under output feedback this is
   * the first estimate, and the true state is off by a draw from the initial error set.
   */
  public Simulation initialState(double... state) {
    scenario.initialState(state);
    return this;
  }

  /** Sets where a subsystem starts, by default at the operating point. */
  public Simulation initialState(String subsystem, double... state) {
    scenario.initialState(subsystem, state);
    return this;
  }

  /**
   * Sets the input before the first step, from which rate limits count. With an input delay it is
   * also each of those on their way. The default is the operating point's.
   */
  public Simulation initialInput(double... input) {
    scenario.initialInput(input);
    return this;
  }

  /** Sets the same for a subsystem. */
  public Simulation initialInput(String subsystem, double... input) {
    scenario.initialInput(subsystem, input);
    return this;
  }

  /**
   * Lets the runs go ahead from a start without a plan, which is otherwise refused. They then show
   * how the controller recovers, and count those steps as not guaranteed.
   */
  public Simulation startAnywhere() {
    scenario.startAnywhere();
    return this;
  }

  /** Sets the steps in each run. The default is 100. */
  public Simulation steps(int count) {
    scenario.steps(count);
    return this;
  }

  /** Returns the steps in each run. */
  public int steps() {
    return scenario.steps();
  }

  /** Sets the number of runs. The default is 1. */
  public Simulation runs(int count) {
    scenario.runs(count);
    return this;
  }

  /** Returns the number of runs. */
  public int runs() {
    return scenario.runs();
  }

  /** Sets the seed. The default is 1. */
  public Simulation seed(long value) {
    scenario.seed(value);
    return this;
  }

  /** Sets the most threads to use. The default is one for each core. */
  public Simulation threads(int count) {
    scenario.threads(count);
    return this;
  }

  /** Sets how points are drawn. The default is {@link Sampling#UNIFORM}. */
  public Simulation sampling(SamplerFactory factory) {
    scenario.sampling(SamplingAdapter.of(Objects.requireNonNull(factory, "factory")));
    return this;
  }

  /**
   * Replaces the linear model as the true plant, and with it any set of models and any {@link
   * Event#trueSystem}. Each thread asks the supplier for its own.
   */
  public Simulation plant(Supplier<? extends Plant> supplier) {
    Objects.requireNonNull(supplier, "supplier");
    scenario.dynamics(() -> supplier.get()::step);
    return this;
  }

  /**
   * Lets a controller of your own steer through the design's safety filter, in place of any {@link
   * Event#wanted}. Each thread asks the supplier for its own.
   */
  public Simulation pilot(Supplier<? extends Pilot> supplier) {
    Objects.requireNonNull(supplier, "supplier");
    scenario.pilot(() -> supplier.get()::wanted);
    return this;
  }

  /** Schedules an event. Those of one step happen in the order in which they were added. */
  public Simulation event(Event event) {
    scenario.event(event.scheduled());
    events.put(event.scheduled(), event);
    return this;
  }

  /**
   * Adds a listener that sees every step in order. The runs then take turns on the calling thread.
   */
  public Simulation listener(StepListener listener) {
    Objects.requireNonNull(listener, "listener");
    scenario.inOrder().listenerPerThread(() -> StepAdapter.calling(listener));
    return this;
  }

  /** Adds a listener for each thread. Each sees whole runs, and together they see all. */
  public Simulation listenerPerThread(Supplier<? extends StepListener> supplier) {
    Objects.requireNonNull(supplier, "supplier");
    scenario.listenerPerThread(() -> StepAdapter.calling(supplier.get()));
    return this;
  }

  /**
   * Reports how many runs have just been completed. It may be called from several threads at once.
   */
  public Simulation progress(LongConsumer completed) {
    scenario.progress(Objects.requireNonNull(completed, "completed"));
    return this;
  }

  /**
   * Runs the simulation.
   *
   * @throws NoSolutionException naming the limit in the way, if no plan exists from the start
   */
  public SimulationResult run() {
    ScenarioResult result = scenario.run();
    return new SimulationResult(
        result,
        result.events().stream()
            .map(
                outcome ->
                    new EventOutcome(Objects.requireNonNull(events.get(outcome.event())), outcome))
            .toList());
  }
}
