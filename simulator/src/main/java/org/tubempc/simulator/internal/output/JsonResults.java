package org.tubempc.simulator.internal.output;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Margin;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.network.NetworkDesign;
import org.tubempc.rpi.RpiMethod;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;
import org.tubempc.simulator.internal.document.Names;
import org.tubempc.simulator.internal.event.ChangeOutcome;
import org.tubempc.simulator.internal.problem.PlantReader;
import org.tubempc.simulator.internal.run.Count;
import org.tubempc.simulator.internal.run.Durations;
import org.tubempc.simulator.internal.run.Incident;
import org.tubempc.simulator.internal.run.ScenarioResult;

/** The JSON objects of the commands. Scripts depend on these keys. */
public final class JsonResults {
  private JsonResults() {}

  /** Returns the keys that describe an invariant set. */
  public static Json set(RpiSet set, RpiMethod method, double @Nullable [][] gain) {
    Json json =
        new Json()
            .put("P", set.normals())
            .put("q", set.offsets())
            .put("method", Names.of(method))
            .put("gain", gain)
            .put("gap", set.gap())
            .put("approximate", set.isApproximate());
    return method == RpiMethod.ITERATIVE ? json.put("iterations", set.iterations()) : json;
  }

  /** Returns the result of {@code design} for one plant. */
  public static Json design(TubeDesign design, RpiMethod method, boolean withTerminalSet) {
    LinearSystem system = design.system();
    boolean hasModels = Summary.hasModels(design);
    var tightened = new Json();
    for (LimitKind kind : LimitKind.values()) {
      if (kind == LimitKind.STATE
          || kind == LimitKind.INPUT
          || design.limits().get(kind).isPresent()) {
        tightened.put(PlantReader.keyOf(kind), halfSpaces(design.tightened(kind)));
      }
    }
    design
        .limits()
        .output()
        .ifPresent(set -> tightened.put("output", tightenedOutput(design, set)));
    Json json =
        tube(design, method)
            .put("tightened", tightened)
            .put("terminal", withTerminalSet ? halfSpaces(design.terminalSet()) : null)
            .put("terminalCost", design.terminalCost())
            .put("margins", design.margins().stream().map(each -> margin(each, hasModels)).toList())
            .put("A", system.a())
            .put("B", system.b())
            .put("offset", system.offset())
            .put("operatingPoint", pair(system.operatingState(), system.operatingInput()))
            .put("steadyState", pair(design.steadyState(), design.steadyInput()))
            .put("horizon", design.horizon())
            .put("largestScale", design.largestScale())
            .put("shape", Names.of(design.shape()))
            .put("inputDelay", system.inputDelay());
    system.e().ifPresent(e -> json.put("E", e));
    design.feedforwardGain().ifPresent(gain -> json.put("feedforwardGain", gain));
    design.feedforwardShare().ifPresent(share -> json.put("feedforwardShare", share));
    FeedforwardNote.reason(design).ifPresent(reason -> json.put("feedforwardReason", reason));
    design.observerGain().ifPresent(gain -> json.put("observerGain", gain));
    design.safetyFilterWeight().ifPresent(weight -> json.put("safetyFilterWeight", weight));
    return hasModels
        ? json.put("models", system.models().stream().map(JsonResults::model).toList())
            .put("largestSpread", design.largestSpread())
            .put("fixedModelError", design.hasFixedModelError())
        : json;
  }

  /** Returns the same for a network, given that of each subsystem by its name. */
  public static Json network(NetworkDesign network, Function<String, Json> design) {
    return new Json()
        .put(
            "subsystems",
            network.names().stream()
                .map(
                    name ->
                        new Json()
                            .put("name", name)
                            .put("connected", network.isConnected(name))
                            .putAll(design.apply(name)))
                .toList());
  }

  private static Json model(LinearSystem model) {
    Json json = new Json().put("A", model.a()).put("B", model.b()).put("offset", model.offset());
    return model.e().map(e -> json.put("E", e)).orElse(json);
  }

  private static Json tube(TubeDesign design, RpiMethod method) {
    return design.shape() == Shape.RIGID
        ? set(design.invariantSet(), method, design.gain())
        : new Json()
            .put("P", null)
            .put("q", null)
            .put("method", null)
            .put("gain", design.gain())
            .put("gap", design.gap())
            .put("approximate", false);
  }

  private static Json pair(double[] state, double[] input) {
    return new Json().put("state", state).put("input", input);
  }

