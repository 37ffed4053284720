package org.tubempc.mpc;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.online.Designs;
import org.tubempc.mpc.internal.online.OutputSensing;
import org.tubempc.mpc.internal.online.Revision;
import org.tubempc.mpc.internal.online.Sensing;
import org.tubempc.mpc.internal.online.StateSensing;
import org.tubempc.mpc.internal.online.Updater;
import org.tubempc.mpc.internal.planning.Obstacle;
import org.tubempc.mpc.internal.planning.Plan;
import org.tubempc.mpc.internal.planning.Planner;
import org.tubempc.mpc.internal.tightening.Design;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Tightening;

/**
 * One control step, and what it remembers for the next. Only the control thread uses it. What goes
 * in and out is in the user's units; planning measures from the origin.
 */
final class ControlLaw {
  private final Settings settings;
  private final Model model;
  private final SteadyStates steady;
  private final Designs designs;
  private final Sensing sensing;

  /** The state as measured or estimated, and the input that is being applied. */
  private final double[] estimate;

  private final double[] applied;

  /** The planned state. */
  private final double[] state;

  /** The reference, and the steady coordinates that come nearest to it. */
  private final double[] reference;

  private final double[] target;

  private boolean hasPlan;
  private boolean hasStepped;
  private boolean guaranteed;
  private boolean exceeded;
  private int stepsWithoutPlan;
  private int iterations;

  /** The design whose bounds its planner holds, if they are still current. */
  private @Nullable Revision loaded;

  ControlLaw(Blueprint blueprint, Updater updater) {
    Geometry geometry = blueprint.geometry();
    settings = blueprint.settings();
    model = geometry.model();
    steady = geometry.steady();
    designs = new Designs(updater);
    Observer observer = geometry.error().observer();
    sensing =
        observer == null
            ? new StateSensing(model.plant(), updater, designs, settings.adaptiveMargin)
            : new OutputSensing(model.plant(), observer, designs);
    estimate = new double[model.states()];
    applied = model.plant().operatingInput().clone();
    state = new double[model.planned()];
    reference = new double[steady.output().length];
    target = new double[steady.count()];
    resetReference();
    aimAt(reference);
  }

  ControlStatus step(double[] measurement, double[] input) {
    sensing.advance(measurement, applied, estimate);
    receiveUpdate();
    designs.beginStep();
    exceeded = sensing.sawExcess(measurement);
    toPlannedState(estimate, state);

    ControlStatus status = replan();
    hasPlan = status != ControlStatus.RECOVERING;
    Design design = designs.active().design();
    Planner planner = designs.active().planner();
    if (hasPlan) {
      planner.input(state, input);
    } else {
      planner.recover(design, state, target, input);
      iterations += planner.iterations();
    }
    Vectors.addScaled(1, model.originInput(), input);
    design.limits().clamp(input);

    for (int j = 0; j < applied.length; j++) {
      applied[j] = input[j];
    }
    hasStepped = true;
    stepsWithoutPlan = hasPlan ? 0 : Math.min(2, stepsWithoutPlan + 1);
    guaranteed = hasPlan && designs.isCovered() && sensing.isSound();
    return status;
  }

  private ControlStatus replan() {
    iterations = 0;
    if (designs.isPending() && trySwitching()) {
      designs.switchOver();
      return ControlStatus.OPTIMAL;
    }
    Planner planner = plannerOf(designs.active());
    boolean propagate = settings.anchor == Anchor.PROPAGATED;
    if (hasPlan && (!propagate || planner.canShift(state))) {
      int budget = Math.max(0, settings.iterationBudget - iterations);
      if (counted(planner, planner.solve(state, target, propagate, budget))) {
        return ControlStatus.OPTIMAL;
      }
      if (planner.canShift(state)) {
        planner.shift();
        return ControlStatus.FALLBACK;
      }
    }
    return counted(planner, planner.solveToTheEnd(state, target))
        ? ControlStatus.OPTIMAL
        : ControlStatus.RECOVERING;
  }

  // A waiting design gets half the budget, unless there is no plan to fall back on anyway.
  private boolean trySwitching() {
    int budget = settings.iterationBudget;
    boolean canFallBack = hasPlan && plannerOf(designs.active()).canShift(state);
    Planner planner = plannerOf(designs.newest());
    return counted(
        planner,
        canFallBack
            ? planner.solveWaiting(state, target, budget - budget / 2)
            : planner.solveToTheEnd(state, target));
  }

  private boolean counted(Planner planner, boolean solved) {
    iterations += planner.iterations();
    return solved;
  }

