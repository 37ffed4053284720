package org.tubempc.mpc.internal.runtime;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.Design;
import org.tubempc.mpc.internal.design.StepSettings;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.Tightening;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.problem.Plan;
import org.tubempc.mpc.internal.problem.StepProblem;
import org.tubempc.mpc.internal.terms.DisturbanceFilter;
import org.tubempc.mpc.internal.terms.LookAhead;
import org.tubempc.mpc.internal.terms.ReferenceTrajectory;
import org.tubempc.mpc.internal.terms.SteadyTarget;
import org.tubempc.mpc.internal.verify.Verifier;

/**
 * One control step, from the measurement to the input:
 *
 * <ol>
 *   <li><b>Estimate</b> the state, and see whether the last disturbance was inside W.
 *   <li><b>Pose</b> the {@link StepProblem} for that state: the terms fill it in.
 *   <li><b>Solve</b> it.
 *   <li><b>Verify</b> the plan. The {@link Planner} adopts it only if the {@link Verifier} accepts
 *       it.
 *   <li>Without a new plan, <b>fall back</b> on the last one, shifted. Without either,
 *       <b>recover</b>.
 *   <li><b>Apply</b> u = v_0 + K (x - z_0), projected on its own limits.
 *   <li><b>Judge</b> whether the {@link Guarantee} holds.
 * </ol>
 *
 * What goes in and out is in the user's units, while a problem measures from the origin of its
 * design's {@link Model}. Only the control thread uses an instance.
 */
public final class ControlStep {

  /** Where the input of a step came from. */
  public enum Source {
    NEW_PLAN,
    OLD_PLAN,
    /** A new plan, made after the solver had failed on a filter's wanted input. */
    PLAN_WITHOUT_WANTED,
    RECOVERY
  }

  final HandOver designs;
  final InputHistory inputs;
  final Estimator estimator;
  final ReferenceTrajectory references;
  final LookAhead lookAhead;
  final DisturbanceFilter offsetEstimate;
  final WantedInput wanted;
  final Guarantee guarantee;
  final Iterations iterations = new Iterations();

  /** The state as measured or estimated. */
  final double[] state;

  Source source = Source.RECOVERY;

  private final StepSettings settings;
  private final AdaptivePolicy adaptive;
  private final double[] error;
  private int stepsWaited;

  /** The recoveries in a row so far, counted up to one past the longest wait. */
  int stepsWithoutPlan;

  ControlStep(Updater updater) {
    designs = new HandOver(updater.mailbox);
    Structure structure = designs.active().design.structure();
    settings = structure.settings();
    lookAhead = new LookAhead(structure.model().plant());
    inputs = new InputHistory(structure.model().plant(), lookAhead);
    estimator =
        structure.error().observer() == null
            ? new StateMonitor(designs, inputs)
            : new StateObserver(designs, inputs);
    references = new ReferenceTrajectory(structure);
    wanted = new WantedInput(structure.model().inputs());
    offsetEstimate = new DisturbanceFilter(structure.error().innovationLength());
    adaptive = new AdaptivePolicy(updater, structure);
    guarantee = new Guarantee(designs, inputs, lookAhead, estimator, adaptive);
    state = new double[structure.model().states()];
    error = new double[structure.model().planned()];
  }

  void run(double[] measurement, double[] input) {
    boolean alarm = estimate(measurement);
    iterations.restart();
    boolean hadPlan = source != Source.RECOVERY;
    source = designs.isPending() ? planOrSwitch(hadPlan) : plan(hadPlan);
    if (source == Source.NEW_PLAN
        && wanted.isSet()
        && designs.active().planner.planSearch.ignoresWanted()) {
      source = Source.PLAN_WITHOUT_WANTED;
    }
    stepsWithoutPlan =
        source == Source.RECOVERY ? Math.min(StepSettings.LONGEST_WAIT, stepsWithoutPlan) + 1 : 0;
    apply(input);
    guarantee.judge(source != Source.RECOVERY, alarm, state);

    wanted.compare(input);
    inputs.send(input);
    estimator.finishStep(guarantee.holds());
    designs.active().planner.tracking.finishStep(references);
    lookAhead.advance();
  }

  /**
   * Finds the state, and returns whether the measurement shows that W or the noise was exceeded.
   */
  private boolean estimate(double[] measurement) {
    receiveUpdate();
    boolean alarm = estimator.measure(measurement, state);
    adaptive.widen(estimator, alarm);
    // A wider W that the policy has just posted counts for this very step.
    receiveUpdate();
    double[] innovation = settings.offsetFree() ? estimator.innovation() : null;
    if (innovation != null) {
      offsetEstimate.observe(innovation, designs.newest().design.tightening().expectedInnovation());
    }
    return alarm;
  }

  /** Takes in the design that the updating thread has posted last, if there is a new one. */
  void receiveUpdate() {
    if (designs.receive()) {
      estimator.follow(designs.newest());
    }
    inputs.judgeMeasured(designs.newest().plant);
  }

  /** Fills in the problem of a design for a state, and returns the planner that holds it. */
  Planner pose(Update update, double[] from) {
    Planner planner = update.planner;
    inputs.toPlannedState(update.model(), from, planner.problem.state());
    fill(planner, update.design, update);
    return planner;
  }

