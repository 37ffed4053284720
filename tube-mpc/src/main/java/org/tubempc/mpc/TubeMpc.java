package org.tubempc.mpc;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.DesignResult;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.model.Weights;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.mpc.internal.runtime.ControlLoop;
import org.tubempc.mpc.internal.runtime.Updater;
import org.tubempc.mpc.internal.runtime.WarmUp;
import org.tubempc.rpi.RpiSet;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/**
 * A tube model predictive controller for x+ = Ax + Bu + w. It applies u = v_0 + K (x - z_0), where
 * the nominal plan (z, v) keeps limits that are tightened by an invariant set of the error.
 *
 * <p><b>Threads.</b> One thread, the control thread, calls {@link #step} and everything else,
 * except that the {@code update} methods and {@link #refine} may be called from any thread. A step
 * never waits for an update, and never sees half of one. Two updates at once take turns.
 *
 * <p><b>Memory.</b> After {@link #warmUp}, a step with the built-in solver allocates nothing, and
 * nor does an accepted update of W, or of the bounds of the same limits. With an automatic horizon,
 * the first plan of over 1,000 moves (stages times inputs) takes more memory.
 *
 * <p>A call that throws {@link InvalidInputException} has changed nothing.
 */
public final class TubeMpc implements Controller {
  private final Settings settings;
  private final int states;
  private final int inputs;
  private final int horizon;

  /** The tracked output as rows on (x, u), of which a regulator has none. */
  private final double[][] trackedOutput;

  private final double[][] oneRow;
  private final Updater updater;
  private final ControlLoop loop;
  private TubeDesign design;
  private long designNumber;

  TubeMpc(TubeDesign design) {
    this.design = design;
    settings = design.original;
    states = settings.system.stateCount();
    inputs = settings.system.inputCount();
    horizon = design.horizon();
    oneRow = new double[][] {settings.system.measuredCenter()};
    trackedOutput = design.design.structure().steady().output();
    updater = new Updater(design.design, this::redesign);
    loop = new ControlLoop(updater);
  }

  private DesignResult redesign(
      Structure old, Plant plant, Uncertainty uncertainty, LimitSets limits, Weights weights) {
    return DesignSearch.redesign(settings, old, plant, uncertainty, limits, weights);
  }

  /** Starts the design of a controller for a plant. */
  public static TubeMpcBuilder builder(LinearSystem system) {
    return new TubeMpcBuilder(new Settings(system));
  }

  @Override
  public ControlStatus step(double[] measurement, double[] input) {
    requireUsable(
        settings.measured == null ? "state" : "measurement",
        measurement,
        settings.measured == null ? states : settings.measured.length);
    Checks.count("input", "entries", input.length, inputs);
    requireEstimate();
    return switch (loop.step(measurement, input)) {
      case NEW_PLAN -> ControlStatus.OPTIMAL;
      case OLD_PLAN, PLAN_WITHOUT_WANTED -> ControlStatus.FALLBACK;
      case RECOVERY -> ControlStatus.RECOVERING;
    };
  }

  private void requireEstimate() {
    if (!loop.isReady()) {
      throw new IllegalStateException("the observer has no estimate to start from: set one first");
    }
  }

  @Override
  public boolean prepare(double[] state) {
    requireUsable("state", state, states);
    return loop.prepare(state);
  }

  /**
   * As {@link #prepare(double[])}, from the estimate that the next step will plan from.
   *
   * @throws IllegalStateException unless the controller uses output feedback, and has an estimate
   */
  public boolean prepare() {
    return loop.prepare(nextEstimate());
  }

  private double[] nextEstimate() {
    requireObserver();
    requireEstimate();
    return loop.nextEstimate();
  }

  private static void requireUsable(String subject, double[] values, int length) {
    Checks.count(subject, "entries", values.length, length);
    for (double value : values) {
      if (!(Math.abs(value) <= Tolerances.LARGEST_VALUE)) {
        Checks.finite(subject, values, length);
        throw new InvalidInputException(subject, "has an entry beyond 1e100");
      }
    }
  }

  @Override
  public boolean guaranteed() {
    return loop.isGuaranteed();
  }

  @Override
  public boolean disturbanceExceeded() {
    return loop.sawAlarm();
  }

  @Override
  public Optional<String> reason() {
    return loop.reason();
  }

  @Override
  public boolean lastDisturbance(double[] out) {
    Checks.count("out", "entries", out.length, states);
    return loop.lastDisturbance(out);
  }

  @Override
  public OptionalDouble disturbanceScale() {
    return loop.disturbanceScale();
  }

  @Override
  public double cost() {
    return loop.hasPlan() ? loop.cost() : Double.NaN;
  }

