package org.tubempc.mpc.internal.terms;

import org.tubempc.InvalidInputException;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Plant;

/**
 * What the controller knows of the next steps: a forecast of d, a schedule of bounds, and prices.
 * All of it is in the user's units, so that it outlives a design. Only the control thread uses it.
 */
public final class LookAhead {

  final RowWindow prices = new RowWindow();

  /** Grows whenever a schedule is given. */
  long scheduleVersion;

  private final int delay;
  private final double[][] noForecast;

  /** Each has a twin, which takes a new table until that has been checked and compared. */
  private RowWindow forecast = new RowWindow();

  private RowWindow nextForecast = new RowWindow();
  private ScheduleTables schedule = new ScheduleTables();
  private ScheduleTables nextSchedule = new ScheduleTables();

  /** Starts with no schedule, no prices, and a forecast of zero if the plant has one. */
  public LookAhead(Plant plant) {
    delay = plant.delay();
    noForecast = new double[plant.hasForecast() ? 1 : 0][plant.measuredCenter().length];
    forecast.set(noForecast);
  }

  /** Goes back to that. */
  public void restart() {
    forecast.set(noForecast);
    prices.clear();
    schedule.clear();
    scheduleVersion++;
  }

  /** Takes a forecast. Returns whether it is the old one for as long as inputs are on their way. */
  public boolean setForecast(double[][] rows) {
    RowWindow old = forecast;
    forecast = nextForecast;
    nextForecast = old;
    forecast.set(rows);
    return forecast.startsLike(old, delay);
  }

  /**
   * Takes a schedule.
   *
   * @throws InvalidInputException if it does not suit the limits, and then nothing has changed
   */
  public void setSchedule(double[][][] tables, ScheduledLimits reader, LimitTable limits) {
    ScheduleTables next = nextSchedule;
    next.set(tables);
    reader.check(next, limits);
    nextSchedule = schedule;
    schedule = next;
    scheduleVersion++;
  }

  /** Returns whether the schedule just taken asks more of a state that no new input can affect. */
  public boolean narrowsDuringDelay(ScheduledLimits reader, LimitTable limits) {
    for (int i = 0; i < limits.hardCount(); i++) {
      for (int step = 1; step < delay && limits.get(i).isOnStateAlone(); step++) {
        double before = Math.min(limits.get(i).givenBound(), reader.bound(nextSchedule, i, step));
        if (reader.bound(schedule, i, step) < before) {
          return true;
        }
      }
    }
    return false;
  }

  /** Takes prices. */
  public void setPrices(double[][] rows) {
    prices.set(rows);
  }

  /** Returns the forecast, which is empty if the plant has none. */
  public RowWindow forecast() {
    return forecast;
  }

  /** Returns the schedule. */
  public ScheduleTables schedule() {
    return schedule;
  }

  /** Returns whether any of the three has a part in the next step. */
  public boolean isActive() {
    return !forecast.isEmpty() || !schedule.isEmpty() || prices.remaining() > 0;
  }

  /** Uses up a row of each. */
  public void advance() {
    forecast.advance();
    prices.advance();
    schedule.advance();
  }

  /** Takes over all that another for the same sizes knows. */
  public void copyFrom(LookAhead other) {
    forecast.copyFrom(other.forecast);
    prices.copyFrom(other.prices);
    schedule.copyFrom(other.schedule);
    scheduleVersion++;
  }
}
