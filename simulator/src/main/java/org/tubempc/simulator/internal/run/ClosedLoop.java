package org.tubempc.simulator.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.Controller;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Margin;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.audit.Adversary;
import org.tubempc.simulator.internal.audit.Breach;
import org.tubempc.simulator.internal.audit.InputLine;
import org.tubempc.simulator.internal.audit.LimitAudit;
import org.tubempc.simulator.internal.audit.Magnitudes;
import org.tubempc.simulator.internal.audit.Outlook;
import org.tubempc.simulator.internal.audit.Sensor;
import org.tubempc.simulator.internal.audit.StageCost;
import org.tubempc.simulator.internal.audit.TargetLimits;
import org.tubempc.simulator.internal.audit.TrackedOutput;
import org.tubempc.simulator.internal.audit.TubeAudit;
import org.tubempc.simulator.internal.event.ScheduleTables;
import org.tubempc.simulator.internal.event.Signals;
import org.tubempc.simulator.internal.sampling.RandomPoints;

/**
 * One plant in a run, with its sensor, its controller and the checks on both. It owns the arrays
 * that it returns, and overwrites them at the next step. Listeners only read them.
 */
public final class ClosedLoop implements Signals {
  private final String name;
  private final TubeDesign first;
  private final RandomPoints points;
  private final Sensor sensor;
  private final Outlook outlook;
  private final Disturbances disturbances;
  private final TrueModel model;
  private final InputLine line;
  private final Adversary adversary;
  private final TrackedOutput tracked;
  private final TubeAudit tube;
  private final Magnitudes magnitudes;
  private final LimitAudit limits;
  private final boolean startsAnywhere;
  private final StageCost cost;
  private final double[] state;
  private final double[] next;
  private final double[] input;
  private final double[] previousInput;
  private final double[] nominal;
  private final double[] nextNominal;
  private final double[] nominalInput;
  private final double[] harmful;
  private final double[] noise;
  private final double[] harmfulNoise;
  private final double[] targetState;
  private final double[] targetInput;
  private final double[] reference;

  /** The wanted input of a safety filter, which is NaN while the MPC is in control. */
  private final double[] wanted;

  private @Nullable Policy pilot;

  /** The set that the noise is really drawn from. */
  private @Nullable ConvexSet noiseSet;

  private @Nullable Controller controller;
  private @Nullable TargetLimits targetLimits;
  private TubeDesign design;
  private ControlStatus status = ControlStatus.OPTIMAL;
  private int run;
  private int index;
  private boolean hasNewLimits;
  private boolean violated;
  private boolean softBroken;
  private boolean leftTube;
  private boolean outOfReach;
  private boolean lastStep;

  /** Whether the controller had been told of a set of models during the step before. */
  private boolean modelsWereAnnounced;

  ClosedLoop(String name, TubeDesign first, RandomPoints points, boolean startsAnywhere) {
    this.startsAnywhere = startsAnywhere;
    this.name = name;
    this.first = first;
    this.points = points;
    design = first;
    disturbances = new Disturbances(first, points);
    model = new TrueModel(first.system(), points, disturbances);
    outlook = new Outlook(first.system());
    sensor = new Sensor(first);
    line = new InputLine(first.system(), outlook);
    tracked = new TrackedOutput(first);
    reference = new double[tracked.count()];
    magnitudes = new Magnitudes(first.system());
    tube = TubeAudit.of(first, sensor, line, magnitudes);
    adversary = Adversary.of(first, tube, outlook, points.generator());
    limits = new LimitAudit(magnitudes, outlook);
    cost = new StageCost(first);
    int n = first.system().stateCount();
    int m = first.system().inputCount();
    state = new double[n];
    next = new double[n];
    nominal = new double[n];
    nextNominal = new double[n];
    harmful = new double[n];
    targetState = new double[n];
    input = new double[m];
    nominalInput = new double[m];
    previousInput = new double[m];
    targetInput = new double[m];
    wanted = new double[m];
    noise = new double[sensor.outputCount()];
    harmfulNoise = new double[noise.length];
  }

