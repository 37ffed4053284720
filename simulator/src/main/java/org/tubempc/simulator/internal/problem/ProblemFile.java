package org.tubempc.simulator.internal.problem;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.log.ColumnNames;

/** A problem file of format 1, read and checked but not yet designed. */
public final class ProblemFile {
  private static final int FORMAT = 1;

  private final String name;
  private final Node root;
  private final Fields fields;
  private final @Nullable ControllerSpec plant;
  private final @Nullable NetworkSpec network;
  private final ColumnNames logColumns;
  private @Nullable SimulationSpec simulation;

  private ProblemFile(Path file, boolean needsSets) {
    this(Node.read(file), String.valueOf(file.getFileName()), needsSets);
  }

  private ProblemFile(Node root, String defaultName, boolean needsSets) {
    this.root = root;
    // The version comes first, so that a later format is not blamed for its new keys.
    root.find("version")
        .filter(version -> version.whole() != FORMAT)
        .ifPresent(
            version -> {
              throw version.error(
                  "is " + version.text() + ", but this release reads format " + FORMAT);
            });
    fields =
        root.fields(
            Stream.of(
                    ControllerSpec.KEYS,
                    List.of("version", "name"),
                    ControllerSpec.SINGLE_PLANT_KEYS,
                    List.of("network", "simulation", "log", "$schema"))
                .flatMap(List::stream)
                .toArray(String[]::new));
    name =
        fields.optional("name").map(Node::text).filter(text -> !text.isEmpty()).orElse(defaultName);
    if (fields.has("network")) {
      fields.allowOnly(
          "cannot stand beside 'network', whose subsystems have their own settings",
          "version",
          "name",
          "network",
          "simulation",
          "$schema");
    }
    network = fields.optional("network").map(NetworkSpec::new).orElse(null);
    plant = network == null ? new ControllerSpec(root, fields, needsSets) : null;
    logColumns =
        fields.optional("log").map(log -> LogSpec.read(log, plant())).orElse(ColumnNames.NONE);
  }

  /** Reads and checks a whole file. */
  public static ProblemFile read(Path file) {
    var problem = new ProblemFile(file, true);
    problem.simulation();
    return problem;
  }

  /** Checks a document, but not yet its simulation. */
  public static ProblemFile of(Node root, String defaultName) {
    return new ProblemFile(root, defaultName, true);
  }

  /** Reads a file, and ignores its simulation. */
  public static ProblemFile readWithoutSimulation(Path file) {
    return new ProblemFile(file, true);
  }

  /** Reads and checks a whole file, which may lack W and the noise set. */
  public static ProblemFile readModel(Path file) {
    var problem = new ProblemFile(file, false);
    problem.simulation();
    return problem;
  }

  /** Returns the columns of a log that the key {@code log} names. */
  public ColumnNames logColumns() {
    return logColumns;
  }

  /** Returns the name in the file, or else the name of the file. */
  public String name() {
    return name;
  }

  /** Returns the file and those that it names. */
  public List<Path> files() {
    return root.files();
  }

  /** Returns what the readers skipped or guessed. */
  public List<String> notes() {
    return root.notes();
  }

  /** Returns the seconds in a step, or NaN unless every plant of the file gives the same. */
  public double sampleTime() {
    return network == null ? plant().model().sampleTime() : network.sampleTime();
  }

  /** Returns the network, if the file has one. */
  public Optional<NetworkSpec> network() {
    return Optional.ofNullable(network);
  }

  /** Returns the single plant, or refuses a network. */
  public ControllerSpec plant() {
    if (plant == null) {
      throw fields
          .required("network")
          .error("this needs a single plant. For a network, use design or simulate");
    }
    return plant;
  }

  /** Returns the settings of the simulation, which are the defaults if the file has none. */
  public SimulationSpec simulation() {
    if (simulation == null) {
      simulation =
          new SimulationSpec(
              fields.optional("simulation").orElseGet(() -> Node.parseLine("{}")), plant, network);
    }
    return simulation;
  }

  /**
   * Returns them with the keys of a JSON object in place of the file's, and tells any new notes.
   */
  public SimulationSpec simulation(String json, Consumer<String> notes) {
    Node node = root.groupAt("simulation").replacing(json);
    var spec = new SimulationSpec(node, plant, network);
    node.notes().stream().filter(note -> !notes().contains(note)).forEach(notes);
    return spec;
  }
}