  private Planner plannerOf(Revision revision) {
    double[] taken = sensing.takenByEstimate(revision);
    if (loaded != revision) {
      revision.planner().load(revision.design(), taken);
      loaded = revision;
    } else if (taken != null) {
      revision.planner().loadEstimation(revision.design(), taken);
    }
    return revision.planner();
  }

  private void toPlannedState(double[] x, double[] out) {
    double[] origin = model.originState();
    for (int i = 0; i < out.length; i++) {
      out[i] = (i < x.length ? x[i] : applied[i - x.length]) - origin[i];
    }
  }

  private void receiveUpdate() {
    if (designs.hasUnread()) {
      sensing.receiveUpdate();
      loaded = null;
      aimAt(reference);
    }
  }

  /** Takes a reference, unless no target can be found for it. */
  boolean setReference(double[] newReference) {
    receiveUpdate();
    return aimAt(newReference);
  }

  /** Aims at a steady state that the newest design admits, which leads the state to a switch. */
  private boolean aimAt(double[] newReference) {
    Revision newest = designs.newest();
    boolean found =
        target.length > 0 && newest.planner().findTarget(newest.design(), newReference, target);
    if (found) {
      Vectors.copy(newReference, reference);
    }
    return found;
  }

  /** Makes the reference the output at the operating point. */
  void resetReference() {
    for (int i = 0; i < reference.length; i++) {
      reference[i] = Vectors.dot(model.plant().operatingState(), steady.output()[i]);
    }
  }

  /** Returns an entry of the pair (x, u) at which the loop is to come to rest. */
  double targetEntry(int entry) {
    receiveUpdate();
    int input = entry - model.states();
    double origin = input < 0 ? model.originState()[entry] : model.originInput()[input];
    if (!steady.isTracking()) {
      return origin;
    }
    double[] map = input < 0 ? steady.stateMap()[entry] : steady.inputMap()[input];
    Tightening tightening = designs.newest().design().tightening();
    return origin + (Vectors.dot(map, target) + tightening.center()[entry]);
  }

  void plannedState(int stage, double[] out) {
    plan().shownState(stage, out);
    Vectors.addScaled(1, model.originState(), out.length, out);
  }

  void plannedInput(int stage, double[] out) {
    plan().shownInput(stage, out);
    Vectors.addScaled(1, model.originInput(), out);
  }

  Plan plan() {
    return designs.active().planner().plan();
  }

  Optional<String> obstacle(double[] from, int longestHorizon) {
    double[] planned = new double[state.length];
    toPlannedState(from, planned);
    return obstacleAt(planned, longestHorizon);
  }

  private Optional<String> obstacleAt(double[] planned, int longestHorizon) {
    Revision active = designs.active();
    return Obstacle.find(
        active.planner().prediction(),
        active.design(),
        sensing.takenByEstimate(active),
        planned,
        target,
        longestHorizon);
  }

  // The search for a horizon that works is too slow to repeat at each step of a recovery.
  String recoveryReason() {
    Optional<String> searched =
        stepsWithoutPlan == 1 ? obstacleAt(state, Obstacle.QUICK_SEARCH) : Optional.empty();
    return searched.orElseGet(() -> Obstacle.ofLastSearch(designs.active().planner()));
  }

  /** Forgets the past. With no plan to keep, a waiting design takes over at once. */
  void reset() {
    receiveUpdate();
    if (designs.isPending()) {
      designs.switchOver();
    }
    designs.active().planner().forget();
    sensing.reset();
    forgetPlan();
    Vectors.copy(model.plant().operatingInput(), applied);
  }

  void forgetPlan() {
    hasPlan = false;
    hasStepped = false;
    guaranteed = false;
    exceeded = false;
    stepsWithoutPlan = 0;
    iterations = 0;
  }

  void setApplied(double[] input) {
    Vectors.copy(input, applied);
  }

  void estimate(double[] out) {
    Vectors.copy(estimate, out);
  }

  Sensing sensing() {
    return sensing;
  }

  Revision active() {
    return designs.active();
  }

  boolean isUpdatePending() {
    return designs.isPending() || designs.hasUnread();
  }

  boolean hasPlan() {
    return hasPlan;
  }

  boolean hasStepped() {
    return hasStepped;
  }

  boolean isGuaranteed() {
    return guaranteed;
  }

  boolean sawExcess() {
    return exceeded;
  }

  int iterations() {
    return iterations;
  }

  /** Takes the memory that the planners in use can need. */
  void reserve() {
    designs.active().planner().reserve();
    designs.newest().planner().reserve();
  }
}
