package org.tubempc.mpc.network;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.TubeMpc;

/**
 * Coupled subsystems under decentralised tube MPC. Each treats its neighbours' states as a
 * disturbance that their limits bound, so it needs only its own state at run time.
 *
 * <p>Different subsystems may step on different threads. No step may run during {@link #plug} or
 * {@link #unplug}, whose work depends on the number of neighbours and not on the network's size.
 */
public final class Network {
  private final Map<String, Subsystem> subsystems = new LinkedHashMap<>();

  Network(NetworkDesign design) {
    for (Member member : design.members.values()) {
      subsystems.put(
          member.name(),
          new Subsystem(member, design.design(member.name()), design.isConnected(member.name())));
    }
  }

  /** Starts the description of a network. */
  public static NetworkBuilder builder() {
    return new NetworkBuilder();
  }

  static <T> T named(Map<String, T> byName, String name) {
    T found = byName.get(name);
    if (found == null) {
      throw new InvalidInputException("name", "there is no subsystem named '" + name + "'");
    }
    return found;
  }

  /** Returns one subsystem. */
  public Subsystem subsystem(String name) {
    return named(subsystems, name);
  }

  /** Returns all subsystems, connected or not, in the order in which they were added. */
  public List<Subsystem> subsystems() {
    return List.copyOf(subsystems.values());
  }

  /**
   * Connects a subsystem, if it and each one that it acts on have a design and a feasible plan for
   * the new network. Otherwise nothing changes.
   *
   * @param states the present states by name, of at least those subsystems. One with output
   *     feedback goes by its own estimate, and needs none.
   */
  public PlugResult plug(String name, Map<String, double[]> states) {
    return reconnect(subsystem(name), true, states);
  }

  /**
   * Disconnects a subsystem, which then runs alone. Its neighbours' tubes shrink, but their models
   * change too, so this passes the same test as {@link #plug}.
   *
   * @param states the present states by name, of at least the subsystem and those it acts on
   */
  public PlugResult unplug(String name, Map<String, double[]> states) {
    return reconnect(subsystem(name), false, states);
  }

  private PlugResult reconnect(Subsystem moved, boolean connect, Map<String, double[]> states) {
    if (moved.connected == connect) {
      return new PlugResult(
          moved.name(), moved.name() + (connect ? " is already connected" : " is not connected"));
    }
    Predicate<String> connected =
        name -> name.equals(moved.name()) ? connect : subsystem(name).connected;
    List<Subsystem> touched = new ArrayList<>(List.of(moved));
    moved.member.influenced().stream().filter(connected).map(this::subsystem).forEach(touched::add);
    touched.forEach(each -> stateOf(each, states));

    Map<Subsystem, TubeMpc> successors = new LinkedHashMap<>();
    for (Subsystem each : touched) {
      try {
        double[] state = stateOf(each, states);
        if (each != moved) {
          successors.put(
              each, each.successorOnSameNormals(each.member.builderAmong(connected), state));
        } else if (connect) {
          successors.put(each, each.successor(each.member.builderAmong(connected), state));
        } else {
          successors.put(each, each.successorAlone(state));
        }
      } catch (NoSolutionException failure) {
        return new PlugResult(each.name(), each.name() + ": " + failure.getMessage());
      }
    }
    successors.forEach(Subsystem::replace);
    moved.connected = connect;
    return PlugResult.ACCEPTED;
  }

  private static double @Nullable [] stateOf(Subsystem subsystem, Map<String, double[]> states) {
    if (subsystem.member.alone().measuredOutput().isPresent()) {
      return null;
    }
    double[] state = states.get(subsystem.name());
    if (state == null) {
      throw new InvalidInputException("states", "the state of " + subsystem.name() + " is missing");
    }
    Checks.finite(
        "the state of " + subsystem.name(), state, subsystem.member.alone().system().stateCount());
    return state;
  }
}
