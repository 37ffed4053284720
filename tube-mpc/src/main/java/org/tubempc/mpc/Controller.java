package org.tubempc.mpc;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * What a control loop calls at each sample: on a {@link TubeMpc}, or on one subsystem of a network.
 * One thread calls all of these methods.
 *
 * <p><b>The guarantee.</b> After a step for which {@link #guaranteed} is true, the input keeps its
 * limits, and for every w in the W last announced the next state keeps its limits and has a plan.
 *
 * <p>Later releases may add methods, so implement this only for tests.
 */
public interface Controller {
  /**
   * Computes the input for this sample.
   *
   * @param measurement the state x, or under output feedback the measurement y
   * @param input written to, always with an input inside its limits
   * @throws InvalidInputException if an array has the wrong length, or an entry is not finite
   * @throws IllegalStateException under output feedback, before {@link #setEstimate}
   */
  ControlStatus step(double[] measurement, double[] input);

  /**
   * Does the search for the next plan now, however long it takes, so that a step from this state or
   * a near one has little left to do. That changes no input of a step that solves to the end. A
   * first step that an iteration limit cuts short falls back on this plan, if that is safe.
   *
   * @param state under output feedback, the estimate
   * @return whether there is a plan
   */
  boolean prepare(double[] state);

  /**
   * Returns whether the guarantee holds for the last step. It does not while recovering, after a
   * rejected W until one fits, or while a design for a larger W or other limits waits to take over.
   * Nor does it under a design for an earlier model, with a measured disturbance outside its range,
   * or while inputs on their way may break a limit. Under output feedback it ends when {@link
   * #disturbanceExceeded}, until later measurements have bounded the state again. {@link #reason}
   * says which of these it is.
   */
  boolean guaranteed();

  /**
   * Returns whether the last step found that the disturbance before it was outside the announced W.
   * Under output feedback it tells whether y is further from its prediction than W, the noise and
   * the initial error allow; a small excess can then go unnoticed.
   */
  boolean disturbanceExceeded();

  /**
   * Returns why the last step was not {@link #guaranteed} or not {@link ControlStatus#OPTIMAL}, or
   * nothing if it was both. The words are for people, and may change.
   */
  Optional<String> reason();

  /**
   * Writes the disturbance that led to the last step's state: w = x+ - Ax - Bu. With a set of
   * models it includes their error.
   *
   * @return false, with nothing written, under output feedback or if no step came before the last
   */
  boolean lastDisturbance(double[] out);

  /**
   * Returns the least t &gt;= 0 for which the {@link #lastDisturbance} lies in tW, less the error
   * of the mixture of any models that explains it best. It is empty if there is no such t or no
   * such disturbance.
   */
  OptionalDouble disturbanceScale();

  /** Returns the cost of the last step's plan, or NaN if there is none. */
  double cost();

  /** Returns the iterations that the built-in solver took in the last step. */
  int iterations();

  /**
   * Writes z_0 of the last step, which belongs to the step at which its input acts. While
   * recovering, that is the state itself.
   */
  void nominalState(double[] out);

  /**
   * Writes the nominal state at a stage of the last plan, from 0 to the horizon.
   *
   * @throws IllegalStateException if there is no plan
   */
  void plannedState(int stage, double[] out);

  /**
   * Writes the nominal input at a stage of the last plan, from 0 to the horizon less 1.
   *
   * @throws IllegalStateException if there is no plan
   */
  void plannedInput(int stage, double[] out);

  /**
   * Returns the set that holds the true state less the nominal one at a stage of the last plan,
   * from 0 to the horizon. With a set of models it changes from plan to plan. This allocates.
   *
   * @throws IllegalStateException if there is no plan
   */
  ConvexSet stateError(int stage);

  /**
   * Returns the set that the last plan's tube allows for the {@linkplain LinearSystem#withModels
   * models'} error in one step, beside W. It is the origin for an exact model. This allocates.
   *
   * @throws IllegalStateException if there is no plan
   */
  ConvexSet modelError();

  /**
   * Returns the {@linkplain TubeDesign#margins margins} of the last plan. They differ from the
   * design's only if the tube follows the plan under a set of models. This allocates.
   *
   * @throws IllegalStateException if there is no plan
   */
  List<Margin> planMargins();

  /**
   * Writes the state that the last step planned from: the observer's estimate, or the measured
   * state.
   *
   * @throws IllegalStateException before the first step
   */
  void estimate(double[] out);

  /** Returns why the last step was {@link ControlStatus#RECOVERING}, or nothing if it was not. */
  Optional<String> recoveryReason();

  /**
   * Sets the reference for y = Cx, which starts at the output of the operating point: by default
   * zero. No reference can make the problem infeasible: one that cannot be reached leads to {@link
   * #targetOutput}.
   *
   * @throws IllegalStateException unless the controller was built for tracking
   */
  void setReference(double[] reference);

  /**
   * Sets the references of the next steps, one a row. The first is for the next input; each step
   * uses up one, and the last holds. Plans then move ahead of a change, and no preview can make the
   * problem infeasible. Only more rows than ever before take memory.
   *
   * @throws IllegalStateException unless the controller was built for tracking
   */
  void setPreview(double[][] references);

  /**
   * Writes the reference of the last step, or one that has been set since.
   *
   * @throws IllegalStateException unless the controller was built for tracking
   */
  void reference(double[] out);

  /**
   * Sets the measured disturbance d from the next input on. One outside its range is used, but the
   * steps under it are not {@link #guaranteed}.
   *
   * @throws IllegalStateException unless the plant has a measured disturbance
   */
  void setMeasuredDisturbance(double[] measured);

  /**
   * Writes the admissible steady state nearest to the reference, on which the tube is centred. A
   * regulator's is {@link TubeDesign#steadyState}.
   */
  void targetState(double[] out);

  /**
   * Returns the {@linkplain TubeDesign#margins margins} of resting at {@link #targetState}. They
   * differ from the design's only if the tube follows the plan under a set of models. This
   * allocates.
   */
  List<Margin> targetMargins();

  /** Writes the input that holds {@link #targetState}. */
  void targetInput(double[] out);

  /**
   * Writes the output of {@link #targetState}, which is the reference if that can be reached.
   *
   * @throws IllegalStateException unless the controller was built for tracking
   */
  void targetOutput(double[] out);

  /**
   * Starts the observer, or starts it again. The true state less the estimate must lie in the
   * initial error set, which is {0} unless the builder was given one.
   *
   * @throws IllegalStateException unless the controller uses output feedback
   */
  void setEstimate(double[] estimate);

  /**
   * Returns a box that holds the true state at the next step, less the estimate for it.
   *
   * @throws IllegalStateException unless the controller uses output feedback, and has an estimate
   */
  Box estimationError();

  /**
   * Reports the input that is really being applied, if it is not the one that the last step
   * returned. Rate limits count from it, and before the first step it is the operating point's.
   * With an input delay this replaces the input last returned, or before the first step all that
   * are on their way.
   */
  void setAppliedInput(double[] input);

  /** Returns the design in force. It is the same object until another design takes over. */
  TubeDesign design();

  /**
   * Sets the forecast of d, one row for each of the next steps. The first acts during the step of
   * the next input, each step uses up one, and the last holds. Only more rows than before take
   * memory.
   *
   * @throws IllegalStateException unless the plant {@linkplain LinearSystem#withForecast has a
   *     forecast}
   */
  void setForecast(double[][] rows);

  /**
   * Replaces the schedule of bounds. A plan sees as many rows as its horizon has stages. If a row
   * that comes into view leaves no plan, the step is not guaranteed, and its {@link #reason} names
   * the row.
   *
   * @throws InvalidInputException if a table has the wrong width or a NaN, if a lower bound is
   *     above an upper one, or if a bound has no limit of the design to narrow
   */
  void setSchedule(Schedule schedule);

  /**
   * Sets what one unit of each input costs, one row for each of the next steps. The first is for
   * the next input, each step uses up one, and after the last the price is zero. A plan pays for
   * the rows within its horizon, besides its quadratic cost. No price can break the guarantee.
   */
  void setPrices(double[][] rows);

  /**
   * Sets the input that the next steps are to let through, until another is set. A step returns it
   * unchanged if a plan starts with it, and else the nearest input that a plan starts with. The
   * guarantee holds as ever. Allocates nothing.
   *
   * @param input null hands control back to the MPC
   * @throws IllegalStateException unless the controller was built as a {@linkplain
   *     TubeMpcBuilder#safetyFilter() safety filter}
   */
  void setWanted(double @Nullable [] input);

  /** Returns whether the last step had a wanted input, and returned another. */
  boolean filtered();
}
