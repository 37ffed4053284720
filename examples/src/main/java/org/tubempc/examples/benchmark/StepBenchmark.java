package org.tubempc.examples.benchmark;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.mpc.ControlStatus;

/** The whole control step, on recorded states. Each run starts from a reset controller. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = Timed.WARM_STEP, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class StepBenchmark extends Timed {
  static final int RUNS = 10;

  @Param({
    "double-integrator",
    "cart-pole",
    "quadrotor",
    "masses",
    "double-integrator*N",
    "double-integrator*r",
    "cart-pole*N",
    "quadrotor*N"
  })
  public String name;

  private Replay replay;

  /** Checks the inputs against those from the written-out QPs, which the peers solve. */
  @Setup
  public void prepare() {
    replay = Replay.checked(new Episodes(name, RUNS));
  }

  /** One step. The score is the mean over all recorded steps. */
  @Benchmark
  public ControlStatus step() {
    return replay.step();
  }
}
