package org.tubempc.simulator;

import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.ConvexSet;

/** One plant under one controller. */
final class SingleWorld implements World {
  private final TubeDesign design;
  private final TubeMpc controller;
  private final Plant plant;
  private final Unit unit;
  private final double[] initialState;
  private final double[] initialInput;
  private final double[] undisturbed;

  SingleWorld(Simulation settings, TubeDesign design, Draws draws) {
    this.design = design;
    LinearSystem system = design.system();
    controller = design.newController();
    plant = settings.plant == null ? Plant.linear(system) : settings.plant.get();
    initialState = settings.initialStates.getOrDefault("", new double[system.stateCount()]);
    initialInput =
        settings.initialInput == null ? new double[system.inputCount()] : settings.initialInput;
    undisturbed = new double[system.stateCount()];
    unit = new Unit("", design, draws);
    unit.attach(Controller.of(controller));
  }

  @Override
  public Unit[] start() {
    controller.reset(design);
    controller.setAppliedInput(initialInput);
    if (design.noise().isPresent()) {
      controller.setEstimate(initialState);
    }
    unit.start(initialState, initialInput);
    return new Unit[] {unit};
  }

  @Override
  public String apply(Event event) {
    return switch (event.kind) {
      case DISTURBANCE -> {
        unit.disturbanceSet = event.value(ConvexSet.class);
        yield controller.updateDisturbance(unit.disturbanceSet).reason();
      }
      case TRUE_DISTURBANCE -> {
        unit.disturbanceSet = event.value(ConvexSet.class);
        yield "";
      }
      case NOISE -> {
        unit.noiseSet = event.value(ConvexSet.class);
        yield controller.updateNoise(unit.noiseSet).reason();
      }
      case REFERENCE -> {
        controller.setReference(event.value(double[].class));
        yield "";
      }
      case LIMITS -> controller.updateLimits(event.value(Limits.class)).reason();
      case PLUG, UNPLUG -> throw new IllegalStateException("a single plant has no " + event);
    };
  }

  @Override
  public void move() {
    design.system().predict(unit.state(), unit.input(), undisturbed);
    unit.drawDisturbance(undisturbed);
    plant.step(unit.state(), unit.input(), unit.disturbance(), unit.nextState());
  }
}
