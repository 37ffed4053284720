package org.tubempc.simulator.internal.problem;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Heap;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.network.Network;
import org.tubempc.mpc.network.NetworkBuilder;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.matrix.MatrixReader;
import org.tubempc.simulator.internal.run.Scenario;

/** The key {@code network}. */
public final class NetworkSpec {
  /** The heap that a subsystem takes at any size, and that its tube takes per squared state. */
  private static final double BYTES_EACH = 48_000;

  private static final double RIGID_BYTES = 3_000;
  private static final double GROWING_BYTES = 500;

  private record Member(ControllerSpec spec, Node node, boolean connected) {
    int stateCount() {
      return spec.system().stateCount();
    }

    /** What it takes while it runs. With a tube of few faces it can be half of that. */
    double usualBytes() {
      boolean growing =
          node.find("tube.shape").filter(shape -> shape.isWord("growing")).isPresent();
      return BYTES_EACH + (growing ? GROWING_BYTES : RIGID_BYTES) * stateCount() * stateCount();
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Link(Node node, String from, String to, double[][] a, double[][] own) {}

  private final Map<String, double[]> initialStates = new HashMap<>();
  private final Map<String, double[]> initialInputs = new HashMap<>();
  private final Map<String, Member> members = new LinkedHashMap<>();
  private final List<Link> links = new ArrayList<>();

  NetworkSpec(Node node) {
    Fields fields = node.fields("subsystems", "couplings");
    List<Node> subsystems = fields.required("subsystems").items();
    PlantReader.requireAtMost(
        fields.required("subsystems"), subsystems.size(), SizeLimits.SUBSYSTEMS, "subsystems");
    if (subsystems.isEmpty()) {
      throw fields.required("subsystems").error("needs at least one subsystem");
    }
    subsystems.forEach(this::readSubsystem);
    fields.optional("couplings").ifPresent(list -> list.items().forEach(this::readCoupling));
  }

  private void readSubsystem(Node node) {
    Fields fields =
        node.fields(
            Stream.concat(
                    Stream.of("name", "initialState", "initialInput", "connected"),
                    ControllerSpec.KEYS.stream())
                .toArray(String[]::new));
    String name = fields.required("name").text();
    if (name.isEmpty() || members.containsKey(name)) {
      throw fields.required("name").error("is empty, or the name of another subsystem");
    }
    var spec = new ControllerSpec(node, fields);
    members.put(
        name, new Member(spec, node, fields.optional("connected").map(Node::flag).orElse(true)));
    fields
        .optional("initialState")
        .ifPresent(
            state ->
                initialStates.put(name, MatrixReader.vector(state, spec.system().stateCount())));
    fields
        .optional("initialInput")
        .ifPresent(
            input ->
                initialInputs.put(name, MatrixReader.vector(input, spec.system().inputCount())));
  }

  private void readCoupling(Node node) {
    Fields fields = node.fields("from", "to", "A", "own");
    int from = member(fields.required("from")).stateCount();
    int to = member(fields.required("to")).stateCount();
    double[][] own =
        fields
            .optional("own")
            .map(value -> MatrixReader.matrix(value, to, to))
            .orElse(new double[to][to]);
    links.add(
        new Link(
            node,
            fields.required("from").text(),
            fields.required("to").text(),
            MatrixReader.matrix(fields.required("A"), to, from),
            own));
  }

  private Member member(Node name) {
    Member member = members.get(name.text());
    if (member == null) {
      throw name.error("there is no subsystem named '" + name.text() + "'");
    }
    return member;
  }

  /** Returns the settings of a subsystem. */
  public ControllerSpec subsystem(String name) {
    return Objects.requireNonNull(members.get(name)).spec();
  }

  /** Returns where a subsystem starts, if the file says. */
  public Optional<double[]> initialState(String name) {
    return Optional.ofNullable(initialStates.get(name)).map(double[]::clone);
  }

  double sampleTime() {
    return members.values().stream()
        .mapToDouble(member -> member.spec().model().sampleTime())
        .reduce((a, b) -> a == b ? a : Double.NaN)
        .orElse(Double.NaN);
  }

  void applyInitialStates(Scenario scenario) {
    initialStates.forEach(scenario::initialState);
    initialInputs.forEach(scenario::initialInput);
  }

  /** Returns the text of a value that must name a subsystem. */
  String knownName(Node name) {
    member(name);
    return name.text();
  }

  /** Designs the network, after applying the same change to each subsystem's settings. */
  public NetworkDesign design(UnaryOperator<TubeMpcBuilder> overrides) {
    Heap.require(
        members.values().stream().mapToDouble(Member::usualBytes).sum(),
        "a network of " + members.size() + " subsystems",
        "take fewer or smaller subsystems");
    NetworkBuilder builder = Network.builder();
    members.forEach(
        (name, member) -> {
          TubeMpcBuilder settings = overrides.apply(member.spec().builder());
          try {
            TubeDesign alone = member.spec().located(settings::design);
            member
                .node()
                .checked(
                    () ->
                        member.connected()
                            ? builder.subsystem(name, alone)
                            : builder.unpluggedSubsystem(name, alone));
          } catch (NoSolutionException failure) {
            throw new NoSolutionException(name + ": " + failure.getMessage());
          }
        });
    links.forEach(
        link -> link.node().checked(() -> builder.coupling(link.from, link.to, link.a, link.own)));
    return builder.design();
  }
}
