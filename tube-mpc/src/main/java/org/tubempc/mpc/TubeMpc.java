package org.tubempc.mpc;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.online.OutputSensing;
import org.tubempc.mpc.internal.online.Revision;
import org.tubempc.mpc.internal.online.StateSensing;
import org.tubempc.mpc.internal.online.Updater;
import org.tubempc.mpc.internal.planning.Obstacle;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/**
 * A tube model predictive controller for x+ = Ax + Bu + w. It applies u = v_0 + K (x - z_0), where
 * the nominal plan (z, v) keeps limits that are tightened by an invariant set of the error.
 *
 * <p><b>The guarantee.</b> After a step for which {@link #guaranteed} is true, the input keeps its
 * limits, and for every w in the W last announced the next state keeps its limits and has a plan.
 *
 * <p><b>Threads.</b> One thread, the control thread, calls {@link #step} and everything else,
 * except that the {@code update} methods and {@link #refine} may be called from any thread. A step
 * never waits for an update, and never sees half of one. Two updates at once take turns.
 *
 * <p><b>Memory.</b> After {@link #warmUp}, a step with the built-in solver allocates nothing, and
 * nor does an accepted update of W. With an automatic horizon, the first plan of over 1,000 moves
 * (stages times inputs) takes more memory.
 *
 * <p>A call that throws {@link InvalidInputException} has changed nothing.
 */
public final class TubeMpc {
  /** Larger values would overflow when squared. */
  private static final double LARGEST_VALUE = 1e100;

  private final Settings settings;
  private final int states;
  private final int inputs;
  private final int horizon;

  /** The tracked output as rows on (x, u), of which a regulator has none. */
  private final double[][] trackedOutput;

  private final Updater updater;
  private final ControlLaw law;
  private TubeDesign design;
  private long designNumber;

  TubeMpc(TubeDesign design) {
    this.design = design;
    Blueprint blueprint = design.blueprint();
    settings = blueprint.settings();
    states = settings.system.stateCount();
    inputs = settings.system.inputCount();
    horizon = blueprint.prediction().horizon().stages();
    trackedOutput = blueprint.geometry().steady().output();
    updater =
        new Updater(blueprint.design(), blueprint.prediction(), settings.qpBackend, blueprint);
    law = new ControlLaw(blueprint, updater);
  }

  /** Starts the design of a controller for a plant. */
  public static TubeMpcBuilder builder(LinearSystem system) {
    return new TubeMpcBuilder(new Settings(system));
  }

  /**
   * Computes the input for this sample.
   *
   * @param measurement the state x, or under output feedback the measurement y
   * @param input written to, always with an input inside its limits
   * @throws InvalidInputException if an array has the wrong length, or an entry is not finite
   * @throws IllegalStateException under output feedback, before {@link #setEstimate}
   */
  public ControlStatus step(double[] measurement, double[] input) {
    requireUsable(
        settings.measured == null ? "state" : "measurement",
        measurement,
        law.sensing().measurementLength());
    Checks.count("input", "entries", input.length, inputs);
    requireEstimate();
    return law.step(measurement, input);
  }

  private void requireEstimate() {
    if (!law.sensing().isReady()) {
      throw new IllegalStateException("the observer has no estimate to start from: set one first");
    }
  }

  /**
   * Does the search for the next plan now, however long it takes, so that a step from this state or
   * a near one has little left to do. That changes no input of a step that solves to the end.
   *
   * @param state under output feedback, the estimate
   * @return whether there is a plan
   */
  public boolean prepare(double[] state) {
    requireUsable("state", state, states);
    return law.rehearse(state);
  }

  /**
   * As {@link #prepare(double[])}, from the estimate that the next step will plan from.
   *
   * @throws IllegalStateException unless the controller uses output feedback, and has an estimate
   */
  public boolean prepare() {
    OutputSensing sensing = outputSensing();
    requireEstimate();
    return law.rehearse(sensing.nextEstimate());
  }

