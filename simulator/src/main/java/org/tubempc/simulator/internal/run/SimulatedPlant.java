package org.tubempc.simulator.internal.run;

import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.ConvexSet;
import org.tubempc.simulator.internal.event.Change;
import org.tubempc.simulator.internal.event.PlantChange;
import org.tubempc.simulator.internal.event.TruePlant;
import org.tubempc.simulator.internal.sampling.RandomPoints;

/** One plant under one controller. */
final class SimulatedPlant implements SimulatedSystem, TruePlant {
  private final TubeDesign design;
  private final TubeMpc controller;
  private final Dynamics dynamics;
  private final ClosedLoop loop;
  private final double[] initialState;
  private final double[] initialInput;
  private final double[] undisturbed;

  SimulatedPlant(Scenario scenario, TubeDesign design, RandomPoints points) {
    this.design = design;
    LinearSystem system = design.system();
    controller = design.newController();
    dynamics = scenario.newDynamics(system);
    initialState = scenario.initialStateOf("", system);
    initialInput = scenario.initialInputOf(system);
    undisturbed = new double[system.stateCount()];
    loop = new ClosedLoop("", design, points, scenario.startsAnywhere());
    loop.attach(LoopController.of(controller));
  }

  @Override
  public ClosedLoop[] start() {
    controller.reset(design);
    controller.setAppliedInput(initialInput);
    if (design.noise().isPresent()) {
      controller.setEstimate(initialState);
    }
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
    loop.drawDisturbanceFrom(set);
  }

  @Override
  public void drawNoiseFrom(ConvexSet set) {
    loop.drawNoiseFrom(set);
  }

  @Override
  public void move() {
    design.system().predict(loop.state(), loop.input(), undisturbed);
    loop.move(undisturbed, dynamics);
  }
}
