package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** A general solver on the recorded QPs. Only its solves are timed, and it may start hot. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 3, time = 1)
public class QpPeerBenchmark extends Timed {
  @Param({"double-integrator", "cart-pole", "quadrotor", "masses"})
  public String name;

  @Param({"qpoases", "ojalgo"})
  public String solver;

  private PeerReplay peer;

  /** Tells the table how many steps one call stands for. */
  static int stepsPerCall(String name, String solver) {
    return Episodes.lengthOf(name) * runs(solver);
  }

  // ojAlgo needs over a minute for all runs of a larger plant, so it gets the first.
  private static int runs(String solver) {
    return solver.equals("ojalgo") ? 1 : StepBenchmark.RUNS;
  }

  /** Hands the matrix to the solver. */
  @Setup
  public void prepare() {
    peer = new PeerReplay(new Episodes(name, runs(solver)), solver);
  }

  /** All recorded steps. */
  @Benchmark
  public double[][] replay() {
    return peer.solveAll();
  }

  /** Checks every plan against ours. */
  @TearDown
  public void check() {
    peer.check();
  }
}
