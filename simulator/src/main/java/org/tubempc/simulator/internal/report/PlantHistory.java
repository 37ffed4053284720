package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.simulator.internal.audit.TrackedOutput;
import org.tubempc.simulator.internal.output.Json;
import org.tubempc.simulator.internal.run.ClosedLoop;

/**
 * What the report keeps of one plant: its designs, its first run, and the envelope over all runs.
 */
public final class PlantHistory {
  private static final int MOST_PHASES = 4;
  private static final int MOST_STAGES = 60;
  private static final double ARRIVED = 1e-4;

  /** A design, the step from which it was in force in the first run, and a plan under it. */
  static final class Phase {
    private final TubeDesign design;
    private final int from;
    private int planStep;
    private List<double[]> plan = List.of();
    private double planLength = -1;

    /** The stages between two points of that plan. */
    private int planStride = 1;

    Phase(TubeDesign design, int from) {
      this.design = design;
      this.from = from;
    }

    TubeDesign design() {
      return design;
    }

    int from() {
      return from;
    }

    int planStep() {
      return planStep;
    }

    int planStride() {
      return planStride;
    }

    List<double[]> plan() {
      return List.copyOf(plan);
    }

    /**
     * Keeps the first plan, unless a later one travels much further and so shows the tube better.
     */
    void offerPlan(int step, BiConsumer<Integer, double[]> plannedState) {
      int n = design.system().stateCount();
      double[] end = new double[n];
      plannedState.accept(design.horizon(), end);
      double length = distanceToGo(0, end, plannedState);
      if (length > 2 * planLength) {
        planLength = length;
        planStep = step;
        // An automatic horizon is mostly idle, so its plan is drawn until it has all but arrived.
        int last = design.hasAutomaticHorizon() ? 1 : design.horizon();
        while (last < design.horizon()
            && distanceToGo(last, end, plannedState) > ARRIVED * length) {
          last = Math.min(design.horizon(), last + 1 + last / 4);
        }
        plan = new ArrayList<>();
        planStride = 1 + last / MOST_STAGES;
        for (int stage = 0; stage <= last; stage += planStride) {
          plannedState.accept(stage, end);
          plan.add(end.clone());
        }
      }
    }

    private double distanceToGo(
        int stage, double[] end, BiConsumer<Integer, double[]> plannedState) {
      double[] travel = new double[end.length];
      plannedState.accept(stage, travel);
      Vectors.addScaled(-1, end, travel);
      return Vectors.dot(
          travel, Matrices.times(travel, Arrays.copyOf(design.terminalCost(), travel.length)));
    }
  }

  private final String name;
  private final TubeDesign first;
  private final List<Phase> phases = new ArrayList<>();

  /** Steps in each sample. */
  private final int stride;

  /**
   * By sample: the first run's values, and the extremes of (states, inputs, tracked outputs, d, any
   * prices).
   */
  private final List<Sample> firstRun = new ArrayList<>();

  private final double[][] least;
  private final double[][] most;
  private final int columns;
  private final boolean priced;
  private final Marks marksOfFirstRun = new Marks();
  private final Marks marksOfAllRuns = new Marks();

  /** Unlike the phases, these follow every design and every scheduled limit that a sample saw. */
  private final List<Json> levels = new ArrayList<>();

  private @Nullable Levels levelled;

  @SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
  record Sample(
      double[] values,
      double[] nominal,
      double[] estimate,
      double[] reference,
      double[] target,
      double[] forecast) {}

  PlantHistory(String name, TubeDesign first, int steps, int samples, boolean priced) {
    this.priced = priced;
    this.name = name;
    this.first = first;
    stride = 1 + Math.max(0, steps - 1) / samples;
    LinearSystem system = first.system();
    columns =
        system.stateCount()
            + system.inputCount()
            + new TrackedOutput(first).count()
            + system.measuredCenter().length
            + (priced ? system.inputCount() : 0);
    int count = steps == 0 ? 0 : 1 + (steps - 1) / stride;
    least =
        Stream.generate(() -> Vectors.filled(columns, Double.POSITIVE_INFINITY))
            .limit(count)
            .toArray(double[][]::new);
    most = Matrices.scale(-1, least);
  }