  void attach(Controller newController) {
    controller = newController;
  }

  void steerBy(@Nullable Policy policy) {
    pilot = policy;
  }

  private Controller controller() {
    return Objects.requireNonNull(controller);
  }

  void start(double[] initialState, double[] initialInput) {
    disturbances.start();
    model.start(first.system());
    outlook.start();
    cost.start();
    noiseSet = first.noise().orElse(null);
    Arrays.fill(state, 0);
    Arrays.fill(harmful, 0);
    Arrays.fill(harmfulNoise, 0);
    Arrays.fill(wanted, Double.NaN);
    first.initialError().ifPresent(set -> points.sample(set, harmful, state));
    Vectors.addScaled(1, initialState, state);
    Vectors.copy(initialInput, previousInput);
    Vectors.copy(initialState, sensor.estimate());
    line.start(initialInput);
    adversary.start();
    controller().setAppliedInput(initialInput);
    if (noiseSet != null) {
      controller().setEstimate(initialState);
    }
    magnitudes.start();
    limits.load(first.limits());
    violated = false;
    softBroken = false;
    hasNewLimits = false;
  }

  /** Accepted limits count at once, even while the design for them waits to take over. */
  void judgeBy(Limits accepted) {
    limits.load(accepted);
    hasNewLimits = true;
  }

  void weighBy(double[][] q, double[][] r) {
    cost.weighBy(q, r);
  }

  Disturbances disturbances() {
    return disturbances;
  }

  TrueModel model() {
    return model;
  }

  void drawNoiseFrom(ConvexSet set) {
    noiseSet = set;
  }

  @Override
  public void setReference(double[] output) {
    controller().setReference(output);
  }

  @Override
  public void setWanted(double @Nullable [] pilotInput) {
    controller().setWanted(pilotInput);
    if (pilotInput == null) {
      Arrays.fill(wanted, Double.NaN);
    } else {
      Vectors.copy(pilotInput, wanted);
    }
  }

  @Override
  public void setPreview(double[][] references) {
    controller().setPreview(references);
  }

  @Override
  public void setMeasured(double[] measured) {
    controller().setMeasuredDisturbance(measured);
    outlook.setMeasured(measured);
  }

  @Override
  public void setForecast(double[][] rows) {
    controller().setForecast(rows);
    outlook.setForecast(rows);
  }

  @Override
  public void setPrices(double[][] rows) {
    controller().setPrices(rows);
    outlook.setPrices(rows);
  }

  @Override
  public void setSchedule(ScheduleTables schedule) {
    controller().setSchedule(schedule.toSchedule());
    outlook.setSchedule(schedule);
    hasNewLimits = true;
  }

  @Override
  public void drawForecastErrorFrom(ConvexSet set) {
    disturbances.drawErrorFrom(set);
  }

  @Override
  public void fixModel(LinearSystem fixed) {
    model.fix(fixed);
  }

  /** Measures, and asks the controller for the input. */
  void control(int runNumber, int step, RunTotals totals) {
    run = runNumber;
    index = step;
    if (noiseSet != null) {
      points.sample(noiseSet, harmfulNoise, noise);
    }
    double[] measurement = sensor.measure(state, noise);
    Controller active = controller();
    if (pilot != null) {
      setWanted(pilot.wanted(step, estimate(), measurement));
    }
    if (step == 0 && first.hasIterationLimit()) {
      active.prepare(estimate());
      totals.add(Count.PREPARED_STEPS, 1);
    }
    long start = System.nanoTime();
    status = active.step(measurement, input);
    totals.addStepSince(start);
    TubeDesign before = design;
    design = active.design();
    // A design that waits may already run its own observer, which shows as a lost guarantee.
    if ((design != before && sensor.load(design)) || (noiseSet != null && !guaranteed())) {
      active.estimate(sensor.estimate());
      sensor.measure(state, noise);
    }
    if (step == 0 && !startsAnywhere && !guaranteed()) {
      refuseStartWithoutPlan();
    }
    line.send(input);
    magnitudes.record(state, input);
    tube.load(design);
    sensor.predictEstimate(line);
    if (hasPlan()) {
      active.plannedState(0, nominal);
      active.plannedState(1, nextNominal);
      active.plannedInput(0, nominalInput);
      tube.follow(active, nextNominal, nominalInput);
    } else {
      Vectors.copy(estimate(), nominal);
    }
  }

