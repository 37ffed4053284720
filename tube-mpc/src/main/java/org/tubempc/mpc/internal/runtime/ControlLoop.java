package org.tubempc.mpc.internal.runtime;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.Tightening;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.internal.qp.ActiveSetBackend;
import org.tubempc.mpc.internal.qp.DualActiveSet.Outcome;
import org.tubempc.mpc.internal.runtime.ControlStep.Source;
import org.tubempc.mpc.internal.terms.ReferenceTrajectory;
import org.tubempc.mpc.internal.terms.SteadyTarget;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * What can be told to a running controller and asked of it between its {@link ControlStep}s. The
 * arguments have been checked. Only the control thread uses an instance.
 */
public final class ControlLoop {
  /** A search for a horizon that works takes milliseconds up to this one. */
  public static final int QUICK_SEARCH = 128;

  private final Updater updater;
  private final ControlStep step;
  private final HandOver designs;
  private final PlanView plan;
  private final double[] pair;

  private boolean hasStepped;

  /** Starts with the updater's first design in force. */
  public ControlLoop(Updater updater) {
    this.updater = updater;
    step = new ControlStep(updater);
    designs = step.designs;
    plan = new PlanView(designs, step.inputs);
    pair = new double[step.state.length + designs.active().model().inputs()];
  }

  /** Takes a step, and returns where its input came from. */
  public Source step(double[] measurement, double[] input) {
    step.run(measurement, input);
    hasStepped = true;

    return step.source;
  }

  /**
   * Searches for a plan from a state, for the next step to start from, and says if there is one.
   */
  public boolean prepare(double[] from) {
    step.receiveUpdate();
    return step.pose(designs.newest(), from).prepare(!hasPlan());
  }

  /** Takes a reference, unless no target can be found for it. */
  public boolean setReference(double[] reference) {
    step.receiveUpdate();
    Update newest = designs.newest();
    boolean reachable = newest.planner.targets.canReach(newest.design.tightening(), reference);
    if (reachable) {
      step.references.hold(reference);
    }
    return reachable;
  }

  /** Returns the references, to be read or given a preview. */
  public ReferenceTrajectory references() {
    return step.references;
  }

  /** Takes the value of d from the next input on, for a plant without a forecast. */
  public void setMeasured(double[] measured) {
    step.inputs.setMeasured(measured);
  }

  /** Returns the wanted input of a safety filter, to be set or asked about. */
  public WantedInput wanted() {
    return step.wanted;
  }

  /** Takes a forecast. */
  public void setForecast(double[][] rows) {
    if (!step.lookAhead.setForecast(rows)) {
      step.guarantee.distrustEarlierPlans();
    }
  }

  /** Takes a schedule, unless it does not suit the limits last accepted. */
  public void setSchedule(double[][][] tables) {
    step.receiveUpdate();
    Update newest = designs.newest();
    step.lookAhead.setSchedule(tables, newest.planner.schedule.reader(), newest.design.limits());
    Update active = designs.active();
    if (step.lookAhead.narrowsDuringDelay(
        active.planner.schedule.reader(), active.design.limits())) {
      step.guarantee.distrustEarlierPlans();
    }
  }

  /** Takes prices. */
  public void setPrices(double[][] rows) {
    step.lookAhead.setPrices(rows);
  }

  /** Takes the input that is really being applied. */
  public void setApplied(double[] input) {
    if (!Arrays.equals(input, step.inputs.lastReturned())) {
      step.guarantee.distrustEarlierPlans();
    }
    step.inputs.setApplied(input);
  }

  /** Starts the observer from an estimate. */
  public void setEstimate(double[] estimate) {
    observer().start(estimate);
    forgetPlan();
  }

  private StateObserver observer() {
    return (StateObserver) step.estimator;
  }

  /** Returns whether a step can be taken, which an observer needs an estimate for. */
  public boolean isReady() {
    return !(step.estimator instanceof StateObserver observer) || observer.isStarted();
  }

  /** Returns the observer's estimate for the next step. */
  public double[] nextEstimate() {
    double[] next = new double[step.state.length];
    observer().predict(next);
    return next;
  }

