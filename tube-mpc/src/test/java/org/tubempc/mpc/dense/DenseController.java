package org.tubempc.mpc.dense;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Anchor;
import org.tubempc.mpc.Schedule;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * Follows a controller through the calls that it gets, and writes out the QP of each step from the
 * manual's equations. Of a design it takes the settings, the gains K, L and K_d, the steady state
 * and the invariant set. The Riccati equation, the tightening, the bound on the estimation error,
 * the target and the preview are worked out here, and nothing of the step is used.
 */
public final class DenseController {
  private final Anchor anchor;
  private final boolean offsetFree;
  private Nominal model;
  private ErrorSystem error;
  private SteadyCost steadyCost;
  private SteadyStates steady;
  private Tracking tracking;
  private Tube inForce;
  private Tube newest;

  /** W as it was announced, as it was at the last step, and with all that is added to it. */
  private ConvexSet given;

  private ConvexSet lastGiven;

  private ConvexSet disturbance;

  /** The input that acted in the last step, and then those on their way. */
  private final List<double[]> inputs = new ArrayList<>();

  private double[] d;
  private KnownAhead ahead;

  /** What the last step knew and left, or null before the first. */
  private double[] lastMeasured;

  private double[] innovation;
  private double[] correction;
  private double[] propagated;

  /** The measured state, or the observer's estimate. */
  private double[] x;

  private Tube.EstimationBound known;
  private int stepsUntilNewBound = -1;

  /** Whether the observer may have met an error of the models that no bound holds. */
  private boolean boundIsOpen;

  private Tracking.Goal goal;
  private double[] wanted;

  public DenseController(TubeDesign design) {
    anchor = design.anchor().orElse(Anchor.OPTIMIZED);
    offsetFree = design.isOffsetFree();
    adopt(design);
    ahead = KnownAhead.nothing(model.system);
    d = model.system.measuredCenter();
    inputs.addAll(
        Collections.nCopies(model.system.inputDelay() + 1, model.system.operatingInput()));
  }

  private void adopt(TubeDesign design) {
    model = new Nominal(design);
    error = new ErrorSystem(design, model);
    steadyCost = new SteadyCost(design, model);
    steady = new SteadyStates(design, model, steadyCost);
    tracking = design.trackedOutput().isEmpty() ? null : new Tracking(design, error, steady);
    announce(design.disturbance(), design);
    inForce = newest;
  }

  /** Goes on with a design for other weights, and from a box around any estimation error. */
  public void switchTo(TubeDesign design, Box estimationError) {
    Tracking old = tracking;
    adopt(design);
    if (old != null) {
      tracking.continueFrom(old);
    }
    known = error.observed ? inForce.boundFor(estimationError) : null;
    stepsUntilNewBound = stepsUntilNewBound > 0 ? quietSteps() : stepsUntilNewBound;
    propagated = null;
  }

  /** Returns how many stages past the horizon the QPs of a design would have. */
  public static int terminalStages(TubeDesign design) {
    return new ErrorSystem(design, new Nominal(design)).memory();
  }

  /** Takes a new W, and the design last accepted, whose gains and normals are the first one's. */
  public void announce(ConvexSet set, TubeDesign accepted) {
    given = set;
    disturbance = model.withAllErrors(set);
    newest = newest != null && newest.design == accepted ? newest : Tube.of(accepted, error);
  }

  /** Starts the observer, before the first step. */
  public void setEstimate(double[] estimate) {
    x = estimate.clone();
    known = inForce.boundFor(error.initialError);
  }

  public void setWanted(double[] input) {
    wanted = input == null ? null : input.clone();
  }

  public boolean hasWanted() {
    return wanted != null;
  }

  public void setReference(double[] reference) {
    tracking.setReference(reference);
  }

  public void setPreview(double[][] references) {
    tracking.setPreview(references);
  }

  public void setMeasuredDisturbance(double[] measured) {
    d = measured.clone();
    if (model.hasForecast()) {
      setForecast(new double[][] {measured});
    }
  }

  public void setForecast(double[][] rows) {
    ahead = ahead.withForecast(rows);
  }

  public void setSchedule(Schedule schedule) {
    ahead = ahead.withSchedule(schedule.tables());
  }

  public void setPrices(double[][] rows) {
    ahead = ahead.withPrices(rows);
  }

