package org.tubempc.simulator;

import java.util.List;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.simulator.internal.run.Count;
import org.tubempc.simulator.internal.run.ScenarioResult;

/** Counts over all runs, in which a step of a network counts once for each subsystem. Immutable. */
public final class SimulationResult {
  private final ScenarioResult result;
  private final List<EventOutcome> events;

  SimulationResult(ScenarioResult result, List<EventOutcome> events) {
    this.result = result;
    this.events = List.copyOf(events);
  }

  /** Returns the number of runs. */
  public int runs() {
    return result.runs();
  }

  /** Returns the number of steps in each. */
  public int steps() {
    return result.steps();
  }

  /** Returns the steps at which the true plant broke a limit by more than 1e-8 of its size. */
  public long violations() {
    return result.count(Count.VIOLATIONS);
  }

  /** Returns the steps after which the true state was beyond a soft limit, by the same measure. */
  public long softViolations() {
    return result.count(Count.SOFT_VIOLATIONS);
  }

  /** Returns the steps after which the true error was outside the tube around the plan. */
  public long tubeExits() {
    return result.count(Count.TUBE_EXITS);
  }

  /** Returns the steps for which the controller gave no guarantee. */
  public long unguaranteedSteps() {
    return result.count(Count.UNGUARANTEED_STEPS);
  }

  /** Returns the steps at which the controller noticed that W had been exceeded. */
  public long exceededSteps() {
    return result.count(Count.EXCEEDED_STEPS);
  }

  /** Returns the steps with the status {@link ControlStatus#FALLBACK}. */
  public long fallbackSteps() {
    return result.count(Count.FALLBACK_STEPS);
  }

  /** Returns the steps with the status {@link ControlStatus#RECOVERING}. */
  public long recoveringSteps() {
    return result.count(Count.RECOVERING_STEPS);
  }

  /** Returns the steps at which a safety filter returned another input than the wanted one. */
  public long filteredSteps() {
    return result.count(Count.FILTERED_STEPS);
  }

  /**
   * Returns the runs that were stopped because a state passed 1e50. Their remaining steps are
   * violations.
   */
  public long divergedRuns() {
    return result.count(Count.DIVERGED_RUNS);
  }

  /**
   * Returns whether no limit was broken, the tube was never left, and every step was guaranteed.
   */
  public boolean keptGuarantee() {
    return result.keptGuarantee();
  }

  /**
   * Returns the mean over runs of the sum of x'Qx + u'Ru, both taken from the target steady state,
   * and of any cost of the input's rate.
   */
  public double meanCost() {
    return result.meanCost();
  }

  /**
   * Returns the mean over runs of the sum of each returned input times its {@linkplain Event#prices
   * price}. It is 0 without prices, and is no part of {@link #meanCost}.
   */
  public double meanBill() {
    return result.meanBill();
  }

  /** Returns what became of the events in the first run. */
  public List<EventOutcome> events() {
    return events;
  }

  /** Returns the times of the controller's steps. */
  public Timing stepTiming() {
    return new Timing(result.stepTimes());
  }

  /** Returns the times of the events that changed a design. */
  public Timing updateTiming() {
    return new Timing(result.updateTimes());
  }

  /** Returns how long all runs took. */
  public double seconds() {
    return result.seconds();
  }
}
