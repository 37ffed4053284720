package org.tubempc.simulator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.Coupling;
import org.tubempc.mpc.network.Network;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.mpc.network.Subsystem;

/** The true coupled plant of a network, under its subsystems' controllers. */
final class NetworkWorld implements World {
  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Link(int from, int to, double[][] a, double[][] own) {}

  private final Simulation settings;
  private final NetworkDesign design;
  private final Unit[] units;
  private final LinearSystem[] systems;
  private final List<Link> links = new ArrayList<>();

  /** Each unit's own array, so always the present state. */
  private final Map<String, double[]> states = new HashMap<>();

  private Network network;
  private List<Subsystem> subsystems;

  NetworkWorld(Simulation settings, NetworkDesign design, Draws draws) {
    this.settings = settings;
    this.design = design;
    network = design.newNetwork();
    subsystems = network.subsystems();
    List<String> names = design.names();
    units = new Unit[names.size()];
    systems = new LinearSystem[units.length];
    Map<String, Integer> index = new HashMap<>();
    for (int i = 0; i < units.length; i++) {
      TubeDesign alone = design.standaloneDesign(names.get(i));
      units[i] = new Unit(names.get(i), alone, draws);
      systems[i] = alone.system();
      states.put(names.get(i), units[i].state());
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
  public Unit[] start() {
    network = design.newNetwork();
    subsystems = network.subsystems();
    for (int i = 0; i < units.length; i++) {
      units[i].attach(Controller.of(subsystems.get(i)));
      units[i].start(
          settings.initialStates.getOrDefault(
              units[i].subsystem(), new double[systems[i].stateCount()]),
          new double[systems[i].inputCount()]);
    }
    return units;
  }

  @Override
  public String apply(Event event) {
    String name = event.value(String.class);
    return (event.kind == Event.Kind.PLUG
            ? network.plug(name, states)
            : network.unplug(name, states))
        .reason();
  }

  @Override
  public void move() {
    for (int i = 0; i < units.length; i++) {
      systems[i].predict(units[i].state(), units[i].input(), units[i].nextState());
    }
    for (Link link : links) {
      if (subsystems.get(link.from).isConnected() && subsystems.get(link.to).isConnected()) {
        Matrices.multiplyAdd(link.a, units[link.from].state(), units[link.to].nextState());
        Matrices.multiplyAdd(link.own, units[link.to].state(), units[link.to].nextState());
      }
    }
    for (Unit unit : units) {
      unit.drawDisturbance(unit.nextState());
      Vectors.addScaled(1, unit.disturbance(), unit.nextState());
    }
  }
}
