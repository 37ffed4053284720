package org.tubempc.examples.benchmark;

import java.util.Arrays;
import java.util.Comparator;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeMpc;

/** The slowest of the steps that {@link StepBenchmark} averages, after those that lead up to it. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class SlowestStepBenchmark extends Timed {
  private static final long SEARCH_NANOS = TimeUnit.SECONDS.toNanos(2);

  @Param({"double-integrator", "cart-pole", "quadrotor", "masses"})
  public String name;

  private Episodes episodes;
  private TubeMpc controller;
  private double[] input;
  private int slowest;

  /** Finds the step whose best time is worst, which leaves out the JIT and other noise. */
  @Setup
  public void prepare() {
    episodes = new Episodes(name, StepBenchmark.RUNS);
    controller = episodes.design.newController();
    input = new double[episodes.design.system().inputCount()];
    long[] best = new long[episodes.states.size()];
    Arrays.fill(best, Long.MAX_VALUE);
    for (long end = System.nanoTime() + SEARCH_NANOS; System.nanoTime() < end; ) {
      for (int k = 0; k < best.length; k++) {
        if (k % episodes.length == 0) {
          controller.reset();
        }
        long start = System.nanoTime();
        controller.step(episodes.states.get(k), input);
        best[k] = Math.min(best[k], System.nanoTime() - start);
      }
    }
    slowest =
        IntStream.range(0, best.length)
            .boxed()
            .max(Comparator.comparingLong(k -> best[k]))
            .orElseThrow();
  }

  /** Replays its run up to it. */
  @Setup(Level.Invocation)
  public void approach() {
    controller.reset();
    for (int k = slowest - slowest % episodes.length; k < slowest; k++) {
      controller.step(episodes.states.get(k), input);
    }
  }

  /** That step. */
  @Benchmark
  public ControlStatus step() {
    return controller.step(episodes.states.get(slowest), input);
  }
}
