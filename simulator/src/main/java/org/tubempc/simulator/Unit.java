package org.tubempc.simulator;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.audit.ErrorState;
import org.tubempc.simulator.internal.audit.LimitAudit;
import org.tubempc.simulator.internal.audit.StageCost;
import org.tubempc.simulator.internal.audit.TubeAudit;

/** One plant in a run, with its sensor, its controller and the checks on both. */
final class Unit implements Step {
  /** The sets that the disturbance and the noise are really drawn from. */
  ConvexSet disturbanceSet;

  @Nullable ConvexSet noiseSet;

  private final String name;
  private final TubeDesign first;
  private final Draws draws;
  private final ErrorState error;
  private final TubeAudit tube;
  private final LimitAudit limits = new LimitAudit();
  private final StageCost cost;
  private final double[] state;
  private final double[] next;
  private final double[] input;
  private final double[] previousInput;
  private final double[] nominal;
  private final double[] disturbance;
  private final double[] harmful;
  private final double[] noise;
  private final double[] harmfulNoise;
  private final double[] targetState;
  private final double[] targetInput;
  private @Nullable Controller controller;
  private TubeDesign design;
  private ControlStatus status = ControlStatus.OPTIMAL;
  private int run;
  private int index;
  private boolean violated;

  Unit(String name, TubeDesign first, Draws draws) {
    this.name = name;
    this.first = first;
    this.draws = draws;
    design = first;
    disturbanceSet = first.disturbance();
    error = new ErrorState(first);
    tube = new TubeAudit(error);
    cost = new StageCost(first);
    int n = first.system().stateCount();
    int m = first.system().inputCount();
    state = new double[n];
    next = new double[n];
    nominal = new double[n];
    disturbance = new double[n];
    harmful = new double[n];
    targetState = new double[n];
    input = new double[m];
    previousInput = new double[m];
    targetInput = new double[m];
    noise = new double[error.outputCount()];
    harmfulNoise = new double[noise.length];
  }

  void attach(Controller newController) {
    controller = newController;
  }

  private Controller controller() {
    return Objects.requireNonNull(controller);
  }

  void start(double[] initialState, double[] initialInput) {
    disturbanceSet = first.disturbance();
    noiseSet = first.noise().orElse(null);
    Arrays.fill(state, 0);
    Arrays.fill(harmful, 0);
    Arrays.fill(harmfulNoise, 0);
    first.initialError().ifPresent(set -> draws.sample(set, harmful, state));
    Vectors.addScaled(1, initialState, state);
    Vectors.copy(initialInput, previousInput);
    error.start(initialState);
  }

  /** Measures, and asks the controller for the input. */
  void control(int runNumber, int step, Tally tally) {
    run = runNumber;
    index = step;
    if (noiseSet != null) {
      draws.sample(noiseSet, harmfulNoise, noise);
    }
    double[] measurement = error.measure(state, noise);
    Controller active = controller();
    long start = System.nanoTime();
    status = active.step().apply(measurement, input);
    tally.stepNanos.recordValue(Math.max(0, System.nanoTime() - start));
    if (step == 0 && status == ControlStatus.RECOVERING) {
      throw new NoSolutionException(
          (name.isEmpty() ? "" : name + ": ") + active.recoveryReason().get().orElseThrow());
    }
    design = active.design().get();
    tube.load(design, !name.isEmpty());
    limits.load(design.limits());
    error.predictEstimate(input);
    if (hasPlan()) {
      active.plannedState().at(0, nominal);
      active.plannedState().at(1, error.nextNominal);
      active.plannedInput().at(0, error.nominalInput);
    } else {
      Vectors.copy(estimate(), nominal);
    }
  }

  private boolean hasPlan() {
    return status != ControlStatus.RECOVERING;
  }

  /** Draws w, given where the state would go without it. */
  void drawDisturbance(double[] undisturbed) {
    if (draws.adversarial && hasPlan()) {
      tube.findHarm(error.stacked(undisturbed, input), disturbanceSet, draws.random, harmful);
    } else if (draws.adversarial) {
      limits.findHarm(undisturbed, harmful);
    }
    draws.sample(disturbanceSet, harmful, disturbance);
  }

  /** Counts the step from the true plant, and returns its cost. */
  double audit(Tally tally) {
    Controller active = controller();
    violated = limits.isBroken(state, input, previousInput, next);
    tally.violations += violated ? 1 : 0;
    if (hasPlan()) {
      double[] stacked = error.stacked(next, input);
      tally.tubeExits += tube.isOutside(stacked, state) ? 1 : 0;
      if (draws.adversarial && noiseSet != null) {
        tube.findHarmfulNoise(stacked, noiseSet, draws.random, harmfulNoise);
      }
    }
    tally.unguaranteed += guaranteed() ? 0 : 1;
    tally.exceeded += active.exceeded().getAsBoolean() ? 1 : 0;
    tally.fallbacks += status == ControlStatus.FALLBACK ? 1 : 0;
    tally.recovering += hasPlan() ? 0 : 1;
    active.targetState().accept(targetState);
    active.targetInput().accept(targetInput);
    return cost.of(state, targetState, input, targetInput);
  }

  void finishStep() {
    Vectors.copy(next, state);
    Vectors.copy(input, previousInput);
    error.finishStep();
  }

  @Override
  public int run() {
    return run;
  }

  @Override
  public int index() {
    return index;
  }

  @Override
  public String subsystem() {
    return name;
  }

  @Override
  public double[] state() {
    return state;
  }

  @Override
  public double[] estimate() {
    return noiseSet == null ? state : error.estimate;
  }

  @Override
  public double[] input() {
    return input;
  }

  @Override
  public double[] nominalState() {
    return nominal;
  }

  @Override
  public void plannedState(int stage, double[] out) {
    controller().plannedState().at(stage, out);
  }

  @Override
  public double[] targetState() {
    return targetState;
  }

  @Override
  public double[] disturbance() {
    return disturbance;
  }

  @Override
  public double[] nextState() {
    return next;
  }

  @Override
  public ControlStatus status() {
    return status;
  }

  @Override
  public boolean guaranteed() {
    return controller().guaranteed().getAsBoolean();
  }

  @Override
  public boolean violated() {
    return violated;
  }

  @Override
  public TubeDesign design() {
    return design;
  }
}
