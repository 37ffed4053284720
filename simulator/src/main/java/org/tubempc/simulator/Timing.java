package org.tubempc.simulator;

import org.HdrHistogram.Histogram;

/**
 * The wall-clock times of many calls, to three digits. They include the JIT's warm-up. Immutable.
 */
public final class Timing {
  private final Histogram nanos;

  Timing(Histogram nanos) {
    this.nanos = nanos;
  }

  /** Returns the number of calls. */
  public long count() {
    return nanos.getTotalCount();
  }

  /** Returns the mean in microseconds, or 0 without any call. */
  public synchronized double meanMicros() {
    return nanos.getMean() / 1e3;
  }

  /**
   * Returns the time in microseconds that a percentage of the calls stayed within; 100 is the
   * slowest.
   */
  public double percentileMicros(double percent) {
    return nanos.getValueAtPercentile(percent) / 1e3;
  }
}
