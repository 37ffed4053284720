package org.tubempc.simulator.internal.cli;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.simulator.internal.problem.ControllerSpec;
import picocli.CommandLine.Option;

/** The flags that override a file's key {@code solver}. */
final class SolverOptions {
  @Option(
      names = "--qp-backend",
      paramLabel = "NAME",
      description = "The QP solver: active-set (default), ojalgo, or one on the class path.")
  private @Nullable String qpBackend;

  @Option(
      names = "--lp-backend",
      paramLabel = "NAME",
      description =
          "Compute tubes by the paper's LP on this solver: ojalgo, or one on the class path.")
  private @Nullable String lpBackend;

  @Option(
      names = "--iteration-budget",
      paramLabel = "N",
      description = "The most QP iterations in a step that has a plan to fall back on.")
  private @Nullable Integer iterationBudget;

  /** Runs a setter, and blames a flag for its refusal. */
  static <T> T flag(String name, Supplier<T> setter) {
    try {
      return setter.get();
    } catch (InvalidInputException refusal) {
      throw new InvalidInputException(name, refusal.problem());
    }
  }

  TubeMpcBuilder applyTo(TubeMpcBuilder builder) {
    Optional.ofNullable(qpBackend)
        .ifPresent(name -> flag("--qp-backend", () -> builder.qpBackend(name)));
    Optional.ofNullable(lpBackend)
        .ifPresent(name -> flag("--lp-backend", () -> builder.lpBackend(name)));
    Optional.ofNullable(iterationBudget)
        .ifPresent(count -> flag("--iteration-budget", () -> builder.iterationBudget(count)));
    return builder;
  }

  TubeDesign design(ControllerSpec plant, Console console) {
    TubeMpcBuilder builder = applyTo(plant.builder());
    TubeDesign design = plant.located(builder::design);
    console.noteShortGap(design.invariantSet(), plant.normals());
    return design;
  }

  RpiMethod method(ControllerSpec plant) {
    return lpBackend == null && plant.lpBackend().isEmpty()
        ? RpiMethod.AUTO
        : RpiMethod.ONE_STEP_LP;
  }
}
