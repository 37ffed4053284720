package org.tubempc.simulator.internal.report;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.sets.Supports;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.Polyhedron;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.output.Summary;

/** One plant's history in the form that the page draws. */
final class PlantView {
  private final PlantHistory history;
  private final LinearSystem system;
  private final int phasesOnPage;

  PlantView(PlantHistory history, int phasesOnPage) {
    this.history = history;
    this.system = history.firstDesign().system();
    this.phasesOnPage = phasesOnPage;
  }

  Json toJson() {
    double[] reach = reach();
    var projections = new Projections(system.stateCount(), Vectors.scaled(2, reach), phasesOnPage);
    boolean observed = history.firstDesign().noise().isPresent();
    List<PlantHistory.Sample> run = history.firstRun();
    return new Json()
        .put("name", Report.shorten(history.name()))
        .put("states", system.stateLabels().stream().map(Report::shorten).toList())
        .put("inputs", system.inputLabels().stream().map(Report::shorten).toList())
        .put("reach", reach)
        .put("phases", history.phases().stream().map(phase -> phase(phase, projections)).toList())
        .put("stride", history.stride())
        .put("least", history.least())
        .put("most", history.most())
        .put("run", run.stream().map(PlantHistory.Sample::values).toList())
        .put("nominal", run.stream().map(PlantHistory.Sample::nominal).toList())
        .put("estimate", observed ? run.stream().map(PlantHistory.Sample::estimate).toList() : null)
        .put("target", run.stream().map(PlantHistory.Sample::target).toList())
        .put("guaranteed", run.stream().map(PlantHistory.Sample::guaranteed).toList());
  }

  /** Returns a size for each state that holds its limits, its tubes, its plans and all its runs. */
  private double[] reach() {
    double[] reach = new double[system.stateCount()];
    for (int j = 0; j < reach.length; j++) {
      int state = j;
      DoubleStream seen =
          Stream.of(history.least(), history.most())
              .flatMap(Arrays::stream)
              .mapToDouble(sample -> sample[state]);
      DoubleStream designed =
          history.phases().stream()
              .flatMapToDouble(
                  phase ->
                      DoubleStream.concat(
                          phase.plan().stream().mapToDouble(z -> z[state]),
                          DoubleStream.of(1, -1)
                              .flatMap(
                                  sign ->
                                      DoubleStream.of(
                                          Supports.alongAxis(
                                              limits(phase.design(), LimitKind.STATE), state, sign),
                                          4
                                              * Supports.alongAxis(
                                                  phase.design().stateError(), state, sign)))));
      reach[j] =
          DoubleStream.concat(seen, designed)
              .map(Math::abs)
              .filter(size -> size > 0 && Double.isFinite(size))
              .max()
              .orElse(1);
    }
    return reach;
  }

  private static Polyhedron limits(TubeDesign design, LimitKind kind) {
    return design.limits().get(kind).orElseGet(() -> design.tightened(kind));
  }

  private Json phase(PlantHistory.Phase phase, Projections projections) {
    TubeDesign design = phase.design();
    Map<String, ConvexSet> sets = new LinkedHashMap<>();
    sets.put("Limits", limits(design, LimitKind.STATE));
    sets.put("Tightened limits", design.tightened(LimitKind.STATE));
    sets.put("Terminal set", design.terminalSet());
    sets.put("Tube", design.stateError());
    Polyhedron inputs = limits(design, LimitKind.INPUT);
    return new Json()
        .put("from", phase.from())
        .put("planStep", phase.planStep())
        .put("plan", phase.plan())
        .put("sets", projections.of(sets))
        .put(
            "inputBox",
            IntStream.range(0, system.inputCount())
                .mapToObj(
                    j ->
                        new double[] {
                          -Supports.alongAxis(inputs, j, -1), Supports.alongAxis(inputs, j, 1)
                        })
                .toList())
        .put(
            "margins",
            Summary.shownMargins(design).stream()
                .map(
                    margin ->
                        List.of(
                            Report.shorten(margin.limit()), margin.amount(), Summary.share(margin)))
                .toList());
  }
}
