package org.tubempc.mpc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.online.Actuation;
import org.tubempc.mpc.internal.online.Condition;
import org.tubempc.mpc.internal.online.DelayGuard;
import org.tubempc.mpc.internal.online.Designs;
import org.tubempc.mpc.internal.online.Guidance;
import org.tubempc.mpc.internal.online.OutputSensing;
import org.tubempc.mpc.internal.online.Revision;
import org.tubempc.mpc.internal.online.Sensing;
import org.tubempc.mpc.internal.online.StateSensing;
import org.tubempc.mpc.internal.online.Updater;
import org.tubempc.mpc.internal.planning.Obstacle;
import org.tubempc.mpc.internal.planning.Plan;
import org.tubempc.mpc.internal.planning.Planner;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tightening.Rejection;

/**
 * One control step, and what it remembers for the next. Only the control thread uses it. What goes
 * in and out is in the user's units; planning measures from the origin of a design's model.
 */
final class ControlLaw {
  /** A design that is needed for the guarantee waits this long at most for a state with a plan. */
  static final int LONGEST_WAIT = 100;

  private final Settings settings;
  private final Designs designs;
  private final Actuation actuation;
  private final Sensing sensing;
  private final DelayGuard delayGuard;
  private final Guidance guidance;
  private final boolean delayed;

  /** The state as measured or estimated. */
  private final double[] estimate;

  /** The planned state, and the model that it was last worked out for in this step. */
  private final double[] state;

  private @Nullable Model stateModel;
  private boolean hasPlan;
  private boolean hasStepped;
  private ControlStatus status = ControlStatus.RECOVERING;

  /** The first condition of the guarantee that failed in the last step. */
  private @Nullable Condition failed = Condition.HAS_PLAN;

  private @Nullable Rejection rejection;

  /** For how many steps a design has waited while the one in force had no guarantee. */
  private int stepsWaited;

  private boolean exceeded;
  private int stepsWithoutPlan;
  private int iterations;

  /** The design whose bounds its planner holds, if they are still current. */
  private @Nullable Revision loaded;

  ControlLaw(Blueprint blueprint, Updater updater) {
    Geometry geometry = blueprint.geometry();
    Plant plant = geometry.model().plant();
    settings = blueprint.settings();
    designs = new Designs(updater);
    actuation = new Actuation(plant);
    Observer observer = geometry.error().observer();
    sensing =
        observer == null
            ? new StateSensing(updater, designs, actuation, settings.adaptiveMargin)
            : new OutputSensing(observer, designs, actuation);
    delayGuard = new DelayGuard(plant, actuation, sensing, settings.coupled);
    guidance = new Guidance(designs, actuation, settings.offsetFree);
    delayed = plant.delay() > 0;
    estimate = new double[plant.states()];
    state = new double[geometry.model().planned()];
  }

  ControlStatus step(double[] measurement, double[] input) {
    sensing.advance(measurement, estimate);
    receiveUpdate();
    designs.beginStep();
    exceeded = sensing.sawExcess(measurement);
    guidance.beginStep(sensing);
    stateModel = null;
    status = replan();
    hasPlan = status != ControlStatus.RECOVERING;
    writeInput(input);
    failed = judge();
    actuation.send(input);
    guidance.finishStep();
    hasStepped = true;
    stepsWithoutPlan = hasPlan ? 0 : Math.min(2, stepsWithoutPlan + 1);
    return status;
  }

  /** Returns the first condition of the guarantee that fails, or null if none does. */
  private @Nullable Condition judge() {
    rejection = designs.newest().rejection();
    Condition first = null;
    if (!hasPlan) {
      first = Condition.HAS_PLAN;
    } else if (rejection != null) {
      first = Condition.UPDATE_ACCEPTED;
    } else if (!designs.isCovered()) {
      first = Condition.UPDATE_IN_FORCE;
    } else if (!sensing.isSound()) {
      first = Condition.STATE_BOUNDED;
    } else if (!actuation.isLoadInRange()) {
      first = Condition.MEASURED_IN_RANGE;
    }
    if (exceeded) {
      delayGuard.forget();
    }
    boolean safe = !delayed || delayGuard.confirms(first == null, designs.active(), estimate);
    return first == null && !safe ? Condition.SAFE_DURING_DELAY : first;
  }