  private static void requireUsable(String subject, double[] values, int length) {
    Checks.count(subject, "entries", values.length, length);
    for (double value : values) {
      if (!(Math.abs(value) <= LARGEST_VALUE)) {
        Checks.finite(subject, values, length);
        throw new InvalidInputException(subject, "has an entry beyond 1e100");
      }
    }
  }

  /**
   * Returns whether the guarantee holds for the last step. It does not while recovering, after a
   * rejected W until one fits, or while a design for a larger W or other limits waits to take over.
   * Nor does it under a design for an earlier model, with a measured disturbance outside its range,
   * or while inputs on their way may break a limit. Under output feedback it ends when {@link
   * #disturbanceExceeded}, until later measurements have bounded the state again. {@link #reason}
   * says which of these it is.
   */
  public boolean guaranteed() {
    return law.isGuaranteed();
  }

  /**
   * Returns whether the last step found that the disturbance before it was outside the announced W.
   * Under output feedback it tells whether y is further from its prediction than W, the noise and
   * the initial error allow; a small excess can then go unnoticed.
   */
  public boolean disturbanceExceeded() {
    return law.sawExcess();
  }

  /**
   * Returns why the last step was not {@link #guaranteed} or not {@link ControlStatus#OPTIMAL}, or
   * nothing if it was both. The words are for people, and may change.
   */
  public Optional<String> reason() {
    return law.reason();
  }

  /**
   * Writes the disturbance that led to the last step's state: w = x+ - Ax - Bu.
   *
   * @return false, with nothing written, under output feedback or if no step came before the last
   */
  public boolean lastDisturbance(double[] out) {
    Checks.count("out", "entries", out.length, states);
    return law.sensing() instanceof StateSensing sensing && sensing.lastDisturbance(out);
  }

  /**
   * Returns the least t &gt;= 0 for which the {@link #lastDisturbance} lies in tW. It is empty if
   * there is no such t or no such disturbance.
   */
  public OptionalDouble disturbanceScale() {
    return law.sensing() instanceof StateSensing sensing
        ? sensing.disturbanceScale()
        : OptionalDouble.empty();
  }

  /** Returns the cost of the last step's plan, or NaN if there is none. */
  public double cost() {
    return law.hasPlan() ? law.plan().cost() : Double.NaN;
  }

  /** Returns the iterations that the built-in solver took in the last step. */
  public int iterations() {
    return law.iterations();
  }

  /**
   * Writes z_0 of the last step, which belongs to the step at which its input acts. While
   * recovering, that is the state itself.
   */
  public void nominalState(double[] out) {
    if (law.hasPlan()) {
      plannedState(0, out);
    } else {
      estimate(out);
    }
  }

  /**
   * Writes the nominal state at a stage of the last plan, from 0 to the horizon.
   *
   * @throws IllegalStateException if there is no plan
   */
  public void plannedState(int stage, double[] out) {
    requirePlan(stage, horizon, out, states);
    law.plannedState(stage, out);
  }

  /**
   * Writes the nominal input at a stage of the last plan, from 0 to the horizon less 1.
   *
   * @throws IllegalStateException if there is no plan
   */
  public void plannedInput(int stage, double[] out) {
    requirePlan(stage, horizon - 1, out, inputs);
    law.plannedInput(stage, out);
  }

  private void requirePlan(int stage, int lastStage, double[] out, int length) {
    Checks.inRange("stage", stage, 0, lastStage);
    Checks.count("out", "entries", out.length, length);
    if (!law.hasPlan()) {
      throw new IllegalStateException(
          "there is no plan: no step has been taken, or the last one was recovering");
    }
  }

  /**
   * Writes the state that the last step planned from: the observer's estimate, or the measured
   * state.
   *
   * @throws IllegalStateException before the first step
   */
  public void estimate(double[] out) {
    Checks.count("out", "entries", out.length, states);
    if (!law.hasStepped()) {
      throw new IllegalStateException("no step has been taken");
    }
    law.estimate(out);
  }