  /** Lets each term fill in its part of a problem that has its state. */
  void fill(Planner planner, Design design, Update update) {
    StepProblem problem = planner.problem;
    if (!wanted.isSet() && planner.safetyFilter.release()) {
      planner.tracking.forgetOptimum();
    }
    // One more pass after the last row of prices or the end of a schedule takes them out again.
    problem.setVarying(problem.isVarying() || lookAhead.isActive());
    planner.forecast.fill(lookAhead.forecast());
    planner.tightening.fill(design, update.number, update.taken());
    if (problem.isVarying()) {
      planner.forecast.shiftBounds();
      planner.schedule.fill(lookAhead, update.number);
      planner.forecast.addToModelErrors(lookAhead.forecast());
      problem.optimum().clear();
    }
    if (design.structure().steady().isTracking()) {
      fillTracking(planner, update);
    }
    if (problem.isVarying()) {
      planner.linearCost.add(lookAhead);
      problem.setVarying(lookAhead.isActive());
    }
    if (wanted.isSet()) {
      planner.safetyFilter.fill(wanted.value(), inputs.measured());
    }
  }

  /** Aiming at what a waiting design admits leads the state to where that design has a plan. */
  private void fillTracking(Planner planner, Update update) {
    Update newest = designs.newest();
    boolean sameCoordinates = newest.model().hasSteadyStatesOf(update.model());
    Update limiting = sameCoordinates || newest.hasPlantAndLimitsOf(update) ? newest : update;
    SteadyTarget targets = limiting.targets(lookAhead, /* present= */ false);
    if (!sameCoordinates && limiting != update) {
      targets.answerIn(update.targets(lookAhead, /* present= */ false));
    }
    Tightening tightening = limiting.design.tightening();
    planner.tracking.setDisturbances(tightening, offsetEstimate, inputs.measured());
    planner.tracking.fill(references, tightening, limiting.number, targets);
  }

  /** Plans with the design in force. */
  private Source plan(boolean hadPlan) {
    Planner planner = pose(designs.active(), state);
    if (hadPlan && (!settings.propagated() || planner.propagate())) {
      if (planner.optimise(/* waiting= */ false, iterations.upTo(budget()))) {
        return Source.NEW_PLAN;
      }
      if (planner.fallBack()) {
        return Source.OLD_PLAN;
      }
      pose(designs.active(), state);
    }
    // Half of an iteration limit is kept for the recovery.
    if (planner.search(/* waiting= */ false, iterations.halfwayTo(settings.iterationLimit()))) {
      return Source.NEW_PLAN;
    }
    return planner.fallBackOnPrepared() ? Source.OLD_PLAN : Source.RECOVERY;
  }

  /** Tries the design that waits, which takes over if it has a plan, and else plans as before. */
  private Source planOrSwitch(boolean hadPlan) {
    boolean canFallBack = hadPlan && pose(designs.active(), state).canFallBack();
    Planner waiting = pose(designs.newest(), state);
    boolean found =
        canFallBack
            ? waiting.optimise(/* waiting= */ true, iterations.halfwayTo(budget()))
            : waiting.search(/* waiting= */ true, iterations.halfwayTo(settings.iterationLimit()));
    stepsWaited = designs.isCovered() ? 0 : stepsWaited + 1;
    if (!found && stepsWaited <= StepSettings.LONGEST_WAIT) {
      Source ofOld = plan(hadPlan);
      if (ofOld != Source.RECOVERY || designs.isCovered()) {
        return ofOld;
      }
    }
    // An old design without a plan or a guarantee has nothing to offer, so the new one recovers.
    if (!designs.isCovered()) {
      guarantee.distrustEarlierPlans();
    }
    designs.switchOver();
    stepsWaited = 0;
    pose(designs.active(), state);
    return found ? Source.NEW_PLAN : Source.RECOVERY;
  }

  private int budget() {
    return Math.min(settings.iterationBudget(), settings.iterationLimit());
  }

  private void apply(double[] input) {
    Planner planner = designs.active().planner;
    Structure structure = designs.active().design.structure();
    if (source == Source.RECOVERY) {
      iterations.spend(
          planner
              .recovery()
              .findInput(
                  planner.tracking.target(),
                  stepsWithoutPlan,
                  iterations.upTo(settings.iterationLimit()).left(),
                  input));
    } else {
      // u = v_0 + K (x - z_0)
      Plan plan = planner.plan();
      plan.error(planner.problem.state(), error);
      for (int j = 0; j < input.length; j++) {
        input[j] =
            plan.input(j, plan.deviation(), 0) + Vectors.dot(structure.error().gain()[j], error);
      }
    }
    for (int j = 0; j < input.length; j++) {
      input[j] += planner.problem.affine().origin()[error.length + j];
    }
    inputs.addFeedforward(structure.model(), inputs.measured(), input);
    LimitTable limits = designs.active().design.limits();
    if (source == Source.RECOVERY && planner.recovery().wasCutShort()) {
      Vectors.addScaled(1, structure.model().originInput(), input);
      limits.clamp(input);
      Vectors.addScaled(-1, structure.model().originInput(), input);
    }
    boolean asScheduled =
        planner.projection.project(
            limits,
            inputs.lastReturned(),
            planner.problem.limits(),
            planner.schedule.presentNarrowing(),
            input);
    Vectors.addScaled(1, structure.model().originInput(), input);
    if (wanted.isSet() && source == Source.NEW_PLAN && planner.planSearch.startsWithWanted()) {
      // The two differ by the rounding of the sums above.
      Vectors.copy(wanted.value(), input);
    }
    if (asScheduled) {
      planner.schedule.reader().clamp(lookAhead.schedule(), input);
    }
    limits.clamp(input);
  }

  /** Forgets the plan, and all that earlier steps have proved or estimated of the disturbance. */
  void forgetPlan() {
    source = Source.RECOVERY;
    stepsWaited = 0;
    stepsWithoutPlan = 0;
    iterations.restart();
    wanted.forgetStep();
    guarantee.reset();
    offsetEstimate.reset();
    references.forgetResponse();
  }
}