  public void setAppliedInput(double[] input) {
    for (int k = lastMeasured == null ? 0 : inputs.size() - 1; k < inputs.size(); k++) {
      inputs.set(k, input.clone());
    }
  }

  /** Takes in a measurement. */
  public void beginStep(double[] y) {
    double[] predicted = lastMeasured == null ? x : model.next(x, inputs.get(0), lastMeasured);
    d = model.hasForecast() ? ahead.d(0) : d;
    double[] surprise;
    if (error.observed) {
      x = lastMeasured == null ? x : Vectors.plus(predicted, correction);
      innovation = Vectors.minus(y, Matrices.times(error.sensor, x));
      correction = Matrices.times(error.observerGain, innovation);
      surprise = innovation;
    } else {
      surprise = lastMeasured == null ? null : clipped(Vectors.minus(y, predicted));
      x = y.clone();
    }
    if (offsetFree && surprise != null) {
      tracking.observe(surprise, newest);
    }
    goal = tracking == null ? null : tracking.nextGoal(newest, d, ahead);
  }

  private double[] clipped(double[] w) {
    Box box =
        model.withForecastError(model.system.models().isEmpty() ? given : lastGiven).boundingBox();
    double[] least =
        Vectors.minus(box.lower(), model.modelError.mostAdded(-1, x, inputs.get(0), lastMeasured));
    double[] most =
        Vectors.plus(box.upper(), model.modelError.mostAdded(1, x, inputs.get(0), lastMeasured));
    return IntStream.range(0, w.length)
        .mapToDouble(j -> Math.max(least[j], Math.min(most[j], w[j])))
        .toArray();
  }

  /** Returns whether the manual says what the cost of the present step is. */
  public boolean isDefined() {
    return model.modelError.isDefined
        && !boundIsOpen
        && (tracking == null || tracking.isDefined(hasWaitingDesign()));
  }

  public boolean hasWaitingDesign() {
    return newest != inForce;
  }

  /** Returns the QP of the present step under the design in force, or under the one that waits. */
  public StepQp problem(boolean ofNewest) {
    Tube tube = ofNewest ? newest : inForce;
    double[] arrived = x;
    for (int k = 1; k < inputs.size(); k++) {
      arrived = model.next(arrived, inputs.get(k), ahead.d(k - 1));
    }
    boolean wasInRange =
        lastMeasured != null
            && model.system.measuredRange().map(range -> range.contains(lastMeasured)).orElse(true);
    double[] previous =
        Vectors.minus(inputs.get(inputs.size() - 1), feedforward(wasInRange ? lastMeasured : d));
    double[] state = Arrays.copyOf(Vectors.concat(arrived, previous), model.size);
    var problem =
        new StepQp(
            tube,
            steady,
            steadyCost,
            new StepQp.Situation(
                state,
                inputs.get(inputs.size() - 1),
                feedforward(d),
                tube == inForce ? propagated : null,
                known,
                goal,
                ahead,
                wanted));
    return problem.withStartFreedIfNeeded();
  }

  private double[] feedforward(double[] measured) {
    return Matrices.times(model.feedforward, model.offCenter(measured));
  }

  /** Takes the input that the controller has sent, and what else it has made of the step. */
  public void finishStep(double[] input, StepResult result) {
    inForce = result.switched() ? newest : inForce;
    propagated = null;
    if (anchor == Anchor.PROPAGATED && result.planned() != null) {
      double[] shown = Vectors.concat(new double[model.n], feedforward(d));
      propagated = Arrays.copyOf(Vectors.minus(result.planned(), shown), model.size);
    }
    inputs.remove(0);
    inputs.add(input.clone());
    lastMeasured = d;
    lastGiven = given;
    ahead = ahead.advanced();
    if (error.observed) {
      boundIsOpen |= !result.guaranteed() && !model.system.models().isEmpty();
      renewBound(result);
    }
  }

  /** After an alarm and enough quiet steps, the bound starts again from the box that is shown. */
  private void renewBound(StepResult result) {

    stepsUntilNewBound = result.exceeded() ? quietSteps() : stepsUntilNewBound - 1;
    known =
        stepsUntilNewBound == 0
            ? inForce.boundFor(result.estimationError())
            : known.next(innovation, disturbance, inForce, newest);
  }

  private int quietSteps() {
    return 2 * ((model.n - 1) / error.sensor.length + 1);
  }
}
