package org.tubempc.mpc.internal.online;

import java.util.Arrays;
import java.util.Objects;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.ErrorReconstruction;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tube.EstimationBound;
import org.tubempc.mpc.internal.tube.Tube;
import org.tubempc.mpc.internal.tube.Uncertainty;
import org.tubempc.sets.Box;

/** An observer, with a bound on its error d = x - xhat. */
public final class OutputSensing implements Sensing {
  private static final double TOLERANCE = 1e-9;
  private static final double ROUNDING = 1e-12;

  private final Actuation actuation;
  private final Designs designs;
  private final double[] estimate;
  private final double[] next;
  private final double[] innovation;

  /** L times that, by the observer that the bounds were for when it was measured. */
  private final double[] correction;

  /** The size that the rounding error of each entry of the estimate is relative to. */
  private final double[] terms;

  /** Past rounding stays in the estimate, and fades no faster than any other error of it. */
  private double fading;

  /** A box around d, on its way from one bound to the next. */
  private final double[] lower;

  private final double[] upper;

  /** That of the newest design, which could never take over from another observer's estimate. */
  private Observer observer;

  private boolean started;
  private boolean hasInnovation;

  /** Whether the bounds have yet to account for the last step. */
  private boolean boundsAreBehind;

  /** Whether the last step raised no alarm, and was under the plant that the observer is for. */
  private boolean quiet;

  private boolean sound;

  /** The plant during the last step, which a new model or another controller's does not change. */
  private Plant lastPlant;

  private final InnovationWindow window;

  /**
   * The entry of the innovation that last raised an alarm, and the end of its range that it passed.
   */
  private int alarmOutput;

  private double alarmBound;

  /** Creates an observer that still needs an estimate. */
  public OutputSensing(Observer observer, Designs designs, Actuation actuation) {
    Plant plant = designs.actingPlant();
    this.actuation = actuation;
    lastPlant = plant;
    window = new InnovationWindow(plant.states(), observer.c().length);
    correction = new double[plant.states()];
    this.observer = observer;
    this.designs = designs;
    lower = new double[plant.states()];
    upper = new double[lower.length];
    estimate = new double[plant.states()];
    next = new double[estimate.length];
    terms = new double[estimate.length];
    fading = observer.fading();
    innovation = new double[observer.c().length];
  }

  /** Starts from an estimate whose error lies in the initial error set. */
  public void start(double[] firstEstimate) {
    reset();
    Vectors.copy(firstEstimate, estimate);
    Vectors.copy(firstEstimate, terms);
    started = true;
    sound = true;
  }

  @Override
  public int measurementLength() {
    return innovation.length;
  }

  @Override
  public boolean isReady() {
    return started;
  }

  @Override
  public void advance(double[] measurement, double[] state) {
    if (hasInnovation) {
      predictEstimate();
      for (int i = 0; i < terms.length; i++) {
        terms[i] =
            Math.max(
                fading * terms[i],
                lastPlant.termsOf(i, estimate, actuation.acting(0), actuation.lastLoad()));
      }
      Vectors.copy(next, estimate);
      catchUp();
    }
    for (int i = 0; i < innovation.length; i++) {
      innovation[i] = measurement[i] - Vectors.dot(observer.c()[i], estimate);
    }
    hasInnovation = true;
    Vectors.copy(estimate, state);
  }

  private void predictEstimate() {
    lastPlant.predict(estimate, actuation.acting(0), actuation.lastLoad(), next);
    Vectors.addScaled(1, correction, next);
  }

  /** Returns the estimate that the next step will plan from. */
  public double[] nextEstimate() {
    if (hasInnovation) {
      predictEstimate();
    }
    return (hasInnovation ? next : estimate).clone();
  }

  /** Returns a box that holds the true state at the next step less that estimate. */
  public Box nextError() {
    catchUp();
    encloseError(designs.newest(), lower, upper);
    // Rounding can cross the sides of a flat box.
    Arrays.setAll(lower, j -> Math.min(lower[j], upper[j]));
    return Box.of(lower, upper);
  }

  /**
   * Starts from another's estimate, and from what is known of its error. The prediction over the
   * other's last step is left for the next one, since the input applied may yet be reported.
   */
  public void continueFrom(OutputSensing other) {
    if (other.started) {
      Box error = other.nextError();
      start(other.estimate);
      Vectors.copy(other.correction, correction);
      hasInnovation = other.hasInnovation;
      lastPlant = other.lastPlant;
      Vectors.copy(other.terms, terms);
      sound = other.sound;
      boundOf(designs.active()).startWithin(error.lower(), error.upper());
    }
  }

