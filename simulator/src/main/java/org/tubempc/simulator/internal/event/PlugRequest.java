package org.tubempc.simulator.internal.event;

import java.util.Map;
import java.util.Optional;
import org.tubempc.mpc.network.Network;
import org.tubempc.mpc.network.NetworkDesign;

/** A subsystem asks to join its network, or to leave it. */
public record PlugRequest(String name, boolean joins) implements Change {
  @Override
  public String description() {
    return (joins ? "plug " : "unplug ") + name;
  }

  @Override
  public Optional<String> subsystem() {
    return Optional.of(name);
  }

  /** Refuses a name that the network does not have. */
  public void check(NetworkDesign design) {
    design.design(name);
  }

  /** Asks the network. Returns why it refused, or an empty string. */
  public String apply(Network network, Map<String, double[]> states) {
    return (joins ? network.plug(name, states) : network.unplug(name, states)).reason();
  }
}