  /** Returns a box that holds the true state less that estimate. */
  public Box nextError() {
    return observer().nextError();
  }

  /** Returns the state that the last step planned from. The array is this object's own. */
  public double[] state() {
    return step.state;
  }

  /** Writes the last w, and returns whether it is known. */
  public boolean lastDisturbance(double[] out) {
    return step.estimator instanceof StateMonitor monitor && monitor.lastDisturbance(out);
  }

  /** Returns the least multiple of W that holds it. */
  public OptionalDouble disturbanceScale() {
    return step.estimator instanceof StateMonitor monitor
        ? monitor.disturbanceScale()
        : OptionalDouble.empty();
  }

  /**
   * Returns the pair (x, u) at which the loop is to come to rest. The array is this object's own.
   */
  public double[] target() {
    step.receiveUpdate();
    Update newest = designs.newest();
    Model model = newest.model();
    Feedforward feedforward = model.feedforward();
    boolean tracking = newest.design.structure().steady().isTracking();
    SteadyTarget targets = newest.targets(step.lookAhead, true);
    Vectors.copy(targets.pairShift(), pair);
    if (tracking) {
      Tightening tightening = newest.design.tightening();
      newest.planner.tracking.setDisturbances(
          tightening, step.offsetEstimate, step.inputs.measured());
      newest.planner.tracking.restingPair(step.references.shown(), tightening, targets, pair);
    }
    for (int j = 0; j < pair.length; j++) {
      int input = j - model.states();
      pair[j] += input < 0 ? model.originState()[j] : model.originInput()[input];
      pair[j] +=
          input < 0 || tracking || feedforward == null
              ? 0
              : feedforward.value(input, step.inputs.measured());
    }
    return pair;
  }

  /** Returns the coordinates t of that target, in the {@link #newestDesign}. */
  public double[] targetCoordinates() {
    target();
    Update newest = designs.newest();
    return newest.design.structure().steady().isTracking()
        ? newest.planner.tracking.restingCoordinates().clone()
        : newest.design.restingCoordinates();
  }

  /** Returns the design last accepted, which may still wait to take over. */
  public Design newestDesign() {
    return designs.newest().design;
  }

  /** Returns the plan of the last step, which must have had one. */
  public PlanView plan() {
    return plan;
  }

  /** Returns the set of the true state less the nominal one at a stage of that plan. */
  public ConvexSet stateError(int stage) {
    return design().stateError(stage, designs.active().planner.plan().steady());
  }

  /** Returns the coordinates t of that plan. */
  public double[] planCoordinates() {
    return designs.active().planner.plan().steady().clone();
  }

  /** Returns the cost of that plan. */
  public double cost() {
    return designs.active().planner.cost();
  }

  /** Returns why the last step was not guaranteed or not optimal, if it was not. */
  public Optional<String> reason() {
    if (!hasStepped || (isGuaranteed() && step.source == Source.NEW_PLAN)) {
      return Optional.empty();
    }
    List<String> parts = new ArrayList<>();
    step.guarantee.reason(this::whyNoPlan, step.state).ifPresent(parts::add);
    if (step.source == Source.OLD_PLAN) {
      parts.add(
          "the last plan was used again, as "
              + switch (designs.active().planner.outcome()) {
                case OUT_OF_ITERATIONS ->
                    "the iterations allowed for a step ran out, and the search goes on at the next";
                case INFEASIBLE -> "rounding made the solver's rows contradict each other";
                default -> "the solver failed, or its plan did not pass the check";
              });
    }
    if (step.source == Source.PLAN_WITHOUT_WANTED) {
      parts.add("the solver failed on the wanted input, so the plan ignores it");
    }
    if (sawAlarm()) {
      parts.add(step.estimator.describeAlarm());
    }
    return Optional.of(String.join("; ", parts));
  }

