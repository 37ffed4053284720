package org.tubempc.simulator.internal.run;

import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.event.Change;
import org.tubempc.simulator.internal.event.PlantChange;
import org.tubempc.simulator.internal.event.Signals;
import org.tubempc.simulator.internal.event.TruePlant;
import org.tubempc.simulator.internal.sampling.RandomPoints;

/** One plant under one controller. */
final class SimulatedPlant implements SimulatedSystem, TruePlant {
  private final TubeDesign design;
  private final TubeMpc controller;

  private final ClosedLoop loop;
  private final double[] initialState;
  private final double[] initialInput;
  private final double[] undisturbed;

  /** A plant of the user's, and the disturbance that it is given. */
  private final @Nullable Dynamics own;

  private final double[] totalDisturbance;

  private Limits limits;

  SimulatedPlant(Scenario scenario, TubeDesign design, RandomPoints points) {
    this.design = design;
    LinearSystem system = design.system();
    limits = design.limits();
    controller = design.newController();
    own = scenario.newDynamics();
    totalDisturbance = new double[system.stateCount()];
    initialState = scenario.initialStateOf("", system);
    initialInput = scenario.initialInputOf("", system);
    undisturbed = new double[system.stateCount()];
    loop = new ClosedLoop("", design, points, scenario.startsAnywhere());
    loop.attach(controller);
    loop.steerBy(scenario.newPilot());
    if (own != null) {
      loop.model().replace();
    }
  }

  @Override
  public ClosedLoop[] start() {
    controller.reset(design);

    limits = design.limits();
    loop.start(initialState, initialInput);
    return new ClosedLoop[] {loop};
  }

  @Override
  public String apply(Change change) {
    if (change instanceof PlantChange plantChange) {
      return plantChange.apply(controller, this);
    }
    throw new IllegalStateException("a single plant has no " + change.description());
  }

  @Override
  public double gap() {
    return controller.gap();
  }

  @Override
  public void drawDisturbanceFrom(ConvexSet set) {
    loop.disturbances().drawFrom(set);
  }

  @Override
  public void drawNoiseFrom(ConvexSet set) {
    loop.drawNoiseFrom(set);
  }

  @Override
  public void become(LinearSystem model) {
    loop.model().announce(model);
  }

  @Override
  public Limits limits() {
    return limits;
  }

  @Override
  public void judgeBy(Limits accepted) {
    limits = accepted;
    loop.judgeBy(accepted);
  }

  @Override
  public void weighBy(double[][] q, double[][] r) {
    loop.weighBy(q, r);
  }

  @Override
  public Signals signals() {
    return loop;
  }

  @Override
  public void move() {
    loop.predict(undisturbed);
    loop.move(undisturbed);
    if (own != null) {
      loop.disturbances().total(totalDisturbance);
      own.step(loop.state(), loop.actingInput(), totalDisturbance, loop.nextState());
    }
  }
}
