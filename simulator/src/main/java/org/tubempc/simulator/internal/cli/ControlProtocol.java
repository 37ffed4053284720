package org.tubempc.simulator.internal.cli;

import java.util.function.Consumer;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.MatrixReader;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.problem.PlantReader;
import org.tubempc.simulator.internal.problem.SetReader;

/**
 * Answers the lines of the {@code control} stream. A line is checked whole before it has any
 * effect.
 */
final class ControlProtocol {
  private static final String[] KEYS = {
    "x", "y", "disturbance", "reference", "estimate", "noise", "constraints", "applied", "reset"
  };

  private final TubeMpc controller;
  private final LinearSystem system;
  private final int measured;
  private final int tracked;

  /** The limits last accepted, which may still wait to take over. */
  private Limits limits;

  ControlProtocol(TubeMpc controller) {
    this.controller = controller;
    TubeDesign design = controller.design();
    system = design.system();
    limits = design.limits();
    measured = design.measuredOutput().map(c -> c.length).orElse(0);
    tracked = design.trackedOutput().map(c -> c.length).orElse(0);
  }

  Json answer(String line) {
    try {
      if (line.length() > SizeLimits.LINE_CHARACTERS) {
        throw new InvalidInputException(
            "the line",
            "is longer than the limit of " + SizeLimits.LINE_CHARACTERS + " characters");
      }
      Node message = Node.parseLine(line);
      Fields fields = message.fields(KEYS);
      if (fields.keys().size() != 1) {
        throw message.error("must have exactly one of the keys " + String.join(", ", KEYS));
      }
      return answer(fields.keys().get(0), fields.required(fields.keys().get(0)));
    } catch (InvalidInputException | IllegalStateException | NoSolutionException refusal) {
      return new Json().put("error", refusal.getMessage());
    }
  }

  private Json answer(String key, Node value) {
    int n = system.stateCount();
    return switch (key) {
      case "x" -> {
        require(measured == 0, value, "this controller uses output feedback, so send y");
        yield step(MatrixReader.vector(value, n));
      }
      case "y" -> {
        require(measured > 0, value, "the file has no measurement, so send x");
        yield step(MatrixReader.vector(value, measured));
      }
      case "disturbance" -> outcome(controller.updateDisturbance(SetReader.compact(value, n)));
      case "noise" -> {
        require(measured > 0, value, "the file has no measurement");
        yield outcome(controller.updateNoise(SetReader.compact(value, measured)));
      }
      case "constraints" -> updateLimits(PlantReader.limits(value, system, limits));
      case "reference" -> {
        require(tracked > 0, value, "the file has no tracking");
        controller.setReference(MatrixReader.vector(value, tracked));
        yield accepted().put("target", read(tracked, controller::targetOutput));
      }
      case "estimate" -> {
        require(measured > 0, value, "the file has no measurement");
        controller.setEstimate(MatrixReader.vector(value, n));
        yield accepted();
      }
      case "applied" -> {
        controller.setAppliedInput(MatrixReader.vector(value, system.inputCount()));
        yield accepted();
      }
      default -> {
        require(value.flag(), value, "must be true");
        controller.reset();
        yield accepted();
      }
    };
  }

  private Json step(double[] measurement) {
    int n = system.stateCount();
    double[] input = new double[system.inputCount()];
    ControlStatus status = controller.step(measurement, input);
    Json reply =
        new Json()
            .put("u", input)
            .put("status", Names.of(status))
            .put("guaranteed", controller.guaranteed())
            .put("nominalState", read(n, controller::nominalState))
            .put("cost", controller.cost())
            .put("disturbanceExceeded", controller.disturbanceExceeded());
    if (measured > 0) {
      reply.put("estimate", read(n, controller::estimate));
    }
    if (tracked > 0) {
      reply.put("target", read(tracked, controller::targetOutput));
    }
    controller.recoveryReason().ifPresent(reason -> reply.put("reason", reason));
    return reply;
  }

  private Json updateLimits(Limits wanted) {
    UpdateResult result = controller.updateLimits(wanted);
    limits = result.accepted() ? wanted : limits;
    return outcome(result);
  }

  private static Json outcome(UpdateResult result) {
    Json reply = JsonResults.outcome(result.reason());
    result
        .limit()
        .ifPresent(
            limit ->
                reply
                    .put("limit", limit)
                    .put("shortfall", result.shortfall().orElseThrow())
                    .put("largestScale", result.largestScale().orElseThrow()));
    return reply;
  }

  private static Json accepted() {
    return JsonResults.outcome("");
  }

  private static double[] read(int length, Consumer<double[]> getter) {
    double[] values = new double[length];
    getter.accept(values);
    return values;
  }

  private static void require(boolean condition, Node value, String problem) {
    if (!condition) {
      throw value.error(problem);
    }
  }
}
