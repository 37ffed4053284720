package org.tubempc.examples.benchmark;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeMpc;

/** The whole control step, on recorded states. Each run starts from a reset controller. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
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

  private Episodes episodes;
  private TubeMpc controller;
  private double[] input;
  private int next;

  /** Checks the inputs against those from the written-out QPs, which the peers solve. */
  @Setup
  public void prepare() {
    episodes = new Episodes(name, RUNS);
    controller = episodes.design.newController();
    input = new double[episodes.design.system().inputCount()];
    for (double[] recorded : episodes.inputs) {
      step();
      requireAgreement("the input", recorded, input, 1e-6);
    }
  }

  /** One step. The score is the mean over all recorded steps. */
  @Benchmark
  public ControlStatus step() {
    if (next % episodes.length == 0) {
      controller.reset();
    }
    ControlStatus status = controller.step(episodes.states.get(next), input);
    next = next + 1 == episodes.states.size() ? 0 : next + 1;
    return status;
  }
}
