package org.tubempc.simulator;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Schedule;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.event.Change;
import org.tubempc.simulator.internal.event.PlantChange;
import org.tubempc.simulator.internal.event.PlugRequest;
import org.tubempc.simulator.internal.event.ScheduleTables;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.event.Signal;
import org.tubempc.simulator.internal.event.SubsystemSignal;

/** A change that takes effect before the input of its step is computed. Immutable. */
public final class Event {
  private final ScheduledChange scheduled;

  Event(ScheduledChange scheduled) {
    this.scheduled = scheduled;
  }

  private static Event at(int step, Change change) {
    return new Event(
        new ScheduledChange(Checks.inRange("step", step, 0, Integer.MAX_VALUE), change));
  }

  /** The disturbance is drawn from another set, which is announced to the controller. */
  public static Event disturbance(int step, ConvexSet set) {
    return at(step, new PlantChange.NewDisturbance(Objects.requireNonNull(set), true));
  }

  /** The disturbance is drawn from another set, and the controller is not told. */
  public static Event trueDisturbance(int step, ConvexSet set) {
    return at(step, new PlantChange.NewDisturbance(Objects.requireNonNull(set), false));
  }

  /** The measurement noise is drawn from another set, which is announced to the controller. */
  public static Event noise(int step, ConvexSet set) {
    return at(step, new PlantChange.NewNoise(Objects.requireNonNull(set)));
  }

  /** The reference changes. */
  public static Event reference(int step, double... reference) {
    return at(step, new Signal.NewReference(Checks.vector("reference", reference)));
  }

  /** The {@linkplain org.tubempc.mpc.TubeMpc#setPreview references of the next steps} are set. */
  public static Event preview(int step, double[][] references) {
    return at(step, new Signal.NewPreview(Checks.matrix("preview", references)));
  }

  /** The measured disturbance changes, for the plant and for the controller. */
  public static Event measured(int step, double... measured) {
    return at(step, new Signal.NewMeasured(Checks.vector("measured", measured)));
  }

  /**
   * The {@linkplain org.tubempc.mpc.Controller#setForecast forecast} is replaced. The plant's d is
   * the forecast's row plus a point drawn from the set of its error.
   */
  public static Event forecast(int step, double[][] rows) {
    return at(step, new Signal.NewForecast(Checks.matrix("forecast", rows)));
  }

  /** The forecast's error is drawn from another set, and the controller is not told. */
  public static Event trueForecastError(int step, ConvexSet set) {
    return at(step, new Signal.TrueForecastError(Objects.requireNonNull(set)));
  }

  /** The {@linkplain org.tubempc.mpc.Controller#setPrices prices} of the inputs are replaced. */
  public static Event prices(int step, double[][] rows) {
    return at(step, new Signal.NewPrices(Checks.matrix("prices", rows)));
  }

  /**
   * The {@linkplain org.tubempc.mpc.Controller#setSchedule schedule} is replaced by a copy of this
   * one. Each step is judged by its scheduled limits.
   */
  public static Event schedule(int step, Schedule schedule) {
    return at(step, new Signal.NewSchedule(ScheduleTables.of(schedule)));
  }

  /**
   * A safety filter is to {@linkplain org.tubempc.mpc.Controller#setWanted let this input through},
   * until the next such event. Null hands control back to the MPC.
   */
  public static Event wanted(int step, double @Nullable [] input) {
    return at(step, new Signal.NewWanted(input == null ? null : Checks.vector("wanted", input)));
  }

  /** The controller gets new weights. Once it accepts them, the run's cost is summed by them. */
  public static Event cost(int step, double[][] q, double[][] r) {
    return at(step, new PlantChange.NewCost(Checks.matrix("Q", q), Checks.matrix("R", r)));
  }

  /**
   * The controller is told of a new model, or a new set of them. The plant follows it too, unless
   * it is your own or a {@link #trueSystem}.
   */
  public static Event system(int step, LinearSystem system) {
    return at(step, new PlantChange.NewSystem(Objects.requireNonNull(system)));
  }

  /**
   * The plant follows this one model from now on, and the controller is not told. Otherwise each
   * step draws a mixture of any {@linkplain LinearSystem#withModels extreme models}. Like those, a
   * model that was given no offset, operating point or E has the announced plant's.
   */
  public static Event trueSystem(int step, LinearSystem model) {
    return at(step, new Signal.TrueSystem(Objects.requireNonNull(model)));
  }

  /** All limits are replaced. Violations count against them from when they take over. */
  public static Event limits(int step, Limits limits) {
    Objects.requireNonNull(limits);
    return at(step, new PlantChange.NewLimits(accepted -> limits));
  }

  /** The controller {@linkplain org.tubempc.mpc.TubeMpc#refine refines} its tube. */
  public static Event refine(int step) {
    return at(step, new PlantChange.Refinement());
  }

  /** A subsystem asks to join its network. */
  public static Event plug(int step, String subsystem) {
    return at(step, new PlugRequest(Objects.requireNonNull(subsystem), true));
  }

  /** A subsystem asks to leave its network. */
  public static Event unplug(int step, String subsystem) {
    return at(step, new PlugRequest(Objects.requireNonNull(subsystem), false));
  }

  /**
   * Returns this event as one for a subsystem of a network. That is possible for a reference, a
   * preview, a measured disturbance, a forecast, its true error, prices, a schedule, a wanted input
   * and a true system.
   */
  public Event forSubsystem(String name) {
    if (!(scheduled.change() instanceof Signal signal)) {
      throw new InvalidInputException("event", "'" + this + "' cannot be for a subsystem");
    }
    return at(step(), new SubsystemSignal(Objects.requireNonNull(name), signal));
  }

  /** Returns the step, counted from 0. */
  public int step() {
    return scheduled.step();
  }

  /** Returns the set of an event that changes a disturbance or the noise. */
  public Optional<ConvexSet> set() {
    return scheduled.change().drawnSet();
  }

  /** Returns the subsystem that the event is for, if any. */
  public Optional<String> subsystem() {
    return scheduled.change().subsystem();
  }

  ScheduledChange scheduled() {
    return scheduled;
  }

  /** Returns the change in a few words. */
  @Override
  public String toString() {
    return scheduled.change().description();
  }
}
