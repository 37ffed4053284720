package org.tubempc.simulator.internal.audit;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.simulator.internal.event.ScheduleTables;

/**
 * What has been announced to a loop: the measured disturbance or its forecast, the prices and the
 * schedule. It only points into the events' tables, so a new window copies nothing.
 */
public final class Outlook {
  private final double[][] usual;
  private final double[][] free;

  /** The one row of a measured value. */
  private final double[][] held;

  private double[][] forecast;
  private double[][] prices;
  private ScheduleTables schedule = ScheduleTables.NONE;

  /** The row of each table that belongs to the present step. */
  private int forecastRow;

  private int priceRow;
  private int scheduleRow;

  /** Starts for a plant, with nothing announced. */
  public Outlook(LinearSystem system) {
    usual = new double[][] {system.measuredCenter()};
    held = new double[][] {system.measuredCenter()};
    free = new double[1][system.inputCount()];
    forecast = usual;
    prices = free;
  }

  /** Forgets all that was announced. */
  public void start() {
    setForecast(usual);
    setPrices(free);
    setSchedule(ScheduleTables.NONE);
  }

  /** Takes a value of d that holds from the present step on. */
  public void setMeasured(double[] measured) {
    Vectors.copy(measured, held[0]);
    setForecast(held);
  }

  /** Takes a forecast that starts at the present step. */
  public void setForecast(double[][] rows) {
    forecast = rows;
    forecastRow = 0;
  }

  /** Takes prices that start at the present step. */
  public void setPrices(double[][] rows) {
    prices = rows;
    priceRow = 0;
  }

  /** Takes a schedule that starts at the present step. */
  public void setSchedule(ScheduleTables tables) {
    schedule = tables;
    scheduleRow = 0;
  }

  /** Uses up a row of each table. */
  public void finishStep() {
    forecastRow = Math.min(forecastRow + 1, forecast.length);
    priceRow = Math.min(priceRow + 1, prices.length);
    scheduleRow = Math.min(scheduleRow + 1, schedule.rowCount());
  }

  /** Returns the d that the controller expects some steps from now. It must not be changed. */
  public double[] expected(int ahead) {
    return forecast[Math.min(forecastRow + ahead, forecast.length - 1)];
  }

  /** Returns the prices of the input that is returned now. They must not be changed. */
  public double[] prices() {
    return priceRow < prices.length ? prices[priceRow] : free[0];
  }

  /** Returns the schedule. */
  public ScheduleTables schedule() {
    return schedule;
  }

  /** Returns its row for the present step. */
  public int scheduleRow() {
    return scheduleRow;
  }

  /**
   * At the first step of a run, tells another controller all that decides whether it has a plan.
   */
  public void repeatTo(Controller controller) {
    if (forecast.length > 1) {
      controller.setForecast(forecast);
    } else if (forecast[0].length > 0) {
      controller.setMeasuredDisturbance(forecast[0]);
    }
    controller.setSchedule(schedule.toSchedule());
  }
}