  /**
   * Returns why the design in force has no plan from a state, naming the limit in the way, or
   * nothing if it has one. If the horizon is too short, this names the least that works, if 128 or
   * less does. This changes nothing.
   */
  public Optional<String> findObstacle(double[] state) {
    return findObstacle(state, Obstacle.QUICK_SEARCH);
  }

  /**
   * As {@link #findObstacle(double[])}, but tries horizons up to the given one, or to that of
   * {@link TubeMpcBuilder#automaticHorizon}. Hundreds of stages can take seconds.
   */
  public Optional<String> findObstacle(double[] state, int longestHorizon) {
    requireUsable("state", state, states);
    return law.obstacle(state, longestHorizon);
  }

  /**
   * As {@link #findObstacle(double[])}, from the estimate that the next step will plan from.
   *
   * @throws IllegalStateException unless the controller uses output feedback, and has an estimate
   */
  public Optional<String> findObstacle() {
    OutputSensing sensing = outputSensing();
    requireEstimate();
    return law.obstacle(sensing.nextEstimate(), Obstacle.QUICK_SEARCH);
  }

  /** Returns why the last step was {@link ControlStatus#RECOVERING}, or nothing if it was not. */
  public Optional<String> recoveryReason() {
    return law.hasPlan() || !law.hasStepped()
        ? Optional.empty()
        : Optional.of(law.recoveryReason());
  }

  /**
   * Announces a new W, which holds from the next step on, and recomputes the tube and the tightened
   * limits on the same normals. If accepted, the new design takes over at the first step whose
   * state is feasible for it. If rejected, the old design goes on without its guarantee.
   *
   * @throws InvalidInputException if W is empty, unbounded or of the wrong dimension
   */
  public UpdateResult updateDisturbance(ConvexSet disturbance) {
    return updateDisturbance(disturbance, false);
  }

  /**
   * As {@link #updateDisturbance}, but takes the first valid set, from the factors already held, if
   * that fits. It may be larger than needed until {@link #refine} is called.
   */
  public UpdateResult updateDisturbanceAnytime(ConvexSet disturbance) {
    return updateDisturbance(disturbance, true);
  }

  private UpdateResult updateDisturbance(ConvexSet disturbance, boolean anytime) {
    requireDisturbance(disturbance);
    return UpdateResult.of(updater.update(null, disturbance, null, null, anytime));
  }

  private void requireDisturbance(ConvexSet disturbance) {
    ConvexSets.requireCompact("disturbance", disturbance, states);
    SettingChecks.requireBoxIfAdaptive(settings, disturbance);
  }

  /**
   * Announces a new model of the same sizes, which holds from the next step on, by the rules of
   * {@link #updateDisturbance}. It takes a whole design, begun from the old one. A step is
   * guaranteed only under a design for the model last announced. The labels stay.
   */
  public UpdateResult updateSystem(LinearSystem system) {
    return UpdateResult.of(updater.update(successorPlant(system), null, null, null, false));
  }

  /** Announces a new model together with its W, as one update. */
  public UpdateResult updateSystem(LinearSystem system, ConvexSet disturbance) {
    requireDisturbance(disturbance);
    return UpdateResult.of(updater.update(successorPlant(system), disturbance, null, null, false));
  }

  private Plant successorPlant(LinearSystem system) {
    Plant old = settings.system.plant();
    SettingChecks.requireSameSizes(system.plant(), old);
    return system.plant().labelled(old.stateLabels(), old.inputLabels());
  }

  /**
   * Shrinks the tube to the smallest for the W last announced. If the {@link #gap} is then beyond
   * the tolerance of automatic normals, it chooses new ones, which takes as long as a design.
   */
  public UpdateResult refine() {
    return UpdateResult.of(updater.refine());
  }

