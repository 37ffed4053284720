package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.tubempc.mpc.ControlStatus;

/** The steps of {@link StepBenchmark} with a growing tube, on runs of its own. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class GrowingBenchmark extends Timed {
  @Param({"double-integrator", "cart-pole", "quadrotor", "masses"})
  public String name;

  private Replay replay;

  /** Records the states. */
  @Setup
  public void prepare() {
    var episodes = new Episodes(name + "*growing", StepBenchmark.RUNS);
    replay = new Replay(episodes, episodes.design.newController());
  }

  /** One step. The score is the mean over all recorded steps. */
  @Benchmark
  public ControlStatus step() {
    return replay.step();
  }
}
