package org.tubempc.simulator.internal.run;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.event.ChangeOutcome;

/** The totals of one thread's runs. Merging gives the same totals in any order. */
@SuppressWarnings("EnumOrdinal") // An EnumMap would box a number at every step.
final class RunTotals {
  private final long[] counts = new long[Count.values().length];
  private final List<ChangeOutcome> firstRunEvents = new ArrayList<>();
  private final Durations stepTimes = new Durations();
  private final Durations updateTimes = new Durations();

  /** Exact, so that the sum does not depend on which thread took which runs. */
  private BigDecimal cost = BigDecimal.ZERO;

  private BigDecimal bill = BigDecimal.ZERO;
  private final Map<Count, Incident> firstIncidents = new EnumMap<>(Count.class);

  private @Nullable Shortfall firstShortfall;

  void add(Count kind, long amount) {
    counts[kind.ordinal()] += amount;
  }

  void countIf(Count kind, boolean happened) {
    add(kind, happened ? 1 : 0);
  }

  void addCost(double amount) {
    cost = cost.add(exactly(amount));
  }

  void addBill(double amount) {
    bill = amount == 0 ? bill : bill.add(exactly(amount));
  }

  private static BigDecimal exactly(double amount) {
    return new BigDecimal(Double.isFinite(amount) ? amount : Double.MAX_VALUE);
  }

  void addEvent(ChangeOutcome outcome) {
    firstRunEvents.add(outcome);
  }

  /** A thread takes its runs in order, so the first that it sees is its earliest. */
  void addShortfall(ClosedLoop loop) {
    add(Count.UNREACHABLE_STEPS, 1);
    if (firstShortfall == null) {
      firstShortfall = Shortfall.of(loop);
    }
  }

  boolean hasFirst(Count kind) {
    return firstIncidents.containsKey(kind);
  }

  /** Keeps the incident of the earliest run, and of one run the first. */
  void noteFirst(Count kind, Incident incident) {
    firstIncidents.merge(kind, incident, (kept, other) -> other.run() < kept.run() ? other : kept);
  }

  Optional<Incident> first(Count kind) {
    return Optional.ofNullable(firstIncidents.get(kind));
  }

  void addStepSince(long startNanos) {
    stepTimes.addSince(startNanos);
  }

  void addUpdateSince(long startNanos) {
    updateTimes.addSince(startNanos);
  }

  void merge(RunTotals other) {
    Arrays.setAll(counts, i -> counts[i] + other.counts[i]);
    cost = cost.add(other.cost);
    bill = bill.add(other.bill);
    firstRunEvents.addAll(other.firstRunEvents);
    if (other.firstShortfall != null
        && (firstShortfall == null || other.firstShortfall.run() < firstShortfall.run())) {
      firstShortfall = other.firstShortfall;
    }
    other.firstIncidents.forEach(this::noteFirst);
    stepTimes.addAll(other.stepTimes);
    updateTimes.addAll(other.updateTimes);
  }

  long count(Count kind) {
    return counts[kind.ordinal()];
  }

  double cost() {
    return cost.doubleValue();
  }

  double bill() {
    return bill.doubleValue();
  }

  List<ChangeOutcome> events() {
    return List.copyOf(firstRunEvents);
  }

  Optional<Shortfall> firstShortfall() {
    return Optional.ofNullable(firstShortfall);
  }

  Durations stepTimes() {
    return stepTimes;
  }

  Durations updateTimes() {
    return updateTimes;
  }
}