  /**
   * Returns the {@linkplain RpiSet#gap gap} of the tube last accepted, which may still wait to take
   * over. Any thread may call this. It sums a series, which takes longer than an update.
   */
  public double gap() {
    return updater.gap();
  }

  /**
   * Announces a new set of measurement noise, by the same rules as {@link #updateDisturbance}.
   *
   * @throws IllegalStateException unless the controller uses output feedback
   */
  public UpdateResult updateNoise(ConvexSet noise) {
    ConvexSets.requireCompact("noise", noise, outputSensing().measurementLength());
    return UpdateResult.of(updater.update(null, null, noise, null, false));
  }

  /**
   * Replaces all limits. If accepted, they take over at the first step whose state is feasible for
   * them. If rejected, nothing changes.
   */
  public UpdateResult updateLimits(Limits limits) {
    return UpdateResult.of(
        updater.update(null, null, null, Objects.requireNonNull(limits, "limits").sets(), false));
  }

  /** Returns whether an update has yet to take effect. */
  public boolean updatePending() {
    return law.isUpdatePending();
  }

  /**
   * Sets the reference for y = Cx, which starts at the output of the operating point: by default
   * zero. No reference can make the problem infeasible: one that cannot be reached leads to {@link
   * #targetOutput}.
   *
   * @throws IllegalStateException unless the controller was built for tracking
   */
  public void setReference(double[] reference) {
    requireTracking();
    requireUsable("reference", reference, trackedOutput.length);
    if (!law.guidance().setReference(reference)) {
      throw new InvalidInputException(
          "reference", "is so far outside the limits that rounding hides the nearest steady state");
    }
  }

  /**
   * Sets the references of the next steps, one a row. The first is for the next input; each step
   * uses up one, and the last holds. Plans then move ahead of a change, and no preview can make the
   * problem infeasible. Only more rows than ever before take memory.
   *
   * @throws IllegalStateException unless the controller was built for tracking
   */
  public void setPreview(double[][] references) {
    requireTracking();
    if (references.length == 0) {
      throw new InvalidInputException("preview", "has no rows");
    }
    for (double[] reference : references) {
      requireUsable("preview", reference, trackedOutput.length);
    }
    law.guidance().setPreview(references);
  }

  /**
   * Writes the reference of the last step, or one that has been set since.
   *
   * @throws IllegalStateException unless the controller was built for tracking
   */
  public void reference(double[] out) {
    requireTracking();
    Checks.count("out", "entries", out.length, trackedOutput.length);
    Vectors.copy(law.guidance().reference(), out);
  }

  /**
   * Sets the measured disturbance d from the next input on. One outside its range is used, but the
   * steps under it are not {@link #guaranteed}.
   *
   * @throws IllegalStateException unless the plant has a measured disturbance
   */
  public void setMeasuredDisturbance(double[] measured) {
    int length = settings.system.plant().usualLoad().length;
    if (length == 0) {
      throw new IllegalStateException("the plant has no measured disturbance");
    }
    requireUsable("measured", measured, length);
    law.setLoad(measured);
  }

  /**
   * Writes the admissible steady state nearest to the reference, on which the tube is centred. A
   * regulator's is {@link TubeDesign#steadyState}.
   */
  public void targetState(double[] out) {
    Checks.count("out", "entries", out.length, states);
    for (int i = 0; i < out.length; i++) {
      out[i] = law.guidance().targetEntry(i);
    }
  }

  /** Writes the input that holds {@link #targetState}. */
  public void targetInput(double[] out) {
    Checks.count("out", "entries", out.length, inputs);
    for (int j = 0; j < inputs; j++) {
      out[j] = law.guidance().targetEntry(states + j);
    }
  }

