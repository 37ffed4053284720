package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;

/** A design, the step from which it was in force, and a plan under it. */
final class Phase {
  private static final int MOST_STAGES = 60;
  private static final double ARRIVED = 1e-4;

  private final TubeDesign design;
  private final int from;
  private @Nullable Integer until;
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

  /** Returns the step at which the next design took over, if one did. */
  @Nullable Integer until() {
    return until;
  }

  void endAt(int step) {
    until = step;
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

  /** Keeps the first plan, unless a later one travels much further and so shows the tube better. */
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
      while (last < design.horizon() && distanceToGo(last, end, plannedState) > ARRIVED * length) {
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

  private double distanceToGo(int stage, double[] end, BiConsumer<Integer, double[]> plannedState) {
    double[] travel = new double[end.length];
    plannedState.accept(stage, travel);
    Vectors.addScaled(-1, end, travel);
    return Vectors.dot(
        travel, Matrices.times(travel, Arrays.copyOf(design.terminalCost(), travel.length)));
  }
}