  /** A refusal has the time to try every horizon, which a live controller's reason has not. */
  private void refuseStartWithoutPlan() {
    if (hasPlan() && design.system().inputDelay() == 0) {
      return;
    }
    TubeMpc probe = design.newController();
    probe.setAppliedInput(previousInput);
    outlook.repeatTo(probe);
    Optional<String> obstacle =
        probe
            .findObstacle(estimate(), Integer.MAX_VALUE)
            .or(first.hasIterationLimit() ? Optional::empty : controller()::recoveryReason);
    if (obstacle.isPresent()) {
      throw new NoSolutionException((name.isEmpty() ? "" : name + ": ") + obstacle.get());
    }
  }

  private boolean hasPlan() {
    return status != ControlStatus.RECOVERING;
  }

  /** Writes where the state would go without what {@link #move} draws. */
  void predict(double[] undisturbed) {
    model.predict(state, line.acting(), expected(), undisturbed);
  }

  /** Draws a mixture of any models, w and the forecast's error, and adds them to that. */
  void move(double[] undisturbed) {
    if (points.isAdversarial() && hasPlan()) {
      adversary.findHarm(design, undisturbed, input, model.reach(), harmful);
    } else if (points.isAdversarial()) {
      limits.findHarm(undisturbed, harmful);
    }
    Vectors.copy(undisturbed, next);
    model.draw(harmful, next);
    disturbances.draw(expected(), harmful, next);
  }

  /** Counts the step from the true plant, and returns its cost. */
  double audit(RunTotals totals, boolean endsRun) {
    lastStep = endsRun;
    limits.breaches().clear();
    Controller active = controller();
    // A state is judged by the step that leads to it, and again if new limits find it outside.
    boolean foundOutside = hasNewLimits && !violated && limits.isStateBroken(state, 0);
    boolean foundBeyondSoft = hasNewLimits && !softBroken && limits.isSoftBroken(state, 0);
    hasNewLimits = false;
    violated = limits.isInputBroken(input, previousInput);
    violated |= limits.isStateBroken(state, line.acting(), next);
    // A measurement is judged once its noise is drawn. No input has a part in the first.
    violated |= index > 0 && limits.isOutputBroken(sensor);
    softBroken = limits.isSoftBroken(next, 1);
    leftTube = hasPlan() && tube.isLeft(state, input, next);
    totals.countIf(Count.SOFT_VIOLATIONS, softBroken);
    totals.countIf(Count.VIOLATIONS, violated);
    totals.countIf(Count.SOFT_VIOLATIONS, foundBeyondSoft);
    totals.countIf(Count.VIOLATIONS, foundOutside);
    violated |= foundOutside;
    softBroken |= foundBeyondSoft;
    totals.countIf(Count.TUBE_EXITS, leftTube);
    noteFailures(totals);
    if (hasPlan() && points.isAdversarial() && noiseSet != null) {
      adversary.findHarmfulNoise(design, next, input, noiseSet, harmfulNoise);
    }
    countWithReason(Count.UNGUARANTEED_STEPS, !guaranteed(), totals);
    countWithReason(Count.EXCEEDED_STEPS, exceeded(), totals);
    countWithReason(Count.FALLBACK_STEPS, status == ControlStatus.FALLBACK, totals);
    totals.countIf(Count.RECOVERING_STEPS, !hasPlan());
    totals.countIf(Count.PILOTED_STEPS, isPiloted());
    totals.countIf(Count.FILTERED_STEPS, filtered());
    active.targetState(targetState);
    active.targetInput(targetInput);
    if (reference.length > 0) {
      active.reference(reference);
      outOfReach = !isPiloted() && tracked.misses(targetState, targetInput, reference);
    }
    if (outOfReach) {
      totals.addShortfall(this);
    }
    auditTarget(totals);
    return cost.of(state, targetState, input, targetInput, previousInput);
  }

