package org.tubempc.simulator;

import java.util.Optional;
import java.util.OptionalDouble;
import org.tubempc.mpc.ControlStatus;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.mpc.TubeMpc;
import org.tubempc.sets.ConvexSet;

/**
 * One step of one plant in a run. The object and its arrays are valid only during the call to a
 * {@link StepListener}, and must not be changed. Only this library implements it, and later
 * releases may add methods.
 */
public interface Step {
  /** Returns the run, counted from 0. */
  int run();

  /** Returns the step within the run, counted from 0. */
  int index();

  /** Returns the name of the subsystem, or an empty string outside a network. */
  String subsystem();

  /** Returns the true state x at the start of the step. */
  double[] state();

  /** Returns the state that the controller planned from: its estimate, or x. */
  double[] estimate();

  /** Returns the input u that the controller returned. With a delay it acts later. */
  double[] input();

  /** Returns the input that a safety filter was to let through, or nothing if the MPC chose it. */
  Optional<double[]> wanted();

  /** Returns whether there was a wanted input, and the controller returned another. */
  boolean filtered();

  /** Returns the reference, which has no entries without tracking. */
  double[] reference();

  /**
   * Returns the measured disturbance d, which may have no entries. With a forecast it is the true
   * d.
   */
  double[] measured();

  /** Returns z_0. */
  double[] nominalState();

  /** Writes the nominal state at a stage of the plan. There is no plan while recovering. */
  void plannedState(int stage, double[] out);

  /**
   * Returns the set that holds the true state less that nominal one, as {@link TubeMpc#stateError}
   * does.
   */
  ConvexSet stateError(int stage);

  /** Returns the steady state that the controller aims at. */
  double[] targetState();

  /** Returns the drawn disturbance w, which in a network excludes the neighbours. */
  double[] disturbance();

  /** Returns the true state at the end of the step. */
  double[] nextState();

  /** Returns the status that the controller gave. */
  ControlStatus status();

  /** Returns whether the controller said that its guarantee held. */
  boolean guaranteed();

  /** Returns why the step was not guaranteed or not optimal, as {@link TubeMpc#reason} does. */
  Optional<String> reason();

  /**
   * As {@link TubeMpc#lastDisturbance}: the w of the step before, as the controller saw it. Unlike
   * {@link #disturbance}, it includes the neighbours and any error of the model.
   */
  boolean lastDisturbance(double[] out);

  /** Returns the least multiple of W that holds {@link #lastDisturbance}, if there is one. */
  OptionalDouble disturbanceScale();

  /** Returns whether the input or the next state broke a limit. */
  boolean violated();

  /** Returns the design in force. */
  TubeDesign design();
}
