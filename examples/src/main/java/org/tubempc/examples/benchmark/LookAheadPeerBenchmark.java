package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** qpOASES on the heat pump's QPs in {@link LookAheadBenchmark}. Only its solves are timed. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 2, time = 1)
public class LookAheadPeerBenchmark extends Timed {
  private static final int STEPS = 288;

  private PeerReplay peer;

  /** Hands the matrix to the solver. */
  @Setup
  public void prepare() {
    Episodes episodes = Episodes.lookingAhead("heat-pump", true);
    if (episodes.programs.size() != STEPS) {
      throw new IllegalStateException(episodes.programs.size() + " QPs are not " + STEPS);
    }
    peer = new PeerReplay(episodes, "qpoases");
  }

  /** The whole run. The score is that of its mean step. */
  @Benchmark
  @OperationsPerInvocation(STEPS)
  public double[][] step() {
    return peer.solveAll();
  }

  /** Checks every plan against ours. */
  @TearDown
  public void check() {
    peer.check();
  }
}
