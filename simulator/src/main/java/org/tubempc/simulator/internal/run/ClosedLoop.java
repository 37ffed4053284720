package org.tubempc.simulator.internal.run;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.audit.ErrorState;
import org.tubempc.simulator.internal.audit.LimitAudit;
import org.tubempc.simulator.internal.audit.Magnitudes;
import org.tubempc.simulator.internal.audit.StageCost;
import org.tubempc.simulator.internal.audit.TubeAudit;
import org.tubempc.simulator.internal.sampling.RandomPoints;

/**
 * One plant in a run, with its sensor, its controller and the checks on both. It owns the arrays
 * that it returns, and overwrites them at the next step. Listeners only read them.
 */
public final class ClosedLoop {
  private final String name;
  private final TubeDesign first;
  private final RandomPoints points;
  private final ErrorState error;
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
  private final double[] disturbance;
  private final double[] harmful;
  private final double[] noise;
  private final double[] harmfulNoise;
  private final double[] targetState;
  private final double[] targetInput;

  /** The sets that the disturbance and the noise are really drawn from. */
  private ConvexSet disturbanceSet;

  private @Nullable ConvexSet noiseSet;
  private @Nullable LoopController controller;
  private TubeDesign design;
  private ControlStatus status = ControlStatus.OPTIMAL;
  private int run;
  private int index;
  private boolean violated;

  ClosedLoop(String name, TubeDesign first, RandomPoints points, boolean startsAnywhere) {
    this.startsAnywhere = startsAnywhere;
    this.name = name;
    this.first = first;
    this.points = points;
    design = first;
    disturbanceSet = first.disturbance();
    error = new ErrorState(first);
    magnitudes = new Magnitudes(first.system());
    tube = new TubeAudit(error, magnitudes);
    limits = new LimitAudit(magnitudes);
    cost = new StageCost(first);
    int n = first.system().stateCount();
    int m = first.system().inputCount();
    state = new double[n];
    next = new double[n];
    nominal = new double[n];
    nextNominal = new double[n];
    disturbance = new double[n];
    harmful = new double[n];
    targetState = new double[n];
    input = new double[m];
    nominalInput = new double[m];
    previousInput = new double[m];
    targetInput = new double[m];
    noise = new double[error.outputCount()];
    harmfulNoise = new double[noise.length];
  }

  void attach(LoopController newController) {
    controller = newController;
  }

  private LoopController controller() {
    return Objects.requireNonNull(controller);
  }

  void start(double[] initialState, double[] initialInput) {
    disturbanceSet = first.disturbance();
    noiseSet = first.noise().orElse(null);
    Arrays.fill(state, 0);
    Arrays.fill(harmful, 0);
    Arrays.fill(harmfulNoise, 0);
    first.initialError().ifPresent(set -> points.sample(set, harmful, state));
    Vectors.addScaled(1, initialState, state);
    Vectors.copy(initialInput, previousInput);
    error.start(initialState);
    magnitudes.start();
  }

  void drawDisturbanceFrom(ConvexSet set) {
    disturbanceSet = set;
  }

  void drawNoiseFrom(ConvexSet set) {
    noiseSet = set;
  }

  /** Measures, and asks the controller for the input. */
  void control(int runNumber, int step, RunTotals totals) {
    run = runNumber;
    index = step;
    if (noiseSet != null) {
      points.sample(noiseSet, harmfulNoise, noise);
    }
    double[] measurement = error.measure(state, noise);
    LoopController active = controller();
    long start = System.nanoTime();
    status = active.step().apply(measurement, input);
    totals.addStepSince(start);
    TubeDesign before = design;
    design = active.design().get();
    // A design that waits may already run its own observer, which shows as a lost guarantee.
    if ((design != before && error.load(design)) || (noiseSet != null && !guaranteed())) {
      active.estimate().accept(error.estimate());
      error.measure(state, noise);
    }
    if (step == 0 && status == ControlStatus.RECOVERING && !startsAnywhere) {
      throw new NoSolutionException((name.isEmpty() ? "" : name + ": ") + whyNoPlan());
    }
    magnitudes.record(state, input);
    tube.load(design);
    limits.load(design.limits());
    error.predictEstimate(input);
    if (hasPlan()) {
      active.plannedState().at(0, nominal);
      active.plannedState().at(1, nextNominal);
      active.plannedInput().at(0, nominalInput);
      error.follow(nextNominal, nominalInput);
    } else {
      Vectors.copy(estimate(), nominal);
    }
  }

  /** A refusal has the time to try every horizon, which a live controller's reason has not. */
  private String whyNoPlan() {
    TubeMpc probe = design.newController();
    probe.setAppliedInput(previousInput);
    return probe
        .findObstacle(estimate(), Integer.MAX_VALUE)
        .or(controller().recoveryReason())
        .orElseThrow();
  }

  private boolean hasPlan() {
    return status != ControlStatus.RECOVERING;
  }

  /** Draws w, given where the state would go without it, and lets the true plant move. */
  void move(double[] undisturbed, Dynamics dynamics) {
    if (points.isAdversarial() && hasPlan()) {
      tube.findHarm(error.stacked(undisturbed, input), disturbanceSet, points.generator(), harmful);
    } else if (points.isAdversarial()) {
      limits.findHarm(undisturbed, harmful);
    }
    points.sample(disturbanceSet, harmful, disturbance);
    dynamics.step(state, input, disturbance, next);
  }

  /** Counts the step from the true plant, and returns its cost. */
  double audit(RunTotals totals) {
    LoopController active = controller();
    violated = limits.isBroken(state, input, previousInput, next);
    totals.countIf(Count.VIOLATIONS, violated);
    if (hasPlan()) {
      double[] stacked = error.stacked(next, input);
      totals.countIf(Count.TUBE_EXITS, tube.isOutside(stacked));
      if (points.isAdversarial() && noiseSet != null) {
        tube.findHarmfulNoise(stacked, noiseSet, points.generator(), harmfulNoise);
      }
    }
    totals.countIf(Count.UNGUARANTEED_STEPS, !guaranteed());
    totals.countIf(Count.EXCEEDED_STEPS, active.exceeded().getAsBoolean());
    totals.countIf(Count.FALLBACK_STEPS, status == ControlStatus.FALLBACK);
    totals.countIf(Count.RECOVERING_STEPS, !hasPlan());
    active.targetState().accept(targetState);
    active.targetInput().accept(targetInput);
    return cost.of(state, targetState, input, targetInput);
  }

  void finishStep() {
    Vectors.copy(next, state);
    Vectors.copy(input, previousInput);
    error.finishStep();
  }

  /** Returns the run, counted from 0. */
  public int run() {
    return run;
  }

  /** Returns the step within the run, counted from 0. */
  public int index() {
    return index;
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
    return noiseSet == null ? state : error.estimate();
  }

  /** Returns u. */
  public double[] input() {
    return input;
  }

  /** Returns z_0. */
  public double[] nominalState() {
    return nominal;
  }

  /** Writes the nominal state at a stage of the plan. */
  public void plannedState(int stage, double[] out) {
    controller().plannedState().at(stage, out);
  }

  /** Returns the steady state that the controller aims at. */
  public double[] targetState() {
    return targetState;
  }

  /** Returns the drawn w. */
  public double[] disturbance() {
    return disturbance;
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
    return controller().guaranteed().getAsBoolean();
  }

  /** Returns whether the input or the next state broke a limit. */
  public boolean violated() {
    return violated;
  }

  /** Returns the design in force. */
  public TubeDesign design() {
    return design;
  }
}
