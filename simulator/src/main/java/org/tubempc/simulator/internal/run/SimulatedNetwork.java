package org.tubempc.simulator.internal.run;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.Coupling;
import org.tubempc.mpc.network.Network;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.mpc.network.Subsystem;
import org.tubempc.simulator.internal.event.Change;
import org.tubempc.simulator.internal.event.PlugRequest;
import org.tubempc.simulator.internal.event.SubsystemSignal;
import org.tubempc.simulator.internal.sampling.RandomPoints;

/** The true coupled plant of a network, under its subsystems' controllers. */
final class SimulatedNetwork implements SimulatedSystem {
  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Link(int from, int to, double[][] a, double[][] own) {}

  private final Scenario scenario;
  private final NetworkDesign design;
  private final ClosedLoop[] loops;
  private final LinearSystem[] systems;

  /** Where each subsystem goes without its w, given its input and its neighbours. */
  private final double[][] undisturbed;

  private final Map<String, Integer> index = new HashMap<>();
  private final List<Link> links = new ArrayList<>();

  /** Each loop's own array, so always the present state. */
  private final Map<String, double[]> states = new HashMap<>();

  private Network network;
  private List<Subsystem> subsystems;

  SimulatedNetwork(Scenario scenario, NetworkDesign design, RandomPoints points) {
    this.scenario = scenario;
    this.design = design;
    network = design.newNetwork();
    subsystems = network.subsystems();
    List<String> names = design.names();
    loops = new ClosedLoop[names.size()];
    systems = new LinearSystem[loops.length];
    undisturbed = new double[loops.length][];

    for (int i = 0; i < loops.length; i++) {
      TubeDesign alone = design.standaloneDesign(names.get(i));
      loops[i] = new ClosedLoop(names.get(i), alone, points, scenario.startsAnywhere());
      systems[i] = alone.system();
      undisturbed[i] = new double[systems[i].stateCount()];

      states.put(names.get(i), loops[i].state());
      index.put(names.get(i), i);
    }
    for (Coupling coupling : design.couplings()) {
      links.add(
          new Link(
              Objects.requireNonNull(index.get(coupling.from())),
              Objects.requireNonNull(index.get(coupling.to())),
              coupling.a(),
              coupling.own()));
    }
  }

  @Override
  public ClosedLoop[] start() {
    network = design.newNetwork();
    subsystems = network.subsystems();
    for (int i = 0; i < loops.length; i++) {
      loops[i].attach(subsystems.get(i));
      loops[i].start(
          scenario.initialStateOf(loops[i].subsystem(), systems[i]),
          scenario.initialInputOf(loops[i].subsystem(), systems[i]));
    }
    return loops;
  }

  @Override
  public String apply(Change change) {
    if (change instanceof PlugRequest request) {
      return request.apply(network, states);
    }
    if (change instanceof SubsystemSignal addressed) {
      addressed.signal().sendTo(loops[Objects.requireNonNull(index.get(addressed.name()))]);
      return "";
    }
    throw new IllegalStateException("a network has no " + change.description());
  }

  @Override
  public void move() {
    for (int i = 0; i < loops.length; i++) {
      loops[i].predict(undisturbed[i]);
    }
    for (Link link : links) {
      if (subsystems.get(link.from).isConnected() && subsystems.get(link.to).isConnected()) {
        Matrices.multiplyAdd(link.a, loops[link.from].state(), undisturbed[link.to]);
        Matrices.multiplyAdd(link.own, loops[link.to].state(), undisturbed[link.to]);
      }
    }
    for (int i = 0; i < loops.length; i++) {
      loops[i].move(undisturbed[i]);
    }
  }
}