  @Override
  public int iterations() {
    return loop.iterations();
  }

  @Override
  public void nominalState(double[] out) {
    if (loop.hasPlan()) {
      plannedState(0, out);
    } else {
      estimate(out);
    }
  }

  @Override
  public void plannedState(int stage, double[] out) {
    Checks.count("out", "entries", out.length, states);
    requirePlan(stage, horizon);
    loop.plan().state(stage, out);
  }

  @Override
  public void plannedInput(int stage, double[] out) {
    Checks.count("out", "entries", out.length, inputs);
    requirePlan(stage, horizon - 1);
    loop.plan().input(stage, out);
  }

  @Override
  public ConvexSet stateError(int stage) {
    requirePlan(stage, horizon);
    return loop.stateError(stage);
  }

  @Override
  public ConvexSet modelError() {
    requirePlan(0, horizon);
    return loop.design().modelError(loop.planCoordinates());
  }

  @Override
  public List<Margin> planMargins() {
    requirePlan(0, horizon);
    return Margin.allOf(loop.design().copy(), loop.planCoordinates());
  }

  private void requirePlan(int stage, int lastStage) {
    Checks.inRange("stage", stage, 0, lastStage);
    if (!loop.hasPlan()) {
      throw new IllegalStateException(
          "there is no plan: no step has been taken, or the last one was recovering");
    }
  }

  @Override
  public void estimate(double[] out) {
    Checks.count("out", "entries", out.length, states);
    if (!loop.hasStepped()) {
      throw new IllegalStateException("no step has been taken");
    }
    Vectors.copy(loop.state(), out);
  }

  /**
   * Returns why the design in force has no plan from a state, naming the limit in the way, or
   * nothing if it has one. If the horizon is too short, this names the least that works, if 128 or
   * less does. This changes nothing.
   */
  public Optional<String> findObstacle(double[] state) {
    return findObstacle(state, ControlLoop.QUICK_SEARCH);
  }

  /**
   * As {@link #findObstacle(double[])}, but tries horizons up to the given one, or to that of
   * {@link TubeMpcBuilder#automaticHorizon}. Hundreds of stages can take seconds.
   */
  public Optional<String> findObstacle(double[] state, int longestHorizon) {
    requireUsable("state", state, states);
    return loop.obstacle(state, longestHorizon);
  }

  /**
   * As {@link #findObstacle(double[])}, from the estimate that the next step will plan from.
   *
   * @throws IllegalStateException unless the controller uses output feedback, and has an estimate
   */
  public Optional<String> findObstacle() {
    return findObstacle(nextEstimate());
  }

  @Override
  public Optional<String> recoveryReason() {
    return loop.hasPlan() || !loop.hasStepped() ? Optional.empty() : Optional.of(loop.whyNoPlan());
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
    SettingChecks.requireSuitableModels(settings, system.plant());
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
    ConvexSets.requireCompact("noise", noise, requireObserver().length);
    return UpdateResult.of(updater.update(null, null, noise, null, false));
  }

  /**
   * Replaces all limits. If accepted, they take over at the first step whose state is feasible for
   * them. If rejected, nothing changes.
   *
   * <p>New bounds for the same rows allocate nothing, unless they lock or free an input, move a
   * bound that is so far away that it stands for none, or change one by a factor of over a million.
   * Other rows, or another weight on the soft ones, take new tables.
   */
  public UpdateResult updateLimits(Limits limits) {
    return UpdateResult.of(
        updater.update(null, null, null, Objects.requireNonNull(limits, "limits").sets(), false));
  }

  /**
   * Replaces Q and R, which takes a whole design. If accepted, that takes over at the first step
   * whose state is feasible for it, and until then the old design keeps its guarantee. If rejected,
   * nothing changes. A weight on the input's rate stays.
   *
   * @throws InvalidInputException if a weight has the wrong size, or is not positive semidefinite
   */
  public UpdateResult updateCost(double[][] stateWeight, double[][] inputWeight) {
    double[][] q = Checks.semidefinite("Q", stateWeight, states);
    double[][] r = Checks.semidefinite("R", inputWeight, inputs);
    return UpdateResult.of(updater.updateCost(new Weights(q, r, settings.rateWeight)));
  }

  /** Returns whether an update has yet to take effect. */
  public boolean updatePending() {
    return loop.isUpdatePending();
  }

  @Override
  public void setReference(double[] reference) {
    requireTracking();
    requireUsable("reference", reference, trackedOutput.length);
    if (!loop.setReference(reference)) {
      throw new InvalidInputException(
          "reference", "is so far outside the limits that rounding hides the nearest steady state");
    }
  }

