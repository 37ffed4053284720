package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.rpi.RpiSet;

/** The whole design with automatic normals, in a heap of 1 GB. A number names a chain of masses. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 3, time = 1)
public class DesignBenchmark extends Timed {
  @Param({"4", "12", "24", "48", "100", "quadrotor"})
  public String name;

  private TubeMpcBuilder builder;
  private TubeMpc controller;

  /** Reads the plant. */
  @Setup
  public void prepare() {
    builder =
        name.equals("quadrotor")
            ? Workloads.problem(name).builder()
            : Workloads.massChain(Integer.parseInt(name));
  }

  /** From the matrices to a controller, which is kept for {@link RetainedHeap} to find. */
  @Benchmark
  public TubeMpc design() {
    controller = builder.build();
    return controller;
  }

  /** Checks the gap. */
  @TearDown
  public void check() {
    RpiSet set = controller.design().invariantSet();
    System.out.println(set + ", gap " + set.gap());
    if (!(set.gap() <= 0.01)) {
      throw new IllegalStateException("the gap is " + set.gap());
    }
  }
}