  private ControlStatus replan() {
    iterations = 0;
    if (!designs.isPending()) {
      return replanInForce();
    }
    boolean found = trySwitching();
    stepsWaited = designs.isCovered() ? 0 : stepsWaited + 1;
    ControlStatus ofOld =
        found || stepsWaited > LONGEST_WAIT ? ControlStatus.RECOVERING : replanInForce();
    if (ofOld != ControlStatus.RECOVERING || (!found && designs.isCovered())) {
      return ofOld;
    }
    // An old design without a plan or a guarantee has nothing to offer, so the new one recovers.
    if (!designs.isCovered()) {
      delayGuard.distrust();
    }
    designs.switchOver();
    stepsWaited = 0;
    prepared(designs.active());
    return found ? ControlStatus.OPTIMAL : ControlStatus.RECOVERING;
  }

  private ControlStatus replanInForce() {
    Planner planner = prepared(designs.active());
    boolean propagate = settings.anchor == Anchor.PROPAGATED;
    if (hasPlan && (!propagate || planner.canShift(state))) {
      int budget =
          Math.max(0, Math.min(settings.iterationBudget, settings.iterationLimit) - iterations);
      if (counted(planner, planner.solve(state, propagate, budget))) {
        return ControlStatus.OPTIMAL;
      }
      if (planner.canShift(state)) {
        planner.shift();
        return ControlStatus.FALLBACK;
      }
    }
    return counted(planner, planner.solveAnew(state, halfOfWhatIsLeft()))
        ? ControlStatus.OPTIMAL
        : ControlStatus.RECOVERING;
  }

  // A waiting design gets half the budget, unless there is no plan to fall back on anyway.
  private boolean trySwitching() {
    int budget = Math.min(settings.iterationBudget, settings.iterationLimit);
    boolean canFallBack = hasPlan && prepared(designs.active()).canShift(state);
    Planner planner = prepared(designs.newest());
    return counted(
        planner,
        canFallBack
            ? planner.solveWaiting(state, budget - budget / 2)
            : planner.solveWaitingAnew(state, halfOfWhatIsLeft()));
  }

  /** Returns what the iteration limit leaves, which is all there is if there is none. */
  private int whatIsLeft() {
    return settings.iterationLimit == Integer.MAX_VALUE
        ? Integer.MAX_VALUE
        : Math.max(0, settings.iterationLimit - iterations);
  }

  private int halfOfWhatIsLeft() {
    int left = whatIsLeft();
    return left == Integer.MAX_VALUE ? left : left - left / 2;
  }

  /** Searches for a plan from a state, and keeps nothing but the warm start. */
  boolean rehearse(double[] from) {
    receiveUpdate();
    guidance.followLoad();
    Planner planner = loadedAndAimed(designs.newest());
    double[] planned = new double[state.length];
    actuation.toPlannedState(designs.newest().model(), from, planned);
    return planner.rehearse(planned);
  }

  private boolean counted(Planner planner, boolean solved) {
    iterations += planner.iterations();
    return solved;
  }

  /** Returns a design's planner with its bounds and its aim, and sets the planned state for it. */
  private Planner prepared(Revision revision) {
    if (stateModel != revision.model()) {
      stateModel = revision.model();
      actuation.toPlannedState(revision.model(), estimate, state);
    }
    return loadedAndAimed(revision);
  }

  private Planner loadedAndAimed(Revision revision) {
    double[] taken = sensing.takenByEstimate(revision);
    if (loaded != revision) {
      revision.planner().load(revision.design(), taken);
      loaded = revision;
    } else if (taken != null) {
      revision.planner().loadEstimation(revision.design(), taken);
    }
    guidance.aim(revision);
    return revision.planner();
  }

  private void writeInput(double[] input) {
    Revision active = designs.active();
    Model model = active.model();
    Planner planner = active.planner();
    if (hasPlan) {
      planner.input(state, input);
    } else {
      planner.recover(active.design(), state, whatIsLeft(), input);
      iterations += planner.iterations();
    }
    actuation.addFeedforward(model, actuation.load(), input);
    planner.keepInputLimits(actuation.lastReturned(), input);
    Vectors.addScaled(1, model.originInput(), input);
    active.design().limits().clamp(input);
  }