  @Override
  public void setPreview(double[][] references) {
    requireTracking();
    requireRows("preview", references, trackedOutput.length);
    loop.references().preview(references);
  }

  @Override
  public void reference(double[] out) {
    requireTracking();
    Checks.count("out", "entries", out.length, trackedOutput.length);
    Vectors.copy(loop.references().shown(), out);
  }

  @Override
  public void setMeasuredDisturbance(double[] measured) {
    int length = settings.system.plant().measuredCenter().length;
    if (length == 0) {
      throw new IllegalStateException("the plant has no measured disturbance");
    }
    requireUsable("measured", measured, length);
    if (settings.system.plant().hasForecast()) {
      Vectors.copy(measured, oneRow[0]);
      loop.setForecast(oneRow);
    } else {
      loop.setMeasured(measured);
    }
  }

  @Override
  public void setForecast(double[][] rows) {
    if (!settings.system.plant().hasForecast()) {
      throw new IllegalStateException(
          "the plant has no forecast: its measured disturbance needs a forecastError in place of a range");
    }
    requireRows("forecast", rows, oneRow[0].length);
    loop.setForecast(rows);
  }

  @Override
  public void setSchedule(Schedule schedule) {
    loop.setSchedule(schedule.checkedFor(settings.system));
  }

  @Override
  public void setPrices(double[][] rows) {
    requireRows("prices", rows, inputs);
    loop.setPrices(rows);
  }

  @Override
  public void setWanted(double @Nullable [] input) {
    if (!settings.filtering) {
      throw new IllegalStateException(
          "the controller takes no wanted input: it was built without safetyFilter");
    }
    if (input != null) {
      requireUsable("wanted", input, inputs);
    }
    loop.wanted().set(input);
  }

  @Override
  public boolean filtered() {
    return loop.wanted().wasChanged();
  }

  private static void requireRows(String subject, double[][] rows, int width) {
    if (rows.length == 0) {
      throw new InvalidInputException(subject, "has no rows");
    }
    for (double[] row : rows) {
      requireUsable(subject, row, width);
    }
  }

  @Override
  public void targetState(double[] out) {
    Checks.count("out", "entries", out.length, states);
    System.arraycopy(loop.target(), 0, out, 0, states);
  }

  @Override
  public List<Margin> targetMargins() {
    double[] coordinates = loop.targetCoordinates();
    return Margin.allOf(loop.newestDesign().copy(), coordinates);
  }

  @Override
  public void targetInput(double[] out) {
    Checks.count("out", "entries", out.length, inputs);
    System.arraycopy(loop.target(), states, out, 0, inputs);
  }

  @Override
  public void targetOutput(double[] out) {
    requireTracking();
    Checks.count("out", "entries", out.length, trackedOutput.length);
    Matrices.multiply(trackedOutput, loop.target(), out);
  }

  private void requireTracking() {
    if (trackedOutput.length == 0) {
      throw new IllegalStateException(
          "the controller has no output to track: it was built without tracking");
    }
  }

  @Override
  public void setEstimate(double[] estimate) {
    requireObserver();
    requireUsable("estimate", estimate, states);
    loop.setEstimate(estimate);
  }

  @Override
  public Box estimationError() {
    requireObserver();
    requireEstimate();
    return loop.nextError();
  }

  /** Returns C of the measurement. */
  private double[][] requireObserver() {
    if (settings.measured != null) {
      return settings.measured;
    }
    throw new IllegalStateException(
        "the controller measures the whole state: it was built without a measurement");
  }

  @Override
  public void setAppliedInput(double[] input) {
    requireUsable("input", input, inputs);
    loop.setApplied(input);
  }

  @Override
  public TubeDesign design() {
    if (loop.designNumber() != designNumber) {
      design = new TubeDesign(settings, loop.design().copy());
      designNumber = loop.designNumber();
    }
    return design;
  }

  /**
   * Forgets the plan, the previous state and inputs, and the estimate. The references, the measured
   * disturbance and any wanted input stay, and the design last accepted takes over at once.
   */
  public void reset() {
    loop.reset();
  }

  /**
   * Makes this controller behave exactly as {@code design.newController()} would. Only the first
   * call or update takes new memory.
   *
   * @param design one that this controller has had, or that came from the same call of the builder
   */
  public void reset(TubeDesign design) {
    if (design.original != settings) {
      throw new InvalidInputException(
          "design", "belongs to another controller; use its newController()");
    }
    loop.restart(design.design);
    this.design = design;
    designNumber = loop.designNumber();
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
      loop.continueFrom(other.loop);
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
    loop.reserve();
    WarmUp.run(loop.design().copy(), this::redesign);
  }
}
