package org.tubempc.mpc.internal.runtime;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.model.ErrorReconstruction;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.tube.EstimationBound;
import org.tubempc.mpc.internal.design.tube.ModelEffect;
import org.tubempc.mpc.internal.design.tube.Tube;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.Box;

/** The predictor xhat+ = A xhat + Bu + L (y - C xhat), with a bound on its error d = x - xhat. */
final class StateObserver implements Estimator {
  private final HandOver designs;
  private final InputHistory inputs;
  private final InnovationWindow window;

  /** The estimate at the last measurement, the innovation y - C xhat there, and L times that. */
  private final double[] estimate;

  private final double[] innovation;
  private final double[] correction;

  /** The size that the rounding error of each entry of the estimate is relative to. */
  private final double[] terms;

  /** A box that holds d at the next step, by the bound of the newest design. */
  private final double[] lower;

  private final double[] upper;
  private EstimationBound newestBound;

  /** That of the newest design, which could never take over from another observer's estimate. */
  private Observer observer;

  /** The plant during the last step, and what its models added to W. */
  private Plant plant;

  private @Nullable ModelEffect modelEffect;

  private boolean started;
  private boolean hasInnovation;
  private boolean bounded;

  /** Whether the last step raised no alarm, and was under the plant that the observer is for. */
  private boolean quiet;

  /** The entry of the innovation that last raised an alarm, and the bound that it passed. */
  private int alarmOutput;

  private double alarmBound;

  StateObserver(HandOver designs, InputHistory inputs) {
    this.designs = designs;
    this.inputs = inputs;
    plant = designs.active().plant;
    observer = observerOf(designs.active());
    newestBound = boundOf(designs.active());
    estimate = new double[plant.states()];
    innovation = new double[observer.c().length];
    correction = new double[estimate.length];
    terms = new double[estimate.length];
    lower = new double[estimate.length];
    upper = new double[estimate.length];
    window = new InnovationWindow(estimate.length, innovation.length);
    reset();
  }

  private static Observer observerOf(Update update) {
    return Objects.requireNonNull(update.design.structure().error().observer());
  }

  private static EstimationBound boundOf(Update update) {
    return Objects.requireNonNull(update.bound);
  }

  /** Starts from an estimate whose error lies in the initial error set. */
  void start(double[] firstEstimate) {
    reset();
    Vectors.copy(firstEstimate, estimate);
    Vectors.copy(firstEstimate, terms);
    started = true;
    bounded = true;
  }

  /**
   * Starts from another's estimate, and from what is known of its error. The prediction over the
   * other's last step is left for the next one, since the input applied may yet be reported.
   */
  void continueFrom(StateObserver other) {
    if (other.started) {
      start(other.estimate);
      Vectors.copy(other.correction, correction);
      Vectors.copy(other.terms, terms);
      hasInnovation = other.hasInnovation;
      plant = other.plant;
      modelEffect = other.modelEffect;
      bounded = other.bounded;
      Box error = other.nextError();
      newestBound.startWithin(error.lower(), error.upper());
      encloseError(designs.newest(), lower, upper);
    }
  }

  boolean isStarted() {
    return started;
  }

  /** Writes the estimate that the next step will plan from. */
  void predict(double[] next) {
    if (hasInnovation) {
      plant.predict(estimate, inputs.acting(0), inputs.lastMeasured(), next);
      Vectors.addScaled(1, correction, next);
    } else {
      Vectors.copy(estimate, next);
    }
  }

