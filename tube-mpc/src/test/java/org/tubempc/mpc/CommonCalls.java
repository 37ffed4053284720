package org.tubempc.mpc;

import java.util.Optional;
import org.tubempc.sets.Box;

/** What a controller can be asked in Java and in C alike. */
interface CommonCalls extends AutoCloseable {
  ControlStatus step(double... measurement);

  /** Returns the input of the last step. */
  double[] input();

  boolean guaranteed();

  boolean exceeded();

  Reason reason();

  Optional<double[]> lastDisturbance();

  /** Announces a W, and returns whether it was accepted. */
  boolean accepts(Box disturbance);

  void setEstimate(double... estimate);

  void setMeasuredDisturbance(double... measured);

  void setReference(double... reference);

  void setForecast(double[][] rows);

  void setSchedule(Schedule schedule);

  /** Throws as Java does if the input is refused. */
  void setWanted(double[] wanted);

  boolean filtered();

  /** Goes back to how it began. */
  void restart();

  @Override
  void close();
}
