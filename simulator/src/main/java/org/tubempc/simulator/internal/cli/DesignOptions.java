package org.tubempc.simulator.internal.cli;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpcBuilder;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.simulator.internal.document.Numbers;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.problem.ControllerSpec;
import org.tubempc.simulator.internal.problem.NetworkSpec;
import picocli.CommandLine.Option;

/** The flags that override how a file's controller is designed. */
final class DesignOptions {
  @Option(
      names = "--horizon",
      paramLabel = "N|auto",
      description = "The stages in a plan, or auto for as many as each plan needs.")
  private @Nullable String horizon;

  @Option(
      names = "--rpi-backend",
      paramLabel = "NAME",
      description = "Take tubes from this back end on the class path.")
  private @Nullable String rpiBackend;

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

  @Option(
      names = "--iteration-limit",
      paramLabel = "N",
      description = "The most QP iterations in any step.")
  private @Nullable Integer iterationLimit;

  /** Runs a setter, and blames a flag for its refusal. */
  static <T> T flag(String name, Supplier<T> setter) {
    try {
      return setter.get();
    } catch (InvalidInputException refusal) {
      throw new InvalidInputException(name, refusal.problem());
    }
  }

  TubeMpcBuilder applyTo(TubeMpcBuilder builder) {
    Optional.ofNullable(horizon)
        .ifPresent(text -> flag("--horizon", () -> withHorizon(builder, text)));
    Optional.ofNullable(rpiBackend)
        .ifPresent(name -> flag("--rpi-backend", () -> builder.rpiBackend(name)));
    Optional.ofNullable(qpBackend)
        .ifPresent(name -> flag("--qp-backend", () -> builder.qpBackend(name)));
    Optional.ofNullable(lpBackend)
        .ifPresent(name -> flag("--lp-backend", () -> builder.lpBackend(name)));
    Optional.ofNullable(iterationBudget)
        .ifPresent(count -> flag("--iteration-budget", () -> builder.iterationBudget(count)));
    Optional.ofNullable(iterationLimit)
        .ifPresent(count -> flag("--iteration-limit", () -> builder.iterationLimit(count)));
    return builder;
  }

  private static TubeMpcBuilder withHorizon(TubeMpcBuilder builder, String text) {
    if (text.equalsIgnoreCase("auto")) {
      return builder.automaticHorizon();
    }
    if (!Numbers.isNumber(text)) {
      throw new InvalidInputException(
          "horizon", "is '" + text + "', but must be a number of stages, or auto");
    }
    return builder.horizon(
        Checks.inRange("horizon", Numbers.parseInt(text), 1, SizeLimits.HORIZON));
  }

  TubeDesign design(ControllerSpec plant, Console console) {
    TubeMpcBuilder builder = applyTo(plant.builder());
    TubeDesign design = Progress.timed(console, "designing", () -> plant.located(builder::design));
    if (design.shape() == Shape.RIGID) {
      console.noteShortGap(design.invariantSet(), plant.normals());
    }
    return design;
  }

  NetworkDesign design(NetworkSpec network, Console console) {
    return Progress.timed(console, "designing", () -> network.design(this::applyTo));
  }

  RpiMethod method(ControllerSpec plant) {
    return lpBackend == null && plant.lpBackend().isEmpty()
        ? RpiMethod.AUTO
        : RpiMethod.ONE_STEP_LP;
  }
}
