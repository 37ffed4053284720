package org.tubempc.mpc.network;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.TubeDesign;

/** The designs with which a network starts. Immutable and safe to share. */
public final class NetworkDesign {
  final Map<String, Member> members;
  private final Set<String> unplugged;
  private final Map<String, TubeDesign> designs = new LinkedHashMap<>();

  private final List<Coupling> couplings;

  NetworkDesign(Map<String, Member> members, List<Coupling> couplings, Set<String> unplugged) {
    this.couplings = couplings;
    this.members = members;
    this.unplugged = unplugged;
    for (Member member : members.values()) {
      try {
        designs.put(
            member.name(),
            unplugged.contains(member.name())
                ? member.alone()
                : member.builderAmong(name -> !unplugged.contains(name)).design());
      } catch (NoSolutionException failure) {
        throw new NoSolutionException(member.name() + ": " + failure.getMessage());
      }
    }
  }

  /** Returns a network that starts with these designs. */
  public Network newNetwork() {
    return new Network(this);
  }

  /** Returns the names of the subsystems, in the order in which they were added. */
  public List<String> names() {
    return List.copyOf(designs.keySet());
  }

  /** Returns the design of one subsystem. */
  public TubeDesign design(String name) {
    return Network.named(designs, name);
  }

  /** Returns the design that a subsystem has without any neighbour. */
  public TubeDesign standaloneDesign(String name) {
    return Network.named(members, name).alone();
  }

  /** Returns the couplings, in the order in which they were added. */
  public List<Coupling> couplings() {
    return couplings;
  }

  /** Returns whether a subsystem is connected at the start. */
  public boolean isConnected(String name) {
    Network.named(designs, name);
    return !unplugged.contains(name);
  }
}
