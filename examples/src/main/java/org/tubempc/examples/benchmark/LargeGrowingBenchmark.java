package org.tubempc.examples.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.SimulationResult;

/** The chain of masses with 200 states and a growing tube, in a heap of 1 GB. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class LargeGrowingBenchmark extends Timed {
  private static final int STATES = 200;
  private static final int STEPS = 60;

  private final TubeMpcBuilder builder = Workloads.massChain(STATES).shape(Shape.GROWING);

  /** A controller, and a run of it from a start at which its inputs saturate. */
  @State(Scope.Thread)
  public static class Run {
    private final List<double[]> states = new ArrayList<>();
    private final double[] input = new double[STATES / 4];
    private TubeMpc controller;
    private int next;

    /** Checks that worst-case runs keep their limits, and records one. */
    @Setup
    public void prepare(LargeGrowingBenchmark benchmark) {
      TubeDesign design = benchmark.builder.design();
      double[] start =
          IntStream.range(0, STATES).mapToDouble(j -> j < 6 ? 1.5 * Math.cos(j) : 0).toArray();
      SimulationResult result =
          Simulation.of(design)
              .initialState(start)
              .steps(STEPS)
              .runs(5)
              .sampling(Sampling.WORST_CASE)
              .listener(step -> states.add(step.state().clone()))
              .run();
      if (!result.keptGuarantee()) {
        throw new IllegalStateException("the guarantee was lost");
      }
      controller = design.newController();
      controller.warmUp();
    }
  }

  /** From the matrices to a controller, with the JIT's warm-up. */
  @Benchmark
  @BenchmarkMode(Mode.SingleShotTime)
  @Warmup(iterations = 0)
  @Measurement(iterations = 1)
  public TubeMpc design() {
    return builder.build();
  }

  /** One step. */
  @Benchmark
  public ControlStatus step(Run run) {
    if (run.next % STEPS == 0) {
      run.controller.reset();
    }
    ControlStatus status = run.controller.step(run.states.get(run.next), run.input);
    run.next = (run.next + 1) % run.states.size();
    return status;
  }
}
