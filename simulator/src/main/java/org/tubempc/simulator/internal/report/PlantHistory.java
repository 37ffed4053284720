package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.simulator.internal.output.Failure;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.run.ClosedLoop;

/** What the report keeps of one plant: its designs, one run, and the envelope over all runs. */
public final class PlantHistory {
  private static final int MOST_PHASES = 10;

  private final String name;
  private final TubeDesign first;
  private final int stride;
  private final Charts charts;
  private final Envelope ofRun;
  private final List<Phase> phases = new ArrayList<>();
  private int droppedPhases;
  private @Nullable Envelope ofAllRuns;

  /**
   * Prepares to record a run.
   *
   * @param stride the steps between two samples
   * @param failure the first one, if it is this plant's
   */
  PlantHistory(
      String name, TubeDesign first, int stride, boolean priced, @Nullable Failure failure) {
    this.name = name;
    this.first = first;
    this.stride = stride;
    charts = new Charts(first, stride, priced, failure);
    ofRun = new Envelope(stride, 1);
  }

  /** Returns a design that has not been run, with the plan from a start if there is one. */
  public static PlantHistory ofDesign(String name, TubeDesign design, double @Nullable [] start) {
    var history = new PlantHistory(name, design, 1, false, null);
    history.phases.add(new Phase(design, 0));
    if (start != null) {
      TubeMpc controller = design.newController();
      design.noise().ifPresent(noise -> controller.setEstimate(start));
      double[] measurement =
          design.measuredOutput().map(c -> Matrices.times(c, start)).orElse(start);
      if (controller.step(measurement, new double[design.system().inputCount()])
          != ControlStatus.RECOVERING) {
        history.phases.get(0).offerPlan(0, controller::plannedState, controller::stateError);
      }
    }
    return history;
  }

  String name() {
    return name;
  }

  TubeDesign firstDesign() {
    return first;
  }

  List<Phase> phases() {
    return List.copyOf(phases);
  }

  void record(ClosedLoop loop) {
    if (phases.isEmpty() || phases.get(phases.size() - 1).design() != loop.design()) {
      if (!phases.isEmpty()) {
        phases.get(phases.size() - 1).endAt(loop.index());
      }
      // Of many designs, the first few and the last are kept.
      if (phases.size() == MOST_PHASES) {
        phases.remove(MOST_PHASES - 1);
        droppedPhases++;
      }
      phases.add(new Phase(loop.design(), loop.index()));
    }
    Phase phase = phases.get(phases.size() - 1);
    if ((loop.index() - phase.from()) % stride == 0 && loop.status() != ControlStatus.RECOVERING) {
      phase.offerPlan(loop.index(), loop::plannedState, loop::stateError);
    }
    ofRun.record(loop);
    charts.record(loop);
  }

  /** Takes in what one thread saw of all its runs. */
  void addRuns(Envelope runs) {
    if (ofAllRuns == null) {
      ofAllRuns = new Envelope(stride, stride);
    }
    ofAllRuns.merge(runs);
  }

  /** Returns the extremes of a state in the run. */
  DoubleStream seen(int state) {
    return Stream.of(ofRun.of(state)).flatMapToDouble(DoubleStream::of);
  }

  /** Returns all that the page draws over time. */
  Json overTime() {
    Envelope widest = Optional.ofNullable(ofAllRuns).orElse(ofRun);
    return new Json()
        .put("stride", stride)
        .put("steps", charts.steps())
        .put(
            "charts",
            charts.steps().isEmpty()
                ? List.of()
                : charts.toJson(ofAllRuns != null || stride > 1 ? widest : null))
        .put("allRuns", ofAllRuns != null)
        .put("droppedPhases", droppedPhases)
        .put(
            "marks",
            new Json().put("shown", ofRun.marks().toJson()).put("all", widest.marks().toJson()));
  }
}