  private static Json margin(Margin margin, boolean hasModels) {
    Json json =
        new Json()
            .put("limit", margin.limit())
            .put(
                "kind",
                margin.isSoft()
                    ? "soft"
                    : margin.isOnOutput() ? "output" : PlantReader.keyOf(margin.kind()))
            .put("bound", margin.bound())
            .put("margin", margin.amount())
            .put("roomShare", margin.roomShare());
    return hasModels ? json.put("ofModels", margin.ofModels()) : json;
  }

  private static Json tightenedOutput(TubeDesign design, Polyhedron given) {
    double[] bounds =
        design.margins().stream()
            .filter(Margin::isOnOutput)
            .mapToDouble(margin -> margin.bound() - margin.amount())
            .toArray();
    return new Json().put("F", given.toPolytope().normals()).put("g", bounds);
  }

  private static Json halfSpaces(Polytope set) {
    return new Json().put("F", set.normals()).put("g", set.offsets());
  }

  /** Returns the result of {@code simulate}. */
  public static Json simulation(ScenarioResult result) {
    return new Json()
        .put("runs", result.runs())
        .put("steps", result.steps())
        .put("violations", result.count(Count.VIOLATIONS))
        .put("softViolations", result.count(Count.SOFT_VIOLATIONS))
        .put("tubeExits", result.count(Count.TUBE_EXITS))
        .put("unguaranteedSteps", result.count(Count.UNGUARANTEED_STEPS))
        .put("exceededSteps", result.count(Count.EXCEEDED_STEPS))
        .put("fallbackSteps", result.count(Count.FALLBACK_STEPS))
        .put("recoveringSteps", result.count(Count.RECOVERING_STEPS))
        .put("unreachableSteps", result.count(Count.UNREACHABLE_STEPS))
        .put("softLimitedSteps", result.count(Count.SOFT_LIMITED_STEPS))
        .put("filteredSteps", result.count(Count.FILTERED_STEPS))
        .put("divergedRuns", result.count(Count.DIVERGED_RUNS))
        .put("prepared", result.count(Count.PREPARED_STEPS) > 0)
        .put("firstViolation", first(result, Count.VIOLATIONS))
        .put("firstTubeExit", first(result, Count.TUBE_EXITS))
        .put("firstUnguaranteed", first(result, Count.UNGUARANTEED_STEPS))
        .put("firstExceeded", first(result, Count.EXCEEDED_STEPS))
        .put("firstFallback", first(result, Count.FALLBACK_STEPS))
        .put("firstUnreachable", first(result, Count.UNREACHABLE_STEPS))
        .put("firstSoftLimited", first(result, Count.SOFT_LIMITED_STEPS))
        .put("meanCost", result.meanCost())
        .put("meanBill", result.meanBill())
        .put("events", result.events().stream().map(JsonResults::event).toList())
        .put(
            "timing",
            new Json()
                .put("seconds", result.seconds())
                .put("step", timing(result.stepTimes()))
                .put("update", timing(result.updateTimes())));
  }

  private static @Nullable Json first(ScenarioResult result, Count kind) {
    return result.first(kind).map(JsonResults::incident).orElse(null);
  }

  private static Json incident(Incident incident) {
    Json json = new Json().put("run", incident.run()).put("step", incident.step());
    if (!incident.subsystem().isEmpty()) {
      json.put("subsystem", incident.subsystem());
    }
    return json.put("reason", incident.reason().get());
  }

  /** Returns one event with its outcome. */
  public static Json event(ChangeOutcome outcome) {
    Json json =
        new Json()
            .put("step", outcome.step())
            .put("event", outcome.description())
            .put("announced", outcome.event().change().isAnnounced())
            .putAll(outcome(outcome.reason()));
    return Double.isNaN(outcome.gap()) ? json : json.put("gap", outcome.gap());
  }

  /** Returns the outcome for a reason, which is empty on acceptance. */
  public static Json outcome(String reason) {
    return reason.isEmpty()
        ? new Json().put("outcome", "accepted")
        : new Json().put("outcome", "rejected").put("reason", reason);
  }

  private static Json timing(Durations timing) {
    return new Json()
        .put("count", timing.count())
        .put("meanMicros", timing.meanMicros())
        .put("medianMicros", timing.percentileMicros(50))
        .put("p99Micros", timing.percentileMicros(99))
        .put("maxMicros", timing.percentileMicros(100));
  }
}
