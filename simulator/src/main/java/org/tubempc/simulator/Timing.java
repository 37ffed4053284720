package org.tubempc.simulator;

import org.tubempc.simulator.internal.run.Durations;

/**
 * The wall-clock times of many calls, to three digits. They include the JIT's warm-up. Immutable.
 */
public final class Timing {
  private final Durations durations;

  Timing(Durations durations) {
    this.durations = durations;
  }

  /** Returns the number of calls. */
  public long count() {
    return durations.count();
  }

  /** Returns the mean in microseconds, or 0 without any call. */
  public double meanMicros() {
    return durations.meanMicros();
  }

  /**
   * Returns the time in microseconds that a percentage of the calls stayed within; 100 is the
   * slowest.
   */
  public double percentileMicros(double percent) {
    return durations.percentileMicros(percent);
  }
}
