package org.tubempc.simulator.internal.run;

import org.HdrHistogram.Histogram;

/** The wall-clock times of many calls, to three digits. Only a run adds to them. */
public final class Durations {
  private final Histogram nanos = new Histogram(3);

  Durations() {}

  void addSince(long startNanos) {
    nanos.recordValue(Math.max(0, System.nanoTime() - startNanos));
  }

  void addAll(Durations other) {
    nanos.add(other.nanos);
  }

  /** Returns the number of calls. */
  public long count() {
    return nanos.getTotalCount();
  }

  /** Returns the mean, or 0 without any call. The lock guards the histogram's one iterator. */
  public synchronized double meanMicros() {
    return nanos.getMean() / 1e3;
  }

  /** Returns the time that a percentage of the calls stayed within. */
  public double percentileMicros(double percent) {
    return nanos.getValueAtPercentile(percent) / 1e3;
  }
}
