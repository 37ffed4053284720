package org.tubempc.examples;

import org.tubempc.mpc.TubeDesign;
import org.tubempc.rpi.Normals;
import org.tubempc.simulator.Event;
import org.tubempc.simulator.Sampling;
import org.tubempc.simulator.Simulation;
import org.tubempc.simulator.SimulationResult;

/** Controls the double integrator through a change of W, with tubes from a plug-in. */
public final class OwnTube {
  private OwnTube() {}

  /** Prints what came of a thousand runs. */
  public static void main(String[] args) {
    SimulationResult result = simulate(1_000);
    System.out.println(result.events().get(0));
    System.out.println(
        "violations: " + result.violations() + ", tube exits: " + result.tubeExits());
  }

  static SimulationResult simulate(int runs) {
    TubeDesign design =
        DoubleIntegrator.builder().normals(Normals.automatic()).rpiBackend("epsilon").design();
    return Simulation.of(design)
        .initialState(DoubleIntegrator.start())
        .steps(60)
        .runs(runs)
        .sampling(Sampling.WORST_CASE)
        .event(Event.disturbance(25, DoubleIntegrator.SECOND_W))
        .run();
  }
}
