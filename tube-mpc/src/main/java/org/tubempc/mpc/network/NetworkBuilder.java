package org.tubempc.mpc.network;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** The subsystems and couplings of a {@link Network}. Add a subsystem before its couplings. */
public final class NetworkBuilder {
  private final Map<String, TubeDesign> subsystems = new LinkedHashMap<>();
  private final Set<String> unplugged = new HashSet<>();
  private final List<Coupling> couplings = new ArrayList<>();

  NetworkBuilder() {}

  /**
   * Adds a subsystem that is connected at the start.
   *
   * @param alone its design without any neighbour
   */
  public NetworkBuilder subsystem(String name, TubeDesign alone) {
    if (name.isBlank() || subsystems.containsKey(name)) {
      throw new InvalidInputException(
          "name", "'" + name + "' is blank, or the name of another subsystem");
    }

    subsystems.put(name, alone);
    return this;
  }

  /** Adds a subsystem that runs alone until it is plugged in. */
  public NetworkBuilder unpluggedSubsystem(String name, TubeDesign alone) {
    subsystem(name, alone);
    unplugged.add(name);
    return this;
  }

  /** Adds {@code a x_from} to the next state of {@code to}, while both are connected. */
  public NetworkBuilder coupling(String from, String to, double[][] a) {
    int states = known("to", to).system().stateCount();
    return coupling(from, to, a, new double[states][states]);
  }

  /**
   * Adds {@code a x_from + own x_to} to the next state of {@code to}, while both are connected. The
   * first term is a disturbance, so the states of {@code from} in it need limits. The second
   * becomes part of the model of {@code to}.
   */
  public NetworkBuilder coupling(String from, String to, double[][] a, double[][] own) {
    TubeDesign source = known("from", from);
    int states = known("to", to).system().stateCount();
    if (from.equals(to)) {
      throw new InvalidInputException(
          "to", "must differ from the subsystem that the coupling comes from");
    }
    double[][] effect = Checks.matrix("A", a, states, source.system().stateCount());
    couplings.add(
        new Coupling(
            from,
            to,
            effect,
            Checks.matrix("own", own, states, states),
            Matrices.times(effect, source.system().operatingState()),
            influence(from, source, effect)));
    return this;
  }

  private static ConvexSet influence(String from, TubeDesign source, double[][] effect) {
    int n = source.system().stateCount();
    Polyhedron limits = source.limits().get(LimitKind.STATE).orElse(Polytope.wholeSpace(n));
    for (double[] row : effect) {
      boolean bounded = Double.isFinite(limits.support(row) + limits.support(Vectors.negated(row)));
      for (int j = 0; j < n && !bounded; j++) {
        boolean above = Double.isFinite(ConvexSets.upper(limits, j));
        boolean below = Double.isFinite(ConvexSets.lower(limits, j));
        if (row[j] != 0 && !(above && below)) {
          throw new InvalidInputException(
              "A",
              Text.format(
                  "the coupling acts through the state %s of %s, which makes W unbounded: that state needs %s",
                  source.system().stateLabels().get(j),
                  from,
                  above
                      ? "a lower limit"
                      : below ? "an upper limit" : "an upper and a lower limit"));
        }
      }
    }
    double[] point = source.system().operatingState();
    if (Vectors.maxAbs(point) == 0) {
      return LinearImage.of(effect, limits);
    }
    if (limits instanceof Box box) {
      return LinearImage.of(
          effect, Box.of(Vectors.minus(box.lower(), point), Vectors.minus(box.upper(), point)));
    }
    return LinearImage.of(effect, limits.toPolytope().minus(Box.of(point, point)));
  }

  private TubeDesign known(String subject, String name) {
    TubeDesign design = subsystems.get(name);
    if (design == null) {
      throw new InvalidInputException(subject, "there is no subsystem named '" + name + "'");
    }
    return design;
  }

  /**
   * Designs each connected subsystem for its neighbours.
   *
   * @throws NoSolutionException naming the subsystem that has no design
   */
  public NetworkDesign design() {
    if (subsystems.isEmpty()) {
      throw new InvalidInputException("subsystems", "a network needs at least one");
    }
    Map<String, List<Coupling>> into =
        couplings.stream().collect(Collectors.groupingBy(Coupling::to));
    Map<String, List<Coupling>> outOf =
        couplings.stream().collect(Collectors.groupingBy(Coupling::from));
    Map<String, Member> members = new LinkedHashMap<>();
    for (String name : subsystems.keySet()) {
      List<String> influenced =
          outOf.getOrDefault(name, List.of()).stream().map(Coupling::to).distinct().toList();
      List<Coupling> incoming = into.getOrDefault(name, List.of());
      members.put(name, new Member(name, known("name", name), incoming, influenced));
    }
    return new NetworkDesign(members, List.copyOf(couplings), Set.copyOf(unplugged));
  }

  /**
   * Returns a running network.
   *
   * @throws NoSolutionException as {@link #design} does
   */
  public Network build() {
    return design().newNetwork();
  }
}
