package org.tubempc.simulator.internal.event;

import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.sets.ConvexSet;

/** What a loop can be told from one step to the next, alone or in a network. */
public interface Signals {
  /** Sets the reference. */
  void setReference(double[] reference);

  /** Sets the references of the next steps. */
  void setPreview(double[][] references);

  /** Sets the measured disturbance. */
  void setMeasured(double[] measured);

  /** Sets the forecast of the measured disturbance. The loop keeps the rows. */
  void setForecast(double[][] rows);

  /** Sets the prices of the inputs. The loop keeps the rows. */
  void setPrices(double[][] rows);

  /** Sets the input that a safety filter is to let through, or null for the MPC's. */
  void setWanted(double @Nullable [] input);

  /** Replaces the schedule of limits. */
  void setSchedule(ScheduleTables schedule);

  /** Sets where the forecast's error really comes from. */
  void drawForecastErrorFrom(ConvexSet set);

  /** Makes the plant follow one model, whatever the controller is told. */
  void fixModel(LinearSystem model);
}
