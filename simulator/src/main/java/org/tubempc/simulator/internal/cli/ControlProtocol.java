package org.tubempc.simulator.internal.cli;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Schedule;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.mpc.UpdateResult;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.document.Fields;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.document.Node;
import org.tubempc.simulator.internal.document.SizeLimits;
import org.tubempc.simulator.internal.event.PlantChange;
import org.tubempc.simulator.internal.matrix.MatrixReader;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.JsonResults;
import org.tubempc.simulator.internal.problem.PlantReader;
import org.tubempc.simulator.internal.problem.SetReader;
import org.tubempc.simulator.internal.problem.SystemSpec;
import org.tubempc.simulator.internal.problem.WindowReader;

/**
 * Answers the lines of the {@code control} stream. A line is checked whole before it has any
 * effect: each key is first read into an action, and the actions run once all have been read.
 */
final class ControlProtocol {
  /** The controller refuses any larger number. */
  private static final double LARGEST = 1e100;

  private static final Set<String> STEPS = Set.of("x", "y");

  private final Map<String, Function<Node, Supplier<Json>>> readers = new LinkedHashMap<>();
  private final String[] keys;
  private final TubeMpc controller;
  private final LinearSystem system;
  private final int measured;
  private final int tracked;
  private final boolean filtering;

  /** The limits last accepted, which may still wait to take over. */
  private Limits limits;

  /** The plant last announced, which counts even if it was rejected. */
  private SystemSpec announced;

  private boolean hasEstimate;
  private boolean hasWanted;

  /** Whether the observer will have an estimate after the keys of this line read so far. */
  private boolean willHaveEstimate;

  ControlProtocol(TubeMpc controller, SystemSpec model) {
    this.controller = controller;
    announced = model;
    TubeDesign design = controller.design();
    system = design.system();
    limits = design.limits();
    measured = design.measuredOutput().map(c -> c.length).orElse(0);
    tracked = design.trackedOutput().map(c -> c.length).orElse(0);
    filtering = design.safetyFilterWeight().isPresent();
    readers.put("x", this::stepFromState);
    readers.put("y", this::stepFromOutput);
    readers.put("disturbance", this::updateDisturbance);
    readers.put("reference", this::setReference);
    readers.put("estimate", this::setEstimate);
    readers.put("noise", this::updateNoise);
    readers.put("constraints", this::updateLimits);
    readers.put("refine", this::refine);
    readers.put("applied", this::setAppliedInput);
    readers.put("reset", this::reset);
    readers.put("preview", this::setPreview);
    readers.put("prepare", this::prepare);
    readers.put("measured", this::setMeasured);
    readers.put("system", this::updateSystem);
    readers.put("forecast", this::setForecast);
    readers.put("schedule", this::setSchedule);
    readers.put("prices", this::setPrices);
    readers.put("cost", this::updateCost);
    readers.put("wanted", this::setWanted);
    keys = Stream.concat(readers.keySet().stream(), Stream.of("plan")).toArray(String[]::new);
  }

  Json answer(String line) {
    var replies = new Replies();
    try {
      if (line.length() > SizeLimits.LINE_CHARACTERS) {
        throw new InvalidInputException(
            "the line",
            "is longer than the limit of " + SizeLimits.LINE_CHARACTERS + " characters");
      }
      Node message = Node.parseLine(line);
      Fields fields = message.fieldsKeepingNull("wanted", keys);
      boolean withPlan = fields.optional("plan").map(Node::flag).orElse(false);
      if (withPlan && STEPS.stream().noneMatch(fields::has)) {
        throw fields.required("plan").error("needs x or y in the same line");
      }
      Map<String, Supplier<Json>> actions = readAll(fields);
      require(
          !actions.isEmpty(),
          message,
          "must have one of the keys " + String.join(", ", readers.keySet()));
      actions.forEach((key, action) -> replies.add(key, action.get()));
      return withPlan ? replies.merged().put("plan", plan()) : replies.merged();
    } catch (InvalidInputException | IllegalStateException | NoSolutionException refusal) {
      return replies.error(String.valueOf(refusal.getMessage()));
    }
  }

  /** Returns the actions in the order written, with the step last. */
  private Map<String, Supplier<Json>> readAll(Fields fields) {
    willHaveEstimate = hasEstimate;
    Map<String, Supplier<Json>> actions = new LinkedHashMap<>();
    fields.keys().stream()
        .filter(readers::containsKey)
        .sorted(Comparator.comparing(STEPS::contains))
        .forEachOrdered(
            key ->
                actions.put(
                    key, Objects.requireNonNull(readers.get(key)).apply(fields.required(key))));
    return actions;
  }

  private Supplier<Json> stepFromState(Node value) {
    require(measured == 0, value, "this controller uses output feedback, so send y");
    double[] state = vector(value, system.stateCount());
    return () -> step(state);
  }

  private Supplier<Json> stepFromOutput(Node value) {
    require(measured > 0, value, "the file has no measurement, so send x");
    double[] output = vector(value, measured);
    require(willHaveEstimate, value, "the observer has no estimate to start from: set one first");
    return () -> step(output);
  }

  private Supplier<Json> updateDisturbance(Node value) {
    ConvexSet set = SetReader.compact(value, system.stateCount());
    require(
        set instanceof Box || controller.design().adaptiveMargin().isEmpty(),
        value,
        "must be a box, as the controller is adaptive");
    return () -> outcome(controller.updateDisturbance(set));
  }