  /** Returns why the last step, which was a recovery, had no plan. */
  public String whyNoPlan() {
    Planner live = designs.active().planner;
    // The search for a horizon that works is too slow to repeat at each step of a recovery.
    boolean searches =
        step.stepsWithoutPlan == 1
            && !live.problem.isVarying()
            && live.outcome() != Outcome.OUT_OF_ITERATIONS;
    Optional<String> searched =
        searches ? obstacleAt(live.problem.state(), QUICK_SEARCH) : Optional.empty();
    return searched.orElseGet(() -> Obstacle.ofLastSearch(live));
  }

  /** Returns why the design in force has no plan from a state, trying horizons up to a longest. */
  public Optional<String> obstacle(double[] from, int longestHorizon) {
    Update active = designs.active();
    double[] planned = new double[active.model().planned()];
    step.inputs.judgeMeasured(designs.newest().plant);
    step.inputs.toPlannedState(active.model(), from, planned);
    return step.guarantee
        .delay
        .obstacle(active, from)
        .or(() -> obstacleAt(planned, longestHorizon));
  }

  private Optional<String> obstacleAt(double[] planned, int longestHorizon) {
    Update active = designs.active();
    int horizon = active.design.structure().settings().horizon().stages();
    return Obstacle.find(
        stages -> {
          // A bound on the estimation error belongs to its tube, so that tube must stay.
          Design design =
              stages == horizon
                  ? active.design
                  : active.design.withHorizon(new Horizon(stages, false), active.bound == null);
          var planner = new Planner(design, new ActiveSetBackend());
          Vectors.copy(planned, planner.problem.state());
          step.fill(planner, design, active);
          return planner;
        },
        horizon,
        longestHorizon);
  }

  /** Forgets the past. With no plan to keep, a waiting design takes over at once. */
  public void reset() {
    step.receiveUpdate();
    if (designs.isPending()) {
      designs.switchOver();
    }
    designs.active().planner.forget();
    step.estimator.reset();
    step.inputs.reset(designs.active().model().plant());
    forgetPlan();
  }

  /** Goes back to how a new controller with a design of the same settings would begin. */
  public void restart(Design design) {
    updater.restore(design);
    reset();
    step.references.restart(design.structure());
    step.inputs.forgetMeasured();
    step.lookAhead.restart();
    step.wanted.set(null);
  }

  private void forgetPlan() {
    step.forgetPlan();
    hasStepped = false;
  }

  /** Takes over what another loop of the same sizes was told, has sent, and estimates. */
  public void continueFrom(ControlLoop other) {
    reset();
    step.inputs.copyFrom(other.step.inputs);
    step.lookAhead.copyFrom(other.step.lookAhead);
    step.references.copyFrom(other.step.references);
    boolean filtering = design().structure().settings().filtering() && other.step.wanted.isSet();
    step.wanted.set(filtering ? other.step.wanted.value() : null);
    if (design().structure().settings().offsetFree()) {
      step.offsetEstimate.copyFrom(other.step.offsetEstimate);
    }
    if (step.estimator instanceof StateObserver own) {
      own.continueFrom(other.observer());
      step.guarantee.delay.continueFrom(other.step.guarantee.delay);
    }
  }

  /** Takes the memory that steps and updates can need, now and for every later design. */
  public void reserve() {
    updater.reserve();
    designs.active().planner.reserve();
    designs.newest().planner.reserve();
  }

  /** Returns the design in force, which an update may overwrite once it no longer is. */
  public Design design() {
    return designs.active().design;
  }

  /** Returns a number that changes whenever that design does. */
  public long designNumber() {
    return designs.active().number;
  }

  /** Returns whether an update has yet to take effect. */
  public boolean isUpdatePending() {
    return designs.isPending() || designs.hasUnread();
  }

  /** Returns whether a step has been taken since the last reset. */
  public boolean hasStepped() {
    return hasStepped;
  }

  /** Returns whether the last step had a plan. */
  public boolean hasPlan() {
    return step.source != Source.RECOVERY;
  }

  /** Returns whether it was guaranteed. */
  public boolean isGuaranteed() {
    return step.guarantee.holds();
  }

  /** Returns whether it found W or the noise exceeded. */
  public boolean sawAlarm() {
    return step.guarantee.sawAlarm();
  }

  /** Returns its iterations. */
  public int iterations() {
    return step.iterations.spent();
  }
}
