package org.tubempc.simulator.internal.audit;

import org.tubempc.mpc.Controller;
import org.tubempc.mpc.Shape;
import org.tubempc.mpc.TubeDesign;

/** Tells from the true plant whether a step stayed in the tube around the plan. */
public interface TubeAudit {
  /** Returns the audit for the shape of a design's tube. */
  static TubeAudit of(TubeDesign design, Sensor sensor, InputLine line, Magnitudes magnitudes) {
    return design.shape() == Shape.RIGID
        ? new RigidAudit(new ErrorState(design, sensor, line), magnitudes)
        : new GrowingAudit(design, line, magnitudes);
  }

  /** Takes the design in force. */
  void load(TubeDesign design);

  /** Takes the controller that has just planned, and z_1 and v_0 of its plan. */
  void follow(Controller controller, double[] plannedState, double[] plannedInput);

  /** Returns whether the step from a state, under the input just returned, left the tube. */
  boolean isLeft(double[] state, double[] input, double[] next);
}
