package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.SimulationResult;

/** 100,000 runs of the double integrator's file, with its change of W, on one thread and on two. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 2)
@Measurement(iterations = 3)
@Fork(3)
public class SimulationBenchmark extends Timed {
  @Param({"1", "2"})
  public String name;

  private Simulation simulation;

  /** Checks that the threads do not change the result. */
  @Setup
  public void prepare() {
    simulation = Workloads.problem("double-integrator").simulation().runs(5_000);
    double[] alone = {simulation.threads(1).run().meanCost()};
    requireAgreement(
        "the mean cost",
        alone,
        new double[] {simulation.threads(Integer.parseInt(name)).run().meanCost()},
        0);
    simulation.runs(100_000);
  }

  /** All runs. */
  @Benchmark
  public SimulationResult simulate() {
    return simulation.run();
  }
}
