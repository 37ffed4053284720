package org.tubempc.mpc.network;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.TubeDesign;

/** The designs with which a network starts. Immutable and safe to share. */
public final class NetworkDesign {
  final List<Site> sites;
  private final Set<String> unplugged;
  private final Map<String, TubeDesign> designs = new LinkedHashMap<>();

  private final Map<String, TubeDesign> standalone = new HashMap<>();
  private final List<Coupling> couplings;

  NetworkDesign(List<Site> sites, List<Coupling> couplings, Set<String> unplugged) {
    this.couplings = couplings;
    this.sites = sites;
    this.unplugged = unplugged;
    for (Site site : sites) {
      standalone.put(site.name, site.alone);
      try {
        designs.put(
            site.name,
            unplugged.contains(site.name)
                ? site.alone
                : site.builderAmong(name -> !unplugged.contains(name)).design());
      } catch (NoSolutionException failure) {
        throw new NoSolutionException(site.name + ": " + failure.getMessage());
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
    return Network.named(standalone, name);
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
