package org.tubempc.examples;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.rpi.Normals;
import org.tubempc.sets.Box;
import org.tubempc.simulator.Plant;

/**
 * Steps one controller for a long time while another thread updates it, and checks that the heap
 * stays flat and that inputs and tubes stay those of a controller built from scratch.
 */
public final class Soak {
  private static final int STEPS_PER_UPDATE = 1_000;
  private static final int STEPS_PER_EPISODE = 25;
  private static final int STEPS_PER_COMPARISON = 10_007;
  private static final int HEAP_SAMPLES = 10;
  private static final double MOST_DRIFT = 1e-9;
  private static final long MOST_GROWTH = 256 << 10;

  /** What a soak found. Heap growth is from the first sample to the largest, in bytes. */
  record Findings(
      long accepted, long failedSteps, double inputDrift, double tubeDrift, long heapGrowth) {
    boolean passed() {
      return failedSteps == 0
          && inputDrift <= MOST_DRIFT
          && tubeDrift <= MOST_DRIFT
          && heapGrowth <= MOST_GROWTH;
    }
  }

  private final TubeMpc controller =
      DoubleIntegrator.builder().normals(Normals.automatic()).build();
  private final Normals normals = Normals.of(controller.design().invariantSet().normals());
  private final Plant plant = Plant.linear(DoubleIntegrator.SYSTEM);
  private final Random random = new Random(1);
  private final double[] state = new double[2];
  private final double[] input = new double[1];
  private final AtomicLong stepsDone = new AtomicLong();
  private long failedSteps;
  private double inputDrift;
  private double tubeDrift;

  private Soak() {}

  /** Runs 10 million steps with 10,000 updates, and exits with 1 if a check fails. */
  public static void main(String[] args) {
    long steps = 10_000_000;
    Findings found = run(steps);
    System.out.printf(
        Locale.ROOT,
        "%,d steps, %,d updates accepted%nsteps not optimal, not guaranteed or beyond a limit: %d%n"
            + "largest drift from a fresh solve: %.1e in the input, %.1e in the tube%nheap growth: %,d bytes%n%s%n",
        steps,
        found.accepted,
        found.failedSteps,
        found.inputDrift,
        found.tubeDrift,
        found.heapGrowth,
        found.passed() ? "passed" : "FAILED");
    System.exit(found.passed() ? 0 : 1);
  }

  static Findings run(long steps) {
    var soak = new Soak();
    CompletableFuture<Long> accepted =
        CompletableFuture.supplyAsync(() -> soak.update(steps / STEPS_PER_UPDATE));
    long[] heap = new long[HEAP_SAMPLES];
    for (int sample = 0; sample < HEAP_SAMPLES; sample++) {
      soak.control(steps / HEAP_SAMPLES);
      System.gc();
      heap[sample] = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
    return new Findings(
        accepted.join(),
        soak.failedSteps,
        soak.inputDrift,
        soak.tubeDrift,
        Arrays.stream(heap).max().orElseThrow() - heap[0]);
  }

  // Every W holds the true disturbances, and leaves the starts below feasible.
  private long update(long count) {
    var shapes = new Random(2);
    long accepted = 0;
    for (long update = 0; update < count; update++) {
      while (stepsDone.get() < update * STEPS_PER_UPDATE) {
        LockSupport.parkNanos(20_000);
      }
      Box w =
          Box.of(
              shapes.doubles(2, -0.15, -0.05).toArray(), shapes.doubles(2, 0.05, 0.15).toArray());
      accepted += controller.updateDisturbance(w).accepted() ? 1 : 0;
    }
    return accepted;
  }

  private void control(long steps) {
    double[] disturbance = new double[2];
    double[] next = new double[2];
    for (long done = 0; done < steps; done++) {
      long step = stepsDone.getAndIncrement();
      // A jump keeps the solver at work. The controller is not reset, so any drift would build up.
      if (step % STEPS_PER_EPISODE == 0) {
        state[0] = random.nextDouble(-7, 7);
        state[1] = random.nextDouble(-1, 1);
      }
      boolean sound =
          controller.step(state, input) == ControlStatus.OPTIMAL && controller.guaranteed();
      if (step % STEPS_PER_COMPARISON == 0) {
        compareWithFreshSolve();
      }
      Arrays.setAll(disturbance, i -> random.nextBoolean() ? 0.05 : -0.05);
      plant.step(state, input, disturbance, next);
      System.arraycopy(next, 0, state, 0, state.length);
      failedSteps +=
          sound && Math.abs(input[0]) <= 1 && Math.abs(state[0]) <= 10 && Math.abs(state[1]) <= 2
              ? 0
              : 1;
    }
  }

  private void compareWithFreshSolve() {
    TubeDesign used = controller.design();
    TubeMpc fresh =
        DoubleIntegrator.builder().normals(normals).disturbance(used.disturbance()).build();
    double[] freshInput = new double[1];
    fresh.step(state, freshInput);
    inputDrift = Math.max(inputDrift, Math.abs(input[0] - freshInput[0]));
    double[] offsets = used.invariantSet().offsets();
    double[] freshOffsets = fresh.design().invariantSet().offsets();
    for (int i = 0; i < offsets.length; i++) {
      tubeDrift = Math.max(tubeDrift, Math.abs(offsets[i] - freshOffsets[i]));
    }
  }
}
