package org.tubempc.simulator.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.tubempc.simulator.internal.event.ChangeOutcome;

/** What came of all runs of a scenario. Immutable. */
public final class ScenarioResult {
  private static final int MOST_WINDOWS = 12;

  private final int runs;
  private final int steps;
  private final RunTotals totals;
  private final double seconds;

  ScenarioResult(int runs, int steps, RunTotals totals, double seconds) {
    this.runs = runs;
    this.steps = steps;
    this.totals = totals;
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

  /** Returns one of the counts, over all runs and subsystems. */
  public long count(Count kind) {
    return totals.count(kind);
  }

  /**
   * Returns whether no limit was broken, the tube was never left, and every step was guaranteed.
   */
  public boolean keptGuarantee() {
    return count(Count.VIOLATIONS) == 0
        && count(Count.TUBE_EXITS) == 0
        && count(Count.UNGUARANTEED_STEPS) == 0;
  }

  /** Returns the mean cost of a run. */
  public double meanCost() {
    return totals.cost() / runs;
  }

  /** Returns the mean over runs of the sum of the prices times the inputs. */
  public double meanBill() {
    return totals.bill() / runs;
  }

  /**
   * Returns the events that a person is shown: of many forecasts, prices and schedules, the first.
   */
  public List<ChangeOutcome> shownEvents() {
    List<ChangeOutcome> shown = new ArrayList<>();
    int windows = 0;
    for (ChangeOutcome outcome : events()) {
      if (!outcome.event().change().isWindow()
          || !outcome.reason().isEmpty()
          || ++windows <= MOST_WINDOWS) {
        shown.add(outcome);
      }
    }
    return shown;
  }

  /** Returns what became of the events in the first run. */
  public List<ChangeOutcome> events() {
    return totals.events();
  }

  /** Returns the first step, if any, whose reference was out of reach. */
  public Optional<Shortfall> firstShortfall() {
    return totals.firstShortfall();
  }

  /** Returns the first step of a count whose reason is known. */
  public Optional<Incident> first(Count kind) {
    return totals.first(kind);
  }

  /** Returns the times of the controller's steps. */
  public Durations stepTimes() {
    return totals.stepTimes();
  }

  /** Returns the times of the events that changed a design. */
  public Durations updateTimes() {
    return totals.updateTimes();
  }

  /** Returns how long all runs took. */
  public double seconds() {
    return seconds;
  }
}
