package org.tubempc.mpc;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.online.Designs;
import org.tubempc.mpc.internal.online.OutputSensing;
import org.tubempc.mpc.internal.online.Revision;
import org.tubempc.mpc.internal.online.Sensing;
import org.tubempc.mpc.internal.online.StateSensing;
import org.tubempc.mpc.internal.online.Updater;
import org.tubempc.mpc.internal.planning.Plan;
import org.tubempc.mpc.internal.planning.Planner;
import org.tubempc.mpc.internal.tightening.TubeShape;

/** One control step, and what it remembers for the next. Only the control thread uses it. */
final class ControlLaw {
  final Designs designs;
  final Sensing sensing;
  final Plan plan;

  /** The planned state as measured, and the input that is being applied. */
  final double[] state;

  final double[] applied;

  /** The reference, and the steady coordinates that come nearest to it. */
  final double[] reference;

  final double[] target;

  boolean hasPlan;
  boolean hasStepped;
  boolean exceeded;
  int iterations;

  private final Model model;
  private final Settings settings;
  private final double[] error;

  /** The design whose bounds its planner holds, if they are still current. */
  private @Nullable Revision loaded;

  ControlLaw(TubeShape shape, Settings settings, Updater updater) {
    this.settings = settings;
    model = shape.model;
    designs = new Designs(updater);
    Observer observer = shape.error.observer;
    sensing =
        observer == null
            ? new StateSensing(model.system, updater, settings.adaptiveMargin())
            : new OutputSensing(shape, observer);
    plan = new Plan(shape);
    state = new double[model.planned];
    applied = new double[model.inputs];
    error = new double[model.planned];
    reference = new double[shape.steady.outputMap.length];
    target = new double[shape.steady.count];
    aimAt(reference);
  }

  ControlStatus step(double[] measurement, double[] input) {
    sensing.advance(measurement, applied, designs, state);
    appendPreviousInput(state);
    receiveUpdate();
    exceeded = sensing.sawExcess(measurement, designs);

    ControlStatus status = replan();
    hasPlan = status != ControlStatus.RECOVERING;
    Revision design = designs.active();
    if (hasPlan) {
      // u = v_0 + K (x - z_0)
      plan.input(0, input);
      plan.error(state, 0, error);
      Matrices.multiplyAdd(model.tubeGain, error, input);
    } else {
      design.planner.recovery.findInput(design.tube, state, target, input);
      iterations += design.planner.recovery.iterations();
    }
    design.tube.limits.table.clamp(input);
    for (int j = 0; j < applied.length; j++) {
      applied[j] = input[j];
    }
    hasStepped = true;
    return status;
  }

  private ControlStatus replan() {
    iterations = 0;
    int budget = settings.iterationBudget();
    if (designs.isPending()) {
      // A waiting design gets half the budget, unless there is no plan to fall back on anyway.
      boolean switched =
          canShift()
              ? solve(designs.newest(), null, budget - budget / 2)
              : solveToTheEnd(designs.newest());
      if (switched) {
        designs.switchOver();
        return ControlStatus.OPTIMAL;
      }
    }
    boolean propagate = settings.anchor() == Anchor.PROPAGATED;
    if (hasPlan && (!propagate || canShift())) {
      if (solve(designs.active(), propagate ? error : null, Math.max(0, budget - iterations))) {
        return ControlStatus.OPTIMAL;
      }
      if (canShift()) {
        plan.shift();
        return ControlStatus.FALLBACK;
      }
    }
    return solveToTheEnd(designs.active()) ? ControlStatus.OPTIMAL : ControlStatus.RECOVERING;
  }

  /** Returns whether the state is in the tube around the last plan's z_1, and sets that error. */
  private boolean canShift() {
    if (!hasPlan) {
      return false;
    }
    plan.error(state, 1, error);
    return planner(designs.active()).tubeHolds(error, state);
  }

  private boolean solve(Revision design, double @Nullable [] fixedError, int budget) {
    boolean solved = planner(design).solve(state, target, fixedError, budget, plan);
    iterations += design.planner.iterations();
    return solved;
  }

  private boolean solveToTheEnd(Revision design) {
    boolean solved = planner(design).solveToTheEnd(state, target, plan);
    iterations += design.planner.iterations();
    return solved;
  }

  private Planner planner(Revision design) {
    double[] estimationBound = sensing.estimationBound();
    if (loaded != design || estimationBound != null) {
      design.planner.setDesign(design.tube, design.terminal, estimationBound);
      loaded = design;
    }
    return design.planner;
  }

  private void appendPreviousInput(double[] planned) {
    for (int i = model.states; i < model.planned; i++) {
      planned[i] = applied[i - model.states];
    }
  }

  private void receiveUpdate() {
    if (designs.receive()) {
      loaded = null;
      aimAt(reference);
    }
  }

  /**
   * Aims at a steady state that the newest design admits, which leads the state towards a switch.
   */
  boolean aimAt(double[] newReference) {
    Revision newest = designs.newest();
    boolean found =
        target.length > 0 && newest.planner.target.find(newest.tube, newReference, target);
    if (found) {
      Vectors.copy(newReference, reference);
    }
    return found;
  }

  Optional<String> obstacle(double[] from) {
    double[] planned = Arrays.copyOf(from, model.planned);
    appendPreviousInput(planned);
    return planner(designs.active()).obstacle(planned, target);
  }

  String recoveryReason() {
    return planner(designs.active()).obstacle(state, target).orElse("the solver found no plan");
  }

  /** Forgets the past. With no plan to keep, a waiting design takes over at once. */
  void reset() {
    receiveUpdate();
    if (designs.isPending()) {
      designs.switchOver();
    }
    designs.active().planner.forget();
    sensing.reset();
    forgetPlan();
    Arrays.fill(applied, 0);
  }

  void forgetPlan() {
    hasPlan = false;
    hasStepped = false;
    exceeded = false;
    iterations = 0;
  }
}