  private void noteFailures(RunTotals totals) {
    if (violated && !totals.hasFirst(Count.VIOLATIONS)) {
      totals.noteFirst(Count.VIOLATIONS, Incidents.ofViolation(this, first));
    }
    if (leftTube && !totals.hasFirst(Count.TUBE_EXITS)) {
      totals.noteFirst(Count.TUBE_EXITS, Incidents.ofTubeExit(this));
    }
  }

  private void countWithReason(Count kind, boolean happened, RunTotals totals) {
    totals.countIf(kind, happened);
    if (happened && !totals.hasFirst(kind)) {
      String words =
          kind == Count.EXCEEDED_STEPS
              ? Incidents.describeAlarm(this, modelsWereAnnounced)
              : reason().orElseThrow();
      totals.noteFirst(kind, incident(() -> words));
    }
  }

  /** The target belongs to the design last accepted, which a guaranteed step is under. */
  private void auditTarget(RunTotals totals) {
    boolean unexplained = outOfReach && !totals.hasFirst(Count.UNREACHABLE_STEPS);
    if (!guaranteed() || isPiloted() || !(unexplained || design.limits().soft().isPresent())) {
      return;
    }
    if (targetLimits == null || targetLimits.design() != design) {
      targetLimits = new TargetLimits(design, controller().modelError(), outlook);
    }
    targetLimits.locate(controller(), targetState, targetInput);
    if (unexplained) {
      totals.noteFirst(Count.UNREACHABLE_STEPS, incident(targetLimits.hardCause()));
    }
    if (targetLimits.isBeyondSoftLimit()) {
      totals.add(Count.SOFT_LIMITED_STEPS, 1);
      if (!totals.hasFirst(Count.SOFT_LIMITED_STEPS)) {
        totals.noteFirst(Count.SOFT_LIMITED_STEPS, incident(targetLimits.softCause()));
      }
    }
  }

  private Incident incident(Supplier<String> reason) {
    return new Incident(run, index, name, reason);
  }

  void finishStep() {
    Vectors.copy(next, state);
    Vectors.copy(input, previousInput);
    sensor.finishStep();
    outlook.finishStep();
    modelsWereAnnounced = model.isAnnouncedAsSet();
  }

  /** Returns the run, counted from 0. */
  public int run() {
    return run;
  }

  /** Returns the step within the run, counted from 0. */
  public int index() {
    return index;
  }

  /** Returns whether the run ends with this step. */
  public boolean isLastStep() {
    return lastStep;
  }

  /** Returns the name of the subsystem, or an empty string outside a network. */
  public String subsystem() {
    return name;
  }

  /** Returns the true x at the start of the step. */
  public double[] state() {
    return state;
  }

  /** Returns what the controller planned from: its estimate, or x. */
  public double[] estimate() {
    return noiseSet == null ? state : sensor.estimate();
  }

  /** Returns y, which has no entries if the state is measured. */
  public double[] measurement() {
    return sensor.measurement();
  }

  /** Returns the controller's bound on the next state less its estimate, under output feedback. */
  public Box estimationError() {
    return controller().estimationError();
  }

  /** Returns u as the controller returned it. */
  public double[] input() {
    return input;
  }

  /** Returns whether the step had a wanted input, so that the controller pursued no target. */
  public boolean isPiloted() {
    return !Double.isNaN(wanted[0]);
  }

