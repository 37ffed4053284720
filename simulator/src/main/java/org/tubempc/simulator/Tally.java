package org.tubempc.simulator;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;

/** One thread's counts. Merging gives the same totals in any order. */
final class Tally {
  long violations;
  long tubeExits;
  long unguaranteed;
  long exceeded;
  long fallbacks;
  long recovering;
  long diverged;

  /** Exact, so that the sum does not depend on which thread took which runs. */
  BigDecimal cost = BigDecimal.ZERO;

  final List<EventOutcome> firstRunEvents = new ArrayList<>();
  final Histogram stepNanos = new Histogram(3);
  final Histogram updateNanos = new Histogram(3);

  void add(Tally other) {
    violations += other.violations;
    tubeExits += other.tubeExits;
    unguaranteed += other.unguaranteed;
    exceeded += other.exceeded;
    fallbacks += other.fallbacks;
    recovering += other.recovering;
    diverged += other.diverged;
    cost = cost.add(other.cost);
    firstRunEvents.addAll(other.firstRunEvents);
    stepNanos.add(other.stepNanos);
    updateNanos.add(other.updateNanos);
  }
}
