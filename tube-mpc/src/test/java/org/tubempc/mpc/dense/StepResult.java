package org.tubempc.mpc.dense;

import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.Box;

/**
 * What a {@link DenseController} needs to know of a controller's step to go on from it.
 *
 * @param switched whether the design last accepted is in force
 * @param planned the plan's z_1 and then its first input, as they are shown; null without a plan
 * @param estimationError null under state feedback
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record StepResult(
    boolean switched, boolean guaranteed, double[] planned, boolean exceeded, Box estimationError) {
  public static StepResult of(TubeMpc controller) {
    TubeDesign design = controller.design();
    double[] planned = null;
    if (!Double.isNaN(controller.cost())) {
      double[] state = new double[design.system().stateCount()];
      double[] input = new double[design.system().inputCount()];
      controller.plannedState(1, state);
      controller.plannedInput(0, input);
      planned = Vectors.concat(state, input);
    }
    return new StepResult(
        !controller.updatePending(),
        controller.guaranteed(),
        planned,
        controller.disturbanceExceeded(),
        design.noise().isPresent() ? controller.estimationError() : null);
  }
}