  /**
   * Writes the output of {@link #targetState}, which is the reference if that can be reached.
   *
   * @throws IllegalStateException unless the controller was built for tracking
   */
  public void targetOutput(double[] out) {
    requireTracking();
    Checks.count("out", "entries", out.length, trackedOutput.length);
    Arrays.fill(out, 0);
    for (int j = 0; j < states + inputs; j++) {
      double entry = law.guidance().targetEntry(j);
      for (int i = 0; i < out.length; i++) {
        out[i] += trackedOutput[i][j] * entry;
      }
    }
  }

  private void requireTracking() {
    if (trackedOutput.length == 0) {
      throw new IllegalStateException(
          "the controller has no output to track: it was built without tracking");
    }
  }

  /**
   * Starts the observer, or starts it again. The true state less the estimate must lie in the
   * initial error set, which is {0} unless the builder was given one.
   *
   * @throws IllegalStateException unless the controller uses output feedback
   */
  public void setEstimate(double[] estimate) {
    OutputSensing sensing = outputSensing();
    requireUsable("estimate", estimate, states);
    sensing.start(estimate);
    law.forgetPlan();
  }

  /**
   * Returns a box that holds the true state at the next step, less the estimate for it.
   *
   * @throws IllegalStateException unless the controller uses output feedback, and has an estimate
   */
  public Box estimationError() {
    OutputSensing sensing = outputSensing();
    requireEstimate();
    return sensing.nextError();
  }

  private OutputSensing outputSensing() {
    if (law.sensing() instanceof OutputSensing sensing) {
      return sensing;
    }
    throw new IllegalStateException(
        "the controller measures the whole state: it was built without a measurement");
  }

  /**
   * Reports the input that is really being applied, if it is not the one that the last step
   * returned. Rate limits count from it, and before the first step it is the operating point's.
   * With an input delay this replaces the input last returned, or before the first step all that
   * are on their way.
   */
  public void setAppliedInput(double[] input) {
    requireUsable("input", input, inputs);
    law.setApplied(input);
  }

  /** Returns the design in force. It is the same object until another design takes over. */
  public TubeDesign design() {
    if (law.active().designNumber() != designNumber) {
      design = new TubeDesign(activeBlueprint());
      designNumber = law.active().designNumber();
    }
    return design;
  }

  private Blueprint activeBlueprint() {
    Revision active = law.active();
    return new Blueprint(settings, active.design().copy(), active.planner().prediction());
  }

  /**
   * Forgets the plan, the previous state and inputs, and the estimate. The references and the
   * measured disturbance stay, and the design last accepted takes over at once.
   */
  public void reset() {
    law.reset();
  }

  /**
   * Makes this controller behave exactly as {@code design.newController()} would. Only the first
   * call or update takes new memory.
   *
   * @param design one that this controller has had, or that came from the same call of the builder
   */
  public void reset(TubeDesign design) {
    Blueprint blueprint = design.blueprint();
    if (blueprint.settings() != settings) {
      throw new InvalidInputException(
          "design", "belongs to another controller; use its newController()");
    }
    updater.restore(blueprint.design(), blueprint.prediction());
    law.reset();
    law.guidance().restart();
    this.design = design;
    designNumber = law.active().designNumber();
  }

  /**
   * Goes on where another controller is: with its references, its measured disturbance, the inputs
   * that it has sent and its estimate. The other does not change. Under output feedback a rigid
   * tube has a plan only if its initial error holds the other's {@link #estimationError}.
   *
   * @param other one whose signals all have the same sizes
   */
  public void continueFrom(TubeMpc other) {
    SettingChecks.requireSameSignals(other.settings, settings);
    if (other != this) {
      law.reset();
      law.continueFrom(other.law);
    }
  }

  /**
   * Exercises steps and updates on a copy for up to two seconds, so that the JIT has compiled them
   * before the first real step, and takes the memory that they can need. This controller's
   * behaviour does not change.
   *
   * @throws InvalidInputException if the heap cannot hold that
   */
  public void warmUp() {
    updater.reserve();
    law.reserve();
    WarmUp.run(activeBlueprint());
  }
}