  private void receiveUpdate() {
    if (designs.hasUnread()) {
      sensing.receiveUpdate();
      loaded = null;
      guidance.noteNewDesign();
    }
  }

  /** Returns what the controller aims at, for the design last accepted. */
  Guidance guidance() {
    receiveUpdate();
    return guidance;
  }

  void plannedState(int stage, double[] out) {
    plan().shownState(stage, out);
    Vectors.addScaled(1, designs.active().model().originState(), out.length, out);
  }

  void plannedInput(int stage, double[] out) {
    Model model = designs.active().model();
    plan().shownInput(stage, out);
    actuation.addFeedforward(model, actuation.lastLoad(), out);
    Vectors.addScaled(1, model.originInput(), out);
  }

  Plan plan() {
    return designs.active().planner().plan();
  }

  Optional<String> obstacle(double[] from, int longestHorizon) {
    Revision active = designs.active();
    double[] planned = new double[state.length];
    guidance.followLoad();
    actuation.toPlannedState(active.model(), from, planned);
    return delayGuard.obstacle(active, from).or(() -> obstacleAt(planned, longestHorizon));
  }

  private Optional<String> obstacleAt(double[] planned, int longestHorizon) {
    Revision active = designs.active();
    guidance.aim(active);
    return Obstacle.find(
        active.planner(),
        active.design(),
        sensing.takenByEstimate(active),
        planned,
        longestHorizon);
  }

  // The search for a horizon that works is too slow to repeat at each step of a recovery.
  String recoveryReason() {
    Planner planner = designs.active().planner();
    Optional<String> searched =
        stepsWithoutPlan == 1 && !planner.isUnfinished()
            ? obstacleAt(state, Obstacle.QUICK_SEARCH)
            : Optional.empty();
    return searched.orElseGet(() -> Obstacle.ofLastSearch(planner));
  }

  /** Returns why the last step was not guaranteed or not optimal, if it was not. */
  Optional<String> reason() {
    if (!hasStepped || (failed == null && status == ControlStatus.OPTIMAL)) {
      return Optional.empty();
    }
    List<String> parts = new ArrayList<>();
    if (failed != null) {
      parts.add(explain(failed));
    }
    if (status == ControlStatus.FALLBACK) {
      parts.add("the last plan was used again, as " + designs.active().planner().whyNotOptimal());
    }
    if (exceeded) {
      parts.add(sensing.describeExcess());
    }
    return Optional.of(String.join("; ", parts));
  }

  private String explain(Condition condition) {
    return switch (condition) {
      case HAS_PLAN -> recoveryReason();
      case UPDATE_ACCEPTED ->
          "the last update was rejected: " + Objects.requireNonNull(rejection).reason();
      case UPDATE_IN_FORCE ->
          "the design for the last update has no plan from this state yet, and the old design does not cover that update";
      case STATE_BOUNDED -> sensing.whyUnsound();
      case MEASURED_IN_RANGE ->
          "the measured disturbance " + Text.vector(actuation.lastLoad()) + " is outside its range";
      case SAFE_DURING_DELAY -> delayGuard.whyUnconfirmed(estimate);
    };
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
    actuation.reset(designs.active().model().plant());
  }

  void forgetPlan() {
    hasPlan = false;
    hasStepped = false;
    failed = Condition.HAS_PLAN;
    stepsWaited = 0;
    exceeded = false;
    stepsWithoutPlan = 0;
    iterations = 0;
    delayGuard.forget();
    guidance.forgetPast();
  }

  /** Takes over what another law of the same sizes was told, has sent, and estimates. */
  void continueFrom(ControlLaw other) {
    actuation.copyFrom(other.actuation);
    guidance.copyFrom(other.guidance);
    if (sensing instanceof OutputSensing own && other.sensing instanceof OutputSensing theirs) {
      own.continueFrom(theirs);
      delayGuard.continueFrom(other.delayGuard);
    }
  }

  void setApplied(double[] input) {
    if (!Arrays.equals(input, actuation.lastReturned())) {
      delayGuard.distrust();
    }
    actuation.setApplied(input);
  }

  void setLoad(double[] measured) {
    actuation.setLoad(measured);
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
    return failed == null;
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
