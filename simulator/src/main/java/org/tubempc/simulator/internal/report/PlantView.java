package org.tubempc.simulator.internal.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.simulator.internal.audit.Unforeseen;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.Summary;

/** One plant's history in the form that the page draws. */
final class PlantView {

  private final PlantHistory history;
  private final LinearSystem system;
  private final int phasesOnPage;
  private final Report report;

  PlantView(PlantHistory history, int phasesOnPage, Report report) {
    this.report = report;
    this.history = history;
    this.system = history.firstDesign().system();
    this.phasesOnPage = phasesOnPage;
  }

  /** Returns the designs, and the range of each state in the phase plane. */
  Json designs() {
    ViewWindow[] windows =
        IntStream.range(0, system.stateCount())
            .mapToObj(this::stateWindow)
            .toArray(ViewWindow[]::new);
    var projections =
        new Projections(
            Stream.of(windows).map(ViewWindow::widened).toArray(ViewWindow[]::new), phasesOnPage);
    return new Json()
        .put("view", Stream.of(windows).map(ViewWindow::toArray).toList())
        .put("phases", history.phases().stream().map(phase -> phase(phase, projections)).toList());
  }

  /** Returns all else. */
  Json toJson() {
    TubeDesign first = history.firstDesign();
    return new Json()
        .put("name", Report.shorten(history.name()))
        .put("states", system.stateLabels().stream().map(Report::shorten).toList())
        .put("delay", system.inputDelay())
        .put("growing", first.shape() == Shape.GROWING)
        .put("observed", first.noise().isPresent())
        .put("feedforward", first.feedforwardGain().isPresent())
        .put("phases", List.of())
        .putAll(history.overTime());
  }

  /** Returns a range that holds a state's runs, its plans with their tubes, and its limits. */
  private ViewWindow stateWindow(int state) {
    DoubleStream planned =
        history.phases().stream().flatMapToDouble(phase -> aroundPlan(phase, state));
    return ViewWindow.around(DoubleStream.concat(history.seen(state), planned)).with(bounds(state));
  }

  private static DoubleStream aroundPlan(Phase phase, int state) {
    ConvexSet tube = phase.widest();
    double lower = ConvexSets.lower(tube, state);
    double upper = ConvexSets.upper(tube, state);
    double pad = 1.5 * (upper - lower);
    List<double[]> plan =
        phase.plan().isEmpty() ? List.of(phase.design().steadyState()) : phase.plan();
    return plan.stream()
        .flatMapToDouble(z -> DoubleStream.of(z[state] + lower - pad, z[state] + upper + pad));
  }

  private DoubleStream bounds(int state) {
    return history.phases().stream()
        .flatMapToDouble(
            phase ->
                DoubleStream.of(
                    ViewWindow.ALL.boundsOf(
                        Levels.limits(phase.design(), LimitKind.STATE), state)));
  }

  private Json phase(Phase phase, Projections projections) {
    TubeDesign design = phase.design();
    Map<String, ConvexSet> sets = new LinkedHashMap<>();
    sets.put("Limits", Levels.limits(design, LimitKind.STATE));
    sets.put("Tightened limits", design.tightened(LimitKind.STATE));
    design.limits().soft().ifPresent(soft -> sets.put("Soft limits", soft));
    if (Summary.listsTerminalSet(design)) {
      report.attempt("The terminal set", () -> sets.put("Terminal set", design.terminalSet()));
    }
    if (design.shape() == Shape.RIGID || phase.plan().isEmpty()) {
      sets.put("Tube", design.stateError());
    } else {
      phase.sections().forEach((point, section) -> sets.put("Tube " + point, section));
    }
    return new Json()
        .put("from", phase.from())
        .put("until", phase.until())
        .put("steadyState", design.steadyState())
        .put("models", !design.system().models().isEmpty())
        .put("followsPlan", Unforeseen.dependsOnPlan(design))
        .put("limitCount", design.margins().size())
        .put("planStep", phase.planStep())
        .put("planStride", phase.planStride())
        .put("plan", phase.plan())
        .put("sets", projections.of(sets))
        .put(
            "margins",
            Summary.shownMargins(design).stream()
                .map(
                    margin ->
                        List.of(
                            Report.shorten(margin.limit()),
                            margin.amount(),
                            margin.roomShare(),
                            margin.ofModels()))
                .toList());
  }
}
