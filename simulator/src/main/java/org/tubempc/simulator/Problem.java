package org.tubempc.simulator;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.tubempc.InvalidInputException;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.simulator.internal.problem.ProblemFile;
import org.tubempc.simulator.internal.run.Scenario;

/** A problem file, for use from Java. */
public final class Problem {
  private final ProblemFile file;

  private Problem(ProblemFile file) {
    this.file = file;
  }

  /**
   * Reads and checks a file of YAML or JSON.
   *
   * @throws InvalidInputException naming the file, the line, the key and the cause
   */
  public static Problem read(Path path) {
    return new Problem(ProblemFile.read(path));
  }

  /** Returns the name in the file, or else the name of the file. */
  public String name() {
    return file.name();
  }

  /**
   * Returns what was skipped or guessed in reading, such as the heading of a table, in one line for
   * each file or value. Show these to the user, since a misread W gives a wrong guarantee.
   */
  public List<String> notes() {
    return file.notes();
  }

  /** Returns whether the file describes a network. */
  public boolean isNetwork() {
    return file.network().isPresent();
  }

  /**
   * Returns a new builder with the file's settings.
   *
   * @throws InvalidInputException if the file has a network, or no B
   */
  public TubeMpcBuilder builder() {
    return file.plant().builder();
  }

  /**
   * Designs the file's network.
   *
   * @throws InvalidInputException if the file has a single plant
   */
  public NetworkDesign networkDesign() {
    return file.network()
        .orElseThrow(
            () -> new InvalidInputException(file.name(), "has a single plant, not a network"))
        .design(UnaryOperator.identity());
  }

  /** Returns the start that the file gives for a single plant, or else its operating point. */
  public double[] initialState() {
    return file.simulation().initialState().orElseGet(() -> file.plant().system().operatingState());
  }

  /** Designs the plant or the network, and returns the file's simulation of it. */
  public Simulation simulation() {
    return isNetwork()
        ? new Simulation(file.simulation().applyTo(new Scenario(networkDesign())))
        : simulation(file.plant().located(builder()::design));
  }

  /** Returns the file's simulation of a design of your own. */
  public Simulation simulation(TubeDesign design) {
    return new Simulation(
        file.simulation().applyTo(new Scenario(Objects.requireNonNull(design, "design"))));
  }
}
