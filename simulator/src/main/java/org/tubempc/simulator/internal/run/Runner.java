package org.tubempc.simulator.internal.run;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import org.tubempc.internal.Vectors;
import org.tubempc.simulator.internal.event.ChangeOutcome;
import org.tubempc.simulator.internal.event.ScheduledChange;
import org.tubempc.simulator.internal.sampling.RandomPoints;

/** Shares the runs among threads, in batches whose bounds depend on the number of runs alone. */
final class Runner {
  private static final int LARGEST_BATCH = 64;
  private static final double DIVERGED = 1e50;

  private final Scenario scenario;
  private final int runs;
  private final int steps;
  private final List<ScheduledChange> events;
  private final int batch;

  /** The run whose events are kept. */
  private final int listedRun;

  private final AtomicLong nextRun = new AtomicLong();

  Runner(Scenario scenario, int listedRun) {
    this.listedRun = listedRun;
    this.scenario = scenario;
    runs = scenario.runs();
    steps = scenario.steps();
    events =
        scenario.events().stream().sorted(Comparator.comparingInt(ScheduledChange::step)).toList();
    batch = Math.max(1, Math.min(LARGEST_BATCH, runs / LARGEST_BATCH));
  }

  RunTotals run(int threads) {
    List<CompletableFuture<RunTotals>> workers = new ArrayList<>();
    for (int i = 1; i < Math.min(threads, runs); i++) {
      workers.add(
          CompletableFuture.supplyAsync(
              this::work, task -> new Thread(task, "tubempc-simulation").start()));
    }
    try {
      RunTotals total = work();
      workers.forEach(worker -> total.merge(worker.join()));
      return total;
    } catch (CompletionException failure) {
      if (failure.getCause() instanceof Error error) {
        throw error;
      }
      throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
    } finally {
      // No listener may be called once this has returned or thrown.
      workers.forEach(worker -> worker.handle((totals, failure) -> true).join());
    }
  }

  /** Does the listed run alone. */
  RunTotals repeat(LoopListener listener) {
    var totals = new RunTotals();
    RandomPoints points = scenario.newRandomPoints();
    SimulatedSystem system = scenario.newSystem(points);
    points.seed(scenario.seed(), listedRun);
    totals.addCost(runOnce(system, listedRun, new LoopListener[] {listener}, totals));
    return totals;
  }

  private RunTotals work() {
    try {
      var totals = new RunTotals();
      RandomPoints points = scenario.newRandomPoints();
      SimulatedSystem system = scenario.newSystem(points);
      LoopListener[] listeners = scenario.newListeners();
      for (long first = nextRun.getAndAdd(batch); first < runs; first = nextRun.getAndAdd(batch)) {
        long end = Math.min(runs, first + batch);
        double cost = 0;
        for (int run = (int) first; run < end; run++) {
          points.seed(scenario.seed(), run);
          cost += runOnce(system, run, listeners, totals);
        }
        totals.addCost(cost);
        scenario.reportProgress(end - first);
      }
      return totals;
    } finally {
      nextRun.set(runs);
    }
  }

  private double runOnce(
      SimulatedSystem system, int run, LoopListener[] listeners, RunTotals totals) {
    ClosedLoop[] loops = system.start();
    double bill = 0;
    double cost = 0;
    int nextEvent = 0;
    for (int step = 0; step < steps; step++) {
      while (nextEvent < events.size() && events.get(nextEvent).step() == step) {
        apply(system, events.get(nextEvent++), run, totals);
      }
      for (ClosedLoop loop : loops) {
        loop.control(run, step, totals);
      }
      system.move();
      ClosedLoop diverged = null;
      for (ClosedLoop loop : loops) {
        diverged =
            diverged != null || Vectors.maxAbs(loop.nextState()) < DIVERGED ? diverged : loop;
      }
      for (ClosedLoop loop : loops) {
        cost += loop.audit(totals, diverged != null || step == steps - 1);
        bill += loop.bill();
        for (LoopListener listener : listeners) {
          listener.onStep(loop);
        }

        loop.finishStep();
      }
      if (diverged != null) {
        long remaining = (long) (steps - step - 1) * loops.length;
        totals.add(Count.DIVERGED_RUNS, 1);
        totals.add(Count.VIOLATIONS, remaining);
        totals.add(Count.UNGUARANTEED_STEPS, remaining);
        if (remaining > 0) {
          totals.noteFirst(
              Count.VIOLATIONS,
              new Incident(
                  run,
                  step + 1,
                  diverged.subsystem(),
                  () -> "the state passed 1e50, so the rest of the run counts as broken"));
        }
        break;
      }
    }
    totals.addBill(bill);
    return cost;
  }

  private void apply(SimulatedSystem system, ScheduledChange event, int run, RunTotals totals) {
    long start = System.nanoTime();
    String rejection = system.apply(event.change());
    if (event.change().redesigns()) {
      totals.addUpdateSince(start);
    }
    if (run == listedRun) {
      totals.addEvent(
          new ChangeOutcome(
              event,
              rejection,
              rejection.isEmpty() && event.change().redesigns() ? system.gap() : Double.NaN));
    }
  }
}