  /** Returns a box that holds the true state at the next step less that estimate. */
  Box nextError() {
    double[] least = new double[lower.length];
    // Rounding can cross the sides of a flat box.
    Arrays.setAll(least, j -> Math.min(lower[j], upper[j]));
    return Box.of(least, upper);
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // A plant is replaced, never changed.
  public boolean measure(double[] measurement, double[] state) {
    boolean first = !hasInnovation;
    predict(state);
    // Past rounding stays in the estimate, and fades no faster than any other error of it.
    for (int i = 0; hasInnovation && i < terms.length; i++) {
      terms[i] =
          Math.max(
              observer.fading() * terms[i],
              plant.termsOf(i, estimate, inputs.acting(0), inputs.lastMeasured()));
    }
    Vectors.copy(state, estimate);
    for (int i = 0; i < innovation.length; i++) {
      innovation[i] = measurement[i] - Vectors.dot(observer.c()[i], estimate);
    }
    Matrices.multiply(observer.gain(), innovation, correction);
    hasInnovation = true;
    plant = designs.newest().plant;
    boolean alarm = isBeyondBounds(measurement);
    // No bound follows an observer through a plant that it was not designed for.
    quiet =
        !alarm && plant == designs.newest().model().plant() && (first || inputWasWithinLimits());
    bounded &= quiet;
    return alarm;
  }

  /** W holds the models' error only within the limits, and so only there the bound follows it. */
  private boolean isWithinLimits() {
    ModelEffect effect = designs.newest().announced.modelEffect();
    for (int j = 0; effect != null && j < estimate.length; j++) {
      if (!effect.holdsFor(
          j, estimate[j] + (bounded ? lower[j] : 0), estimate[j] + (bounded ? upper[j] : 0))) {
        return false;
      }
    }
    return true;
  }

  private boolean inputWasWithinLimits() {
    double[] input = inputs.acting(0);
    for (int j = 0; modelEffect != null && j < input.length; j++) {
      if (!modelEffect.holdsFor(estimate.length + j, input[j], input[j])) {
        return false;
      }
    }
    return true;
  }

  /** The innovation is Cd + v, so each entry must be within the bounds of those two. */
  private boolean isBeyondBounds(double[] measurement) {
    Uncertainty announced = designs.newest().announced;
    Update judge = designs.active().bound == newestBound ? designs.active() : designs.newest();
    for (int side = 0; side < 2 * innovation.length; side++) {
      int i = side % innovation.length;
      double sign = side == i ? 1 : -1;
      double noise =
          sign > 0 ? announced.upper(estimate.length + i) : -announced.lower(estimate.length + i);
      double most = newestBound.innovationBound(judge.design.tube(), side) + noise;
      double slack =
          Tolerances.ALARM * (Math.abs(most) + Math.abs(noise))
              + Tolerances.INNOVATION_ROUNDING
                  * (Math.abs(measurement[i]) + Vectors.absDot(observer.c()[i], terms));
      if (sign * innovation[i] > most + slack) {
        alarmOutput = i;
        alarmBound = sign * most;
        return true;
      }
    }
    return false;
  }

  @Override
  public void finishStep(boolean guaranteed) {
    quiet &= guaranteed || isWithinLimits();
    // Nor does W hold what the models' E make of a d outside its range.
    quiet &= plant.models().isEmpty() || inputs.isMeasuredInRange();
    bounded &= quiet;
    modelEffect = designs.newest().announced.modelEffect();
    EstimationBound activeBound = boundOf(designs.active());
    Tube inForce = designs.active().design.tube();
    Tube waiting = designs.newest().design.tube();
    Uncertainty acting = designs.newest().announced;
    if (activeBound != newestBound) {
      activeBound.advance(inForce, inForce, acting, innovation);
    }
    newestBound.advance(
        activeBound == newestBound ? inForce : waiting, waiting, acting, innovation);

    ErrorReconstruction reconstruction = observer.reconstruction();
    if (bounded || !quiet || reconstruction == null) {
      window.restart();
    } else if (window.add(reconstruction, acting, innovation)) {
      window.enclose(reconstruction, lower, upper);
      window.restart();
      activeBound.startWithin(lower, upper);
      newestBound.startWithin(lower, upper);
      bounded = true;
    }
    encloseError(designs.newest(), lower, upper);
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // An observer is replaced, never changed.
  public void follow(Update newest) {
    if (newest.bound != newestBound) {
      newestBound = boundOf(newest);
      newestBound.startWithin(lower, upper);
    }
    if (observerOf(newest) != observer) {
      observer = observerOf(newest);
      window.restart();
    }
  }

  @Override
  public double[] innovation() {
    return innovation;
  }

  @Override
  public void encloseError(Update update, double[] least, double[] most) {
    boundOf(update).enclose(update.design.tube(), least, most);
  }

  @Override
  public boolean isBounded() {
    return bounded;
  }

  @Override
  public String describeAlarm() {
    return Text.format(
        "y%d differed from its prediction by %s, where W, the noise and the estimation error allow %s",
        alarmOutput + 1, Text.number(innovation[alarmOutput]), Text.number(alarmBound));
  }

  @Override
  public String whyUnbounded() {
    ErrorReconstruction reconstruction = observer.reconstruction();
    return "the estimation error has no bound, after a measurement beyond its own bound or a step under a rejected model"
        + (modelEffect == null
            ? ". "
            : ", or one outside the limits or the range of d, where the models' error has no bound. ")
        + (reconstruction == null
            ? "The plant is not observable, so only a new estimate gives it one"
            : "It has one again after "
                + reconstruction.gains().length
                + " measurements in a row without an alarm");
  }

  @Override
  public void reset() {
    boundOf(designs.active()).reset();
    newestBound.reset();
    encloseError(designs.newest(), lower, upper);
    window.restart();
    started = false;
    hasInnovation = false;
  }
}