  @Override
  public double[] surprise() {
    return innovation;
  }

  @Override
  public void encloseError(Revision revision, double[] least, double[] most) {
    boundOf(revision).enclose(revision.design.tube(), least, most);
  }

  /** Moves the bounds over the last step, which must happen before a design replaces its own. */
  private void catchUp() {
    if (!boundsAreBehind) {
      return;
    }
    boundsAreBehind = false;
    Revision active = designs.active();
    Revision newest = designs.newest();
    Tube inForce = active.design.tube();
    Tube waiting = newest.design.tube();
    if (active.bound == newest.bound) {
      boundOf(active).advance(inForce, waiting, designs.acting(), innovation);
    } else {
      boundOf(active).advance(inForce, inForce, designs.acting(), innovation);
      boundOf(newest).advance(waiting, waiting, designs.acting(), innovation);
    }
    if (!sound) {
      rebound();
    }
  }

  private void rebound() {
    ErrorReconstruction reconstruction = observer.reconstruction();
    if (reconstruction == null || !quiet) {
      window.restart();
    } else if (window.add(reconstruction, designs.acting(), innovation)) {
      window.enclose(reconstruction, lower, upper);
      window.restart();
      boundOf(designs.active()).startWithin(lower, upper);
      boundOf(designs.newest()).startWithin(lower, upper);
      sound = true;
    }
  }

  private static EstimationBound boundOf(Revision revision) {
    return Objects.requireNonNull(revision.bound);
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // An observer is replaced, never changed.
  public void receiveUpdate() {
    catchUp();
    EstimationBound known = boundOf(designs.newest());
    known.enclose(designs.newest().design.tube(), lower, upper);
    designs.receive();
    Revision newest = designs.newest();
    if (newest.bound != known) {
      boundOf(newest).startWithin(lower, upper);
    }
    Observer next = Objects.requireNonNull(newest.design.geometry().error().observer());
    if (next != observer) {
      observer = next;
      fading = observer.fading();
      window.restart();
    }
  }

  /** The innovation is Cd + v, so each entry must be within the bounds of those two. */
  @Override
  @SuppressWarnings("ReferenceEquality") // A plant is replaced, never changed.
  public boolean sawExcess(double[] measurement) {
    Uncertainty acting = designs.acting();
    Revision judge =
        designs.active().bound == designs.newest().bound ? designs.active() : designs.newest();
    int outputs = innovation.length;
    boolean exceeded = false;
    for (int side = 0; side < 2 * outputs; side++) {
      int i = side % outputs;
      int entry = estimate.length + i;
      double noise = side < outputs ? acting.upper(entry) : -acting.lower(entry);
      double most = boundOf(judge).innovationBound(judge.design.tube(), side) + noise;
      double slack =
          TOLERANCE * (Math.abs(most) + Math.abs(noise))
              + ROUNDING * (Math.abs(measurement[i]) + Vectors.absDot(observer.c()[i], terms));
      if ((side < outputs ? innovation[i] : -innovation[i]) > most + slack) {
        exceeded = true;
        alarmOutput = i;
        alarmBound = side < outputs ? most : -most;
      }
    }
    Matrices.multiply(observer.gain(), innovation, correction);
    boundsAreBehind = true;
    // No bound follows an observer through a plant that it was not designed for.
    lastPlant = designs.actingPlant();
    quiet = !exceeded && lastPlant == designs.newest().model().plant();
    sound &= quiet;
    return exceeded;
  }

  @Override
  public boolean isSound() {
    return sound;
  }

  @Override
  public String describeExcess() {
    return Text.format(
        "y%d differed from its prediction by %s, where W, the noise and the estimation error allow %s",
        alarmOutput + 1, Text.number(innovation[alarmOutput]), Text.number(alarmBound));
  }

  @Override
  public String whyUnsound() {
    ErrorReconstruction reconstruction = observer.reconstruction();
    return "the estimation error has no bound, after a measurement beyond its own bound or a step under a rejected model. "
        + (reconstruction == null
            ? "The plant is not observable, so only a new estimate gives it one"
            : "It has one again after "
                + reconstruction.gains().length
                + " measurements in a row without an alarm");
  }

  @Override
  public double[] takenByEstimate(Revision revision) {
    return boundOf(revision).taken();
  }

  @Override
  public void reset() {
    boundOf(designs.active()).reset();
    boundOf(designs.newest()).reset();
    window.restart();
    started = false;
    hasInnovation = false;
    boundsAreBehind = false;
  }
}
