package org.tubempc.simulator.internal.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.matrix.MatrixReader;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.problem.PlantReader;
import org.tubempc.simulator.internal.problem.SetReader;
import org.tubempc.simulator.internal.problem.SystemSpec;

/**
 * Answers the lines of the {@code control} stream. A line is checked whole before it has any
 * effect.
 */
final class ControlProtocol {
  private final Map<String, Function<Node, Json>> handlers = new LinkedHashMap<>();
  private final TubeMpc controller;
  private final LinearSystem system;
  private final int measured;
  private final int tracked;

  /** The limits last accepted, which may still wait to take over. */
  private Limits limits;

  ControlProtocol(TubeMpc controller, SystemSpec model) {
    this.controller = controller;
    TubeDesign design = controller.design();
    system = design.system();
    limits = design.limits();
    measured = design.measuredOutput().map(c -> c.length).orElse(0);
    tracked = design.trackedOutput().map(c -> c.length).orElse(0);
    handlers.put("x", this::stepFromState);
    handlers.put("y", this::stepFromOutput);
    handlers.put("disturbance", this::updateDisturbance);
    handlers.put("reference", this::setReference);
    handlers.put("estimate", this::setEstimate);
    handlers.put("noise", this::updateNoise);
    handlers.put("constraints", this::updateLimits);
    handlers.put("refine", this::refine);
    handlers.put("applied", this::setAppliedInput);
    handlers.put("reset", this::reset);
    handlers.put("preview", this::setPreview);
    handlers.put("prepare", this::prepare);
    handlers.put("measured", this::setMeasured);
    handlers.put("system", value -> outcome(controller.updateSystem(model.successor(value))));
  }

  Json answer(String line) {
    try {
      if (line.length() > SizeLimits.LINE_CHARACTERS) {
        throw new InvalidInputException(
            "the line",
            "is longer than the limit of " + SizeLimits.LINE_CHARACTERS + " characters");
      }
      Node message = Node.parseLine(line);
      Fields fields = message.fields(handlers.keySet().toArray(String[]::new));
      if (fields.keys().size() != 1) {
        throw message.error(
            "must have exactly one of the keys " + String.join(", ", handlers.keySet()));
      }
      String key = fields.keys().get(0);
      return Objects.requireNonNull(handlers.get(key)).apply(fields.required(key));
    } catch (InvalidInputException | IllegalStateException | NoSolutionException refusal) {
      return new Json().put("error", refusal.getMessage());
    }
  }

  private Json stepFromState(Node value) {
    require(measured == 0, value, "this controller uses output feedback, so send y");
    return step(MatrixReader.vector(value, system.stateCount()));
  }

  private Json stepFromOutput(Node value) {
    require(measured > 0, value, "the file has no measurement, so send x");
    return step(MatrixReader.vector(value, measured));
  }

  private Json updateDisturbance(Node value) {
    return outcome(controller.updateDisturbance(SetReader.compact(value, system.stateCount())));
  }

  private Json setReference(Node value) {
    require(tracked > 0, value, "the file has no tracking");
    controller.setReference(MatrixReader.vector(value, tracked));
    return accepted().put("target", read(tracked, controller::targetOutput));
  }

  private Json setPreview(Node value) {
    require(tracked > 0, value, "the file has no tracking");
    controller.setPreview(MatrixReader.matrix(value, MatrixReader.ANY, tracked));
    return accepted().put("target", read(tracked, controller::targetOutput));
  }

  private Json prepare(Node value) {
    double[] state = MatrixReader.vector(value, system.stateCount());
    return controller.prepare(state)
        ? accepted()
        : JsonResults.outcome(
            controller.findObstacle(state).orElse("there is no plan from this state"));
  }

  private Json setMeasured(Node value) {
    int length = system.measuredCenter().length;
    require(length > 0, value, "the file has no measuredDisturbance");
    controller.setMeasuredDisturbance(MatrixReader.vector(value, length));
    return accepted();
  }

  private Json setEstimate(Node value) {
    require(measured > 0, value, "the file has no measurement");
    controller.setEstimate(MatrixReader.vector(value, system.stateCount()));
    return accepted();
  }

  private Json updateNoise(Node value) {
    require(measured > 0, value, "the file has no measurement");
    return outcome(controller.updateNoise(SetReader.compact(value, measured)));
  }

  private Json updateLimits(Node value) {
    Limits wanted = PlantReader.limits(value, system, limits);
    UpdateResult result = controller.updateLimits(wanted);
    limits = result.accepted() ? wanted : limits;
    return outcome(result);
  }

  private Json refine(Node value) {
    require(value.flag(), value, "must be true");
    return outcome(controller.refine());
  }

  private Json setAppliedInput(Node value) {
    controller.setAppliedInput(MatrixReader.vector(value, system.inputCount()));
    return accepted();
  }

  private Json reset(Node value) {
    require(value.flag(), value, "must be true");
    controller.reset();
    return accepted();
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
    } else {
      double[] w = new double[n];
      OptionalDouble scale = controller.disturbanceScale();
      reply
          .put("w", controller.lastDisturbance(w) ? w : null)
          .put("wScale", scale.isPresent() ? scale.getAsDouble() : null);
    }
    if (tracked > 0) {
      reply.put("target", read(tracked, controller::targetOutput));
    }
    controller.reason().ifPresent(reason -> reply.put("reason", reason));
    return reply;
  }

  private Json outcome(UpdateResult result) {
    if (result.accepted()) {
      return accepted().put("gap", controller.gap());
    }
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
