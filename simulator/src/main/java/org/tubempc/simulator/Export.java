package org.tubempc.simulator;

import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Objects;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.CText;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.CSource;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.simulator.internal.export.Bundle;
import org.tubempc.simulator.internal.export.Subject;
import org.tubempc.simulator.internal.export.Wrapper;

/**
 * Writes a controller into a folder: its {@linkplain CSource C files}, a CMake file, a page on how
 * to call it, a self-test, and any wrappers.
 */
public final class Export {
  private final TubeDesign design;
  private final EnumSet<Wrapper> wrappers = EnumSet.noneOf(Wrapper.class);
  private final EnumSet<CSource.Option> options = EnumSet.noneOf(CSource.Option.class);
  private String name = "ctl";
  private String title = "a plant";
  private double[] start;
  private double sampleTime;

  private Export(TubeDesign design) {
    this.design = design;
    start = design.system().operatingState();
  }

  /** Starts the export of a design, which needs a horizon that is a number. */
  public static Export of(TubeDesign design) {
    return new Export(design);
  }

  /** Sets what every file and every outside name starts with. The default is {@code ctl}. */
  public Export name(String prefix) {
    CText.requireName(prefix);
    name = prefix;
    return this;
  }

  /** Sets what the files call the plant. */
  public Export title(String text) {
    title = Objects.requireNonNull(text, "title");
    return this;
  }

  /** Sets where the self-test and any observer start. The default is the operating point. */
  public Export initialState(double... state) {
    Checks.finite("initialState", state, start.length);
    start = state.clone();
    return this;
  }

  /** Sets the seconds between the samples of an FMU. By default each of its steps is one. */
  public Export sampleTime(double seconds) {
    sampleTime = Checks.positive("sampleTime", seconds);
    return this;
  }

  /**
   * Writes code that uses no {@code double}. The rounding is charged to the margins, which {@link
   * CSource#design} then shows.
   */
  public Export singlePrecision() {
    options.add(CSource.Option.SINGLE_PRECISION);
    return this;
  }

  /** Leaves out the online change of W, so that the design stays in flash. */
  public Export fixedDisturbance() {
    options.add(CSource.Option.FIXED_DISTURBANCE);
    return this;
  }

  /** Adds a wrapper for MATLAB and Octave. */
  public Export withMex() {
    wrappers.add(Wrapper.MEX);
    return this;
  }

  /**
   * Adds an FMI 2.0 co-simulation unit with sources. It has a binary too if {@code cc}, or the
   * compiler that the environment variable {@code CC} names, can be started.
   */
  public Export withFmu() {
    wrappers.add(Wrapper.FMU);
    return this;
  }

  /**
   * Writes all files or none, and returns the controller's own. It replaces only files that an
   * export of the same name wrote, and that have not been changed since.
   *
   * @throws InvalidInputException if the design cannot be exported, or the folder cannot take it
   * @throws NoSolutionException if the plant is too ill-conditioned for single precision
   */
  public CSource writeTo(Path folder) {
    var bundle = new Bundle(new Subject(design, name, title, start, sampleTime, options), wrappers);
    bundle.writeTo(folder);
    return bundle.source();
  }
}
