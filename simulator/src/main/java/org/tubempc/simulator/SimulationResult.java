package org.tubempc.simulator;

import java.util.List;
import org.tubempc.mpc.ControlStatus;

/** Counts over all runs, in which a step of a network counts once for each subsystem. Immutable. */
public final class SimulationResult {
  private final int runs;
  private final int steps;
  private final Tally tally;
  private final double seconds;

  SimulationResult(int runs, int steps, Tally tally, double seconds) {
    this.runs = runs;
    this.steps = steps;
    this.tally = tally;
    this.seconds = seconds;
  }

  /** Returns the number of runs. */
  public int runs() {
    return runs;
  }

  /** Returns the number of steps in each. */
  public int steps() {
    return steps;
  }

  /** Returns the steps at which the true plant broke a limit by more than 1e-8 of its size. */
  public long violations() {
    return tally.violations;
  }

  /** Returns the steps after which the true error was outside the tube around the plan. */
  public long tubeExits() {
    return tally.tubeExits;
  }

  /** Returns the steps for which the controller gave no guarantee. */
  public long unguaranteedSteps() {
    return tally.unguaranteed;
  }

  /** Returns the steps at which the controller noticed that W had been exceeded. */
  public long exceededSteps() {
    return tally.exceeded;
  }

  /** Returns the steps with the status {@link ControlStatus#FALLBACK}. */
  public long fallbackSteps() {
    return tally.fallbacks;
  }

  /** Returns the steps with the status {@link ControlStatus#RECOVERING}. */
  public long recoveringSteps() {
    return tally.recovering;
  }

  /**
   * Returns the runs that were stopped because a state passed 1e50. Their remaining steps are
   * violations.
   */
  public long divergedRuns() {
    return tally.diverged;
  }

  /**
   * Returns whether no limit was broken, the tube was never left, and every step was guaranteed.
   */
  public boolean keptGuarantee() {
    return violations() == 0 && tubeExits() == 0 && unguaranteedSteps() == 0;
  }

  /**
   * Returns the mean over runs of the sum of x'Qx + u'Ru, both taken from the target steady state.
   */
  public double meanCost() {
    return tally.cost.doubleValue() / runs;
  }

  /** Returns what became of the events in the first run. */
  public List<EventOutcome> events() {
    return List.copyOf(tally.firstRunEvents);
  }

  /** Returns the times of the controller's steps. */
  public Timing stepTiming() {
    return new Timing(tally.stepNanos);
  }

  /** Returns the times of the events that changed a design. */
  public Timing updateTiming() {
    return new Timing(tally.updateNanos);
  }

  /** Returns how long all runs took. */
  public double seconds() {
    return seconds;
  }
}
