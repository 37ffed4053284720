package org.tubempc.examples;

import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.sets.Box;
import org.tubempc.simulator.Plant;

/** Controls at 1 kHz on one thread, while a second thread announces a new W ten times a second. */
public final class FixedRateLoop {
  private final TubeMpc controller = DoubleIntegrator.builder().iterationBudget(30).build();
  private final Plant plant = Plant.linear(DoubleIntegrator.SYSTEM);
  private final Random random = new Random(1);
  private final double[] state = DoubleIntegrator.start();
  private final double[] input = new double[1];
  private final double[] disturbance = new double[2];
  private final double[] next = new double[2];
  private final AtomicInteger updates = new AtomicInteger();
  private int steps;
  private int guaranteedSteps;

  private FixedRateLoop() {}

  /** Runs for two seconds. */
  public static void main(String[] args) throws InterruptedException, ExecutionException {
    var loop = new FixedRateLoop();
    loop.controller.warmUp();
    loop.runFor(2_000);
    System.out.printf(
        "%d steps, %d with the guarantee; %d updates accepted%n",
        loop.steps, loop.guaranteedSteps, loop.updates.get());
  }

  private void runFor(long millis) throws InterruptedException, ExecutionException {
    ScheduledExecutorService control = Executors.newSingleThreadScheduledExecutor();
    ScheduledExecutorService supervisor = Executors.newSingleThreadScheduledExecutor();
    List<ScheduledFuture<?>> tasks =
        List.of(
            control.scheduleAtFixedRate(this::step, 0, 1, TimeUnit.MILLISECONDS),
            supervisor.scheduleAtFixedRate(this::announce, 100, 100, TimeUnit.MILLISECONDS));
    Thread.sleep(millis);
    for (ScheduledExecutorService thread : List.of(supervisor, control)) {
      thread.shutdown();
      thread.awaitTermination(10, TimeUnit.SECONDS);
    }
    // A periodic task that threw has stopped in silence, and only its future tells.
    for (ScheduledFuture<?> task : tasks) {
      if (!task.isCancelled()) {
        task.get();
      }
    }
  }

  private void step() {
    controller.step(state, input);
    steps++;
    guaranteedSteps += controller.guaranteed() ? 1 : 0;

    disturbance[0] = random.nextDouble(-0.1, 0.1);
    disturbance[1] = random.nextDouble(-0.1, 0.1);
    plant.step(state, input, disturbance, next);
    System.arraycopy(next, 0, state, 0, state.length);
  }

  private void announce() {
    double halfWidth = 0.15 + 0.05 * Math.sin(updates.get());
    UpdateResult result = controller.updateDisturbance(Box.symmetric(halfWidth, halfWidth));
    if (result.accepted()) {
      updates.incrementAndGet();
    } else {
      System.err.println(result.reason());
    }
  }
}