  /** Returns that input, or else NaNs. */
  public double[] wanted() {
    return wanted;
  }

  /** Returns whether the controller returned another. */
  public boolean filtered() {
    return controller().filtered();
  }

  /** Returns the u that acts in this step. */
  public double[] actingInput() {
    return line.acting();
  }

  /** Returns the true d, which may have no entries. */
  public double[] measured() {
    return disturbances.d();
  }

  /** Returns the d that the controller was told of: its forecast, or else d itself. */
  public double[] expected() {
    return outlook.expected(0);
  }

  /** Returns all that has been announced, as it stands in this step. */
  public Outlook outlook() {
    return outlook;
  }

  /** Returns the price of the input that was returned. */
  double bill() {
    return Vectors.dot(outlook.prices(), input);
  }

  /** Returns the reference of this step, which has no entries without tracking. */
  public double[] reference() {
    return reference;
  }

  /** Returns a new array with the tracked output. */
  public double[] output() {
    double[] output = new double[reference.length];
    tracked.of(state, line.acting(), output);
    return output;
  }

  /** Returns a new array with the reachable output nearest to the reference. */
  public double[] targetOutput() {
    double[] output = new double[reference.length];
    tracked.of(targetState, targetInput, output);
    return output;
  }

  /** Returns z_0. */
  public double[] nominalState() {
    return nominal;
  }

  /** Returns v_0, or an earlier one in a step without a plan. */
  public double[] nominalInput() {
    return nominalInput;
  }

  /** Writes the nominal state at a stage of the plan. */
  public void plannedState(int stage, double[] out) {
    controller().plannedState(stage, out);
  }

  /** Returns the tube at a stage of the plan. */
  public ConvexSet stateError(int stage) {
    return controller().stateError(stage);
  }

  /** Returns what the plan allows for the models' error in one step. */
  public ConvexSet modelError() {
    return controller().modelError();
  }

  /** Returns what the plan's tube takes of each limit in the long run. */
  public List<Margin> planMargins() {
    return controller().planMargins();
  }

  /** Returns the steady state that the controller aims at. */
  public double[] targetState() {
    return targetState;
  }

  /** Returns the drawn w. */
  public double[] disturbance() {
    return disturbances.w();
  }

  /** Returns the true x at the end of the step. */
  public double[] nextState() {
    return next;
  }

  /** Returns the status that the controller gave. */
  public ControlStatus status() {
    return status;
  }

  /** Returns whether the controller said that its guarantee held. */
  public boolean guaranteed() {
    return controller().guaranteed();
  }

  /** Returns why the step was not guaranteed or not optimal, if so. */
  public Optional<String> reason() {
    return controller().reason();
  }

  /** Writes the w that the controller saw lead to this step's state, and returns whether it did. */
  public boolean lastDisturbance(double[] out) {
    return controller().lastDisturbance(out);
  }

  /** Returns the least multiple of W that holds that w, if there is one. */
  public OptionalDouble disturbanceScale() {
    return controller().disturbanceScale();
  }

  /** Returns whether the input or the next state broke a limit. */
  public boolean violated() {
    return violated;
  }

  /** Returns those limits, one of each kind. */
  public List<Breach> breaches() {
    return limits.breaches();
  }

  /** Returns whether the next state broke a soft limit. */
  public boolean brokeSoftLimit() {
    return softBroken;
  }

  /** Returns whether the next state lay outside the tube. */
  public boolean leftTube() {
    return leftTube;
  }

  /** Returns whether the controller noticed that W had been exceeded. */
  public boolean exceeded() {
    return controller().disturbanceExceeded();
  }

  /** Returns whether the target is not the reference, as the limits do not admit that. */
  public boolean isOutOfReach() {
    return outOfReach;
  }

  /** Returns the limits last accepted, which the design in force may not have yet. */
  public Limits limits() {
    return limits.limits();
  }

  /** Returns the design in force. */
  public TubeDesign design() {
    return design;
  }
}
