package org.tubempc.simulator;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.tubempc.internal.Vectors;

/** Shares the runs among threads, in batches whose bounds depend on the number of runs alone. */
final class Runner {
  private static final int LARGEST_BATCH = 64;
  private static final double DIVERGED = 1e50;

  private final Simulation settings;
  private final Function<Draws, World> worlds;
  private final List<Event> events;
  private final int batch;
  private final AtomicLong nextRun = new AtomicLong();

  Runner(Simulation settings, Function<Draws, World> worlds) {
    this.settings = settings;
    this.worlds = worlds;
    events = settings.events.stream().sorted(Comparator.comparingInt(Event::step)).toList();
    batch = Math.max(1, Math.min(LARGEST_BATCH, settings.runs / LARGEST_BATCH));
  }

  Tally run(int threads) {
    List<CompletableFuture<Tally>> helpers = new ArrayList<>();
    for (int i = 1; i < Math.min(threads, settings.runs); i++) {
      helpers.add(
          CompletableFuture.supplyAsync(
              this::work, task -> new Thread(task, "tubempc-simulation").start()));
    }
    try {
      Tally total = work();
      helpers.forEach(helper -> total.add(helper.join()));
      return total;
    } catch (CompletionException failure) {
      if (failure.getCause() instanceof Error error) {
        throw error;
      }
      throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
    } finally {
      // No listener may be called once this has returned or thrown.
      helpers.forEach(helper -> helper.handle((tally, failure) -> true).join());
    }
  }

  private Tally work() {
    try {
      var tally = new Tally();
      var draws = new Draws(settings.sampling);
      World world = worlds.apply(draws);
      StepListener[] listeners =
          settings.listeners.stream().map(Supplier::get).toArray(StepListener[]::new);
      for (long first = nextRun.getAndAdd(batch);
          first < settings.runs;
          first = nextRun.getAndAdd(batch)) {
        long end = Math.min(settings.runs, first + batch);
        double cost = 0;
        for (int run = (int) first; run < end; run++) {
          draws.seed(settings.seed, run);
          cost += runOnce(world, run, listeners, tally);
        }
        tally.cost =
            tally.cost.add(new BigDecimal(Double.isFinite(cost) ? cost : Double.MAX_VALUE));
        settings.progress.accept(end - first);
      }
      return tally;
    } finally {
      nextRun.set(settings.runs);
    }
  }

  private double runOnce(World world, int run, StepListener[] listeners, Tally tally) {
    Unit[] units = world.start();
    double cost = 0;
    int nextEvent = 0;
    for (int step = 0; step < settings.steps; step++) {
      while (nextEvent < events.size() && events.get(nextEvent).step() == step) {
        apply(world, events.get(nextEvent++), run, tally);
      }
      for (Unit unit : units) {
        unit.control(run, step, tally);
      }
      world.move();
      boolean diverged = false;
      for (Unit unit : units) {
        cost += unit.audit(tally);
        for (StepListener listener : listeners) {
          listener.onStep(unit);
        }
        diverged |= !(Vectors.maxAbs(unit.nextState()) < DIVERGED);
        unit.finishStep();
      }
      if (diverged) {
        long remaining = (long) (settings.steps - step - 1) * units.length;
        tally.diverged++;
        tally.violations += remaining;
        tally.unguaranteed += remaining;
        break;
      }
    }
    return cost;
  }

  private static void apply(World world, Event event, int run, Tally tally) {
    long start = System.nanoTime();
    String rejection = world.apply(event);
    if (event.kind != Event.Kind.REFERENCE && event.kind != Event.Kind.TRUE_DISTURBANCE) {
      tally.updateNanos.recordValue(Math.max(0, System.nanoTime() - start));
    }
    if (run == 0) {
      tally.firstRunEvents.add(new EventOutcome(event, rejection));
    }
  }
}
