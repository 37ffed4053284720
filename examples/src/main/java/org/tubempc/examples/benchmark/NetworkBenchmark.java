package org.tubempc.examples.benchmark;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;
import org.tubempc.mpc.network.Network;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.mpc.network.Subsystem;
import org.tubempc.simulator.Simulation;

/** Chains of carts. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
@Warmup(iterations = 6, time = 1)
public class NetworkBenchmark extends Timed {
  private static final int STEPS = 30;

  @Param({"10", "100", "1000"})
  public String name;

  private Network network;
  private List<Subsystem> carts;
  private String middle;
  private final Map<String, double[]> states = new HashMap<>();
  private final List<double[]> path = new ArrayList<>();
  private final double[] input = new double[1];
  private int step;

  /** Builds the chain, and records a path for every cart to follow. */
  @Setup
  public void prepare() {
    NetworkDesign design = Workloads.cartChain(Integer.parseInt(name));
    network = design.newNetwork();
    carts = network.subsystems();
    middle = Workloads.cartName(carts.size() / 2);
    design.names().forEach(cart -> states.put(cart, new double[] {0.5, 0}));
    Simulation.of(design.design(Workloads.cartName(1)))
        .initialState(1.5, 0)
        .steps(STEPS)
        .listener(each -> path.add(each.state().clone()))
        .run();
  }

  /** The middle cart joins and leaves. */
  @Benchmark
  public void plugAndUnplug() {
    if (!network.plug(middle, states).accepted() || !network.unplug(middle, states).accepted()) {
      throw new IllegalStateException("the request was refused");
    }
  }

  /** One step of every cart. */
  @Benchmark
  public double[] stepAll() {
    double[] state = path.get(step++ % STEPS);
    for (Subsystem cart : carts) {
      cart.step(state, input);
    }
    return input;
  }
}