  /** Returns a design that has not been run, with the plan from a start if there is one. */
  public static PlantHistory ofDesign(String name, TubeDesign design, double @Nullable [] start) {
    var history = new PlantHistory(name, design, 0, 1, false);
    history.phases.add(new Phase(design, 0));
    if (start != null) {
      TubeMpc controller = design.newController();
      design.noise().ifPresent(noise -> controller.setEstimate(start));
      double[] measurement =
          design.measuredOutput().map(c -> Matrices.times(c, start)).orElse(start);
      if (controller.step(measurement, new double[design.system().inputCount()])
          != ControlStatus.RECOVERING) {
        history.phases.get(0).offerPlan(0, controller::plannedState);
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

  boolean isPriced() {
    return priced;
  }

  int stride() {
    return stride;
  }

  List<Sample> firstRun() {
    return List.copyOf(firstRun);
  }

  List<Json> levels() {
    return List.copyOf(levels);
  }

  Json marks() {
    return new Json().put("first", marksOfFirstRun.toJson()).put("all", marksOfAllRuns.toJson());
  }

  /** Returns the lower envelope. This object owns the array. */
  double[][] least() {
    return least;
  }

  /** Returns the upper envelope. This object owns the array. */
  double[][] most() {
    return most;
  }

  void record(ClosedLoop loop) {
    double[] values =
        Vectors.concat(
            Vectors.concat(loop.state(), loop.input()),
            Vectors.concat(loop.output(), loop.measured()));
    values = priced ? Vectors.concat(values, loop.outlook().prices()) : values;
    widen(loop.index() / stride, values, values);
    marksOfAllRuns.record(loop.index() / stride, loop);
    if (loop.run() == 0) {
      marksOfFirstRun.record(loop.index() / stride, loop);
      recordFirstRun(loop, values);
    }
  }

  private void widen(int sample, double[] low, double[] high) {
    for (int j = 0; j < columns; j++) {
      least[sample][j] = Math.min(least[sample][j], low[j]);
      most[sample][j] = Math.max(most[sample][j], high[j]);
    }
  }

  private void recordFirstRun(ClosedLoop loop, double[] values) {
    if (phases.isEmpty() || phases.get(phases.size() - 1).design() != loop.design()) {
      // Of many designs, the first few and the last are kept.
      if (phases.size() == MOST_PHASES) {
        phases.remove(MOST_PHASES - 1);
      }
      phases.add(new Phase(loop.design(), loop.index()));
    }
    if (loop.index() % stride == 0 && loop.status() != ControlStatus.RECOVERING) {
      phases.get(phases.size() - 1).offerPlan(loop.index(), loop::plannedState);
    }
    if (loop.index() % stride == 0) {
      firstRun.add(
          new Sample(
              values,
              planned(loop),
              loop.estimate().clone(),
              loop.reference().clone(),
              loop.targetOutput(),
              loop.expected().clone()));
      if (levelled == null || !levelled.isFor(loop.design(), loop.limits())) {
        levelled = new Levels(loop.design(), loop.limits());
      }
      levelled.ifChanged(loop.outlook(), loop.index()).ifPresent(levels::add);
    }
  }

  /** Returns the state in the middle of the band and the planned input, or NaN without a plan. */
  private static double[] planned(ClosedLoop loop) {
    double[] state = new double[loop.state().length];
    if (loop.status() == ControlStatus.RECOVERING) {
      return Vectors.filled(state.length + loop.input().length, Double.NaN);
    }
    loop.plannedState(Levels.bandStage(loop.design()), state);
    // The tightened limits have made room for the feed-forward, and bound the rest of the input.
    double[] input = loop.nominalInput().clone();
    double[] belowCenter = Vectors.minus(loop.design().system().measuredCenter(), loop.measured());
    loop.design()
        .feedforwardGain()
        .ifPresent(gain -> Matrices.multiplyAdd(gain, belowCenter, input));
    return Vectors.concat(state, input);
  }

  /** Takes in what another thread saw of the same plant. */
  void merge(PlantHistory other) {
    phases.addAll(other.phases);
    firstRun.addAll(other.firstRun);
    levels.addAll(other.levels);
    marksOfFirstRun.merge(other.marksOfFirstRun);
    marksOfAllRuns.merge(other.marksOfAllRuns);
    for (int sample = 0; sample < least.length; sample++) {
      widen(sample, other.least[sample], other.most[sample]);
    }
  }
}
