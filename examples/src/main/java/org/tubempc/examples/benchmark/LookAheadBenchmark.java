package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.tubempc.mpc.ControlStatus;

/** The steps of a file's whole run, with its forecast, schedule, prices and models. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class LookAheadBenchmark extends Timed {
  @Param({"heat-pump", "lane"})
  public String problem;

  private Replay replay;

  /** Checks the inputs against those of the file's simulation, for the heat pump from its QPs. */
  @Setup
  public void prepare() {
    replay = Replay.checked(Episodes.lookingAhead(problem, problem.equals("heat-pump")));
  }

  /** One step. The score includes a share of taking the tables at the start of the run. */
  @Benchmark
  public ControlStatus step() {
    return replay.step();
  }
}
