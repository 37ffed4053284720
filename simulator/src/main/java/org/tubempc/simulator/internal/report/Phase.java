package org.tubempc.simulator.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.audit.Unforeseen;

/** A design, the step from which it was in force, and a plan under it. */
final class Phase {
  private static final int MOST_STAGES = 60;
  private static final int SMALL_PLANT = 4;
  private static final double ARRIVED = 1e-4;

  private final TubeDesign design;
  private final int from;
  private @Nullable Integer until;
  private int planStep;
  private List<double[]> plan = List.of();

  /** The tube by point of the plan, the last one first, if it depends on the plan. */
  private Map<Integer, ConvexSet> ownSections = Map.of();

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

  /** Returns a growing tube's sections by point of the plan, the last one first. */
  Map<Integer, ConvexSet> sections() {
    return ownSections.isEmpty() ? sectionsOf(design::stateError) : ownSections;
  }

  /** Returns the tube at its widest. */
  ConvexSet widest() {
    return ownSections.values().stream().findFirst().orElseGet(design::stateError);
  }

  /** For a large plant they are further apart as the tube grows. */
  private Map<Integer, ConvexSet> sectionsOf(IntFunction<ConvexSet> tube) {
    Map<Integer, ConvexSet> sections = new LinkedHashMap<>();
    boolean small = design.system().stateCount() <= SMALL_PLANT;
    for (int point = plan.size() - 1; point > 0; point = small ? point - 1 : point / 3) {
      sections.put(point, tube.apply(point * planStride));
    }
    return sections;
  }

  /** Keeps the first plan, unless a later one travels much further and so shows the tube better. */
  void offerPlan(
      int step, BiConsumer<Integer, double[]> plannedState, IntFunction<ConvexSet> tube) {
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
      ownSections = Unforeseen.dependsOnPlan(design) ? sectionsOf(tube) : Map.of();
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