  private Supplier<Json> updateSystem(Node value) {
    SystemSpec next = announced.successor(value);
    require(
        next.system().models().isEmpty() || controller.design().adaptiveMargin().isEmpty(),
        value,
        PlantChange.NewSystem.NOT_ADAPTIVE);
    return () -> {
      UpdateResult result = controller.updateSystem(next.system());
      announced = next;
      return outcome(result);
    };
  }

  private Supplier<Json> updateCost(Node value) {
    PlantChange.NewCost weights = PlantReader.weights(value, system);
    return () -> outcome(controller.updateCost(weights.q(), weights.r()));
  }

  private Supplier<Json> setReference(Node value) {
    require(tracked > 0, value, "the file has no tracking");
    double[] reference = vector(value, tracked);
    return withTarget(() -> controller.setReference(reference));
  }

  private Supplier<Json> setPreview(Node value) {
    require(tracked > 0, value, "the file has no tracking");
    double[][] rows = usable(value, MatrixReader.matrix(value, MatrixReader.ANY, tracked));
    return withTarget(() -> controller.setPreview(rows));
  }

  private Supplier<Json> withTarget(Runnable call) {
    return () -> accepting(call).get().put("target", read(tracked, controller::targetOutput));
  }

  private Supplier<Json> prepare(Node value) {
    double[] state = vector(value, system.stateCount());
    return () ->
        controller.prepare(state)
            ? accepted()
            : JsonResults.outcome(
                controller.findObstacle(state).orElse("there is no plan from this state"));
  }

  private Supplier<Json> setMeasured(Node value) {
    int length = system.measuredCenter().length;
    require(length > 0, value, "the file has no measuredDisturbance");
    double[] d = vector(value, length);
    return accepting(() -> controller.setMeasuredDisturbance(d));
  }

  private Supplier<Json> setForecast(Node value) {
    double[][] rows = usable(value, WindowReader.forecast(value, system));
    return accepting(() -> controller.setForecast(rows));
  }

  private Supplier<Json> setPrices(Node value) {
    double[][] rows = usable(value, WindowReader.prices(value, system));
    return accepting(() -> controller.setPrices(rows));
  }

  private Supplier<Json> setWanted(Node value) {
    require(filtering, value, "the file has no safetyFilter");
    double[] input = value.isNull() ? null : vector(value, system.inputCount());
    return accepting(
        () -> {
          controller.setWanted(input);
          hasWanted = input != null;
        });
  }

  private Supplier<Json> setSchedule(Node value) {
    Schedule schedule = WindowReader.schedule(value, system, limits).toSchedule();
    controller.design().check(schedule);
    return accepting(() -> controller.setSchedule(schedule));
  }

  private Supplier<Json> setEstimate(Node value) {
    require(measured > 0, value, "the file has no measurement");
    double[] estimate = vector(value, system.stateCount());
    willHaveEstimate = true;
    return accepting(
        () -> {
          controller.setEstimate(estimate);
          hasEstimate = true;
        });
  }

  private Supplier<Json> updateNoise(Node value) {
    require(measured > 0, value, "the file has no measurement");
    ConvexSet set = SetReader.compact(value, measured);
    return () -> outcome(controller.updateNoise(set));
  }

  private Supplier<Json> updateLimits(Node value) {
    double[][] c = controller.design().measuredOutput().orElse(new double[0][]);
    Limits wanted = PlantReader.limits(value, system, c, limits);
    return () -> {
      UpdateResult result = controller.updateLimits(wanted);
      limits = result.accepted() ? wanted : limits;
      return outcome(result);
    };
  }

  private Supplier<Json> refine(Node value) {
    require(value.flag(), value, "must be true");
    return () -> outcome(controller.refine());
  }

  private Supplier<Json> setAppliedInput(Node value) {
    double[] input = vector(value, system.inputCount());
    return accepting(() -> controller.setAppliedInput(input));
  }

  private Supplier<Json> reset(Node value) {
    require(value.flag(), value, "must be true");
    willHaveEstimate = false;
    return accepting(
        () -> {
          controller.reset();
          hasEstimate = false;
        });
  }

  private static Supplier<Json> accepting(Runnable call) {
    return () -> {
      call.run();
      return accepted();
    };
  }

  private static double[] vector(Node value, int length) {
    return usable(value, MatrixReader.vector(value, length))[0];
  }

  private static double[][] usable(Node value, double[]... rows) {
    require(Matrices.maxAbs(rows) <= LARGEST, value, "has an entry beyond 1e100");
    return rows;
  }

  /** Returns the nominal states and inputs of the last step's plan, or null if it had none. */
  private @Nullable Json plan() {
    if (controller.recoveryReason().isPresent()) {
      return null;
    }
    int horizon = controller.design().horizon();
    double[][] states = new double[horizon + 1][system.stateCount()];
    double[][] inputs = new double[horizon][system.inputCount()];
    for (int stage = 0; stage < horizon; stage++) {
      controller.plannedState(stage, states[stage]);
      controller.plannedInput(stage, inputs[stage]);
    }
    controller.plannedState(horizon, states[horizon]);
    return new Json().put("states", states).put("inputs", inputs);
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
    if (hasWanted) {
      reply.put("filtered", controller.filtered());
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
