package org.tubempc.simulator.log;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.sets.Box;
import org.tubempc.simulator.Problem;
import org.tubempc.simulator.internal.fit.Fit;
import org.tubempc.simulator.internal.fit.FitRequest;
import org.tubempc.simulator.internal.output.OutputFiles;

/**
 * A problem that was fitted to a log, as by the command {@code fit}. Its guarantee holds only while
 * the plant behaves as in that log.
 */
public final class LogFit {
  private final Fit fit;

  private LogFit(Fit fit) {
    this.fit = fit;
  }

  /** Starts a fit. Unless it is given a model, the log must name its inputs and outputs. */
  public static Builder builder(Log log) {
    return new Builder(Objects.requireNonNull(log, "log"));
  }

  /** The settings of a fit. */
  public static final class Builder {
    private final Log log;
    private @Nullable Path model;
    private OptionalInt order = OptionalInt.empty();
    private OptionalInt delay = OptionalInt.empty();
    private Consumer<String> progress = stage -> {};

    private Builder(Log log) {
      this.log = log;
    }

    /** Keeps the plant of a problem file, and finds only the sets. The file need not have any. */
    public Builder model(Path problem) {
      model = Objects.requireNonNull(problem, "problem");
      return this;
    }

    /** Sets the number of states, from 1 to 20. By default it is chosen. */
    public Builder order(int states) {
      order = OptionalInt.of(states);
      return this;
    }

    /** Sets the input delay. By default it is chosen. */
    public Builder inputDelay(int steps) {
      delay = OptionalInt.of(steps);
      return this;
    }

    /** Sets who is told, in a few words, when each part of the work begins. */
    public Builder progress(Consumer<String> listener) {
      progress = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /**
     * Does the fit.
     *
     * @throws InvalidInputException if the log is ambiguous, too short or too quiet
     * @throws NoSolutionException if the plant cannot be stabilised or observed
     */
    public LogFit fit() {
      return new LogFit(
          new Fit(new FitRequest(log.table, log.columns, model, order, delay, progress)));
    }
  }

  /** Returns the problem, as if it had been written and read. */
  public Problem problem() {
    return fit.readBack(Problem::read);
  }

  /**
   * Writes the problem file, in JSON if its name ends in {@code .json}.
   *
   * @throws InvalidInputException if the file exists, or cannot be written
   */
  public void write(Path file) {
    if (Files.isRegularFile(file)) {
      throw new InvalidInputException(file.toString(), "exists already. Choose another name");
    }
    try (var files = new OutputFiles(List.of())) {
      files.open(file).orElseThrow().write(fit.textFor(file));
      files.commit();
    }
  }

  /** Returns the order of the model. */
  public int order() {
    return fit.order();
  }

  /** Returns W. */
  public Box disturbance() {
    return fit.disturbance();
  }

  /** Returns the noise set, unless the state is measured. */
  public Optional<Box> noise() {
    return fit.noise();
  }

  /** Returns the multiple of the sets of the fitted rows that the held-out rows needed. */
  public double heldOutScale() {
    return fit.heldOutScale();
  }

  /** Returns each output's root mean squared error, predicted from the held-out rows' inputs. */
  public double[] predictionError() {
    return fit.predictionError();
  }

  /** Returns what weakens the result. Show these to the user. */
  public List<String> warnings() {
    return fit.warnings();
  }

  /** Returns what was skipped or guessed in reading. Show these to the user. */
  public List<String> notes() {
    return fit.notes();
  }

  /** Returns what {@code fit --json} prints, without the name of a file. */
  public String toJson() {
    return fit.toJson().toString();
  }
}
