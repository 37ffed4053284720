package org.tubempc.mpc.internal.online;

import java.util.Objects;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tube.EstimationBound;
import org.tubempc.mpc.internal.tube.Tube;
import org.tubempc.mpc.internal.tube.Uncertainty;

/** An observer, with a bound on its error d = x - xhat. */
public final class OutputSensing implements Sensing {
  private static final double TOLERANCE = 1e-9;
  private static final double ROUNDING = 1e-12;
  private static final double FASTEST_FADING = 0.9;

  private final Plant plant;
  private final Designs designs;
  private final double[] estimate;
  private final double[] next;
  private final double[] innovation;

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
  private boolean sound;

  /** Creates an observer that still needs an estimate. */
  public OutputSensing(Plant plant, Observer observer, Designs designs) {
    this.plant = plant;
    this.observer = observer;
    this.designs = designs;
    lower = new double[plant.states()];
    upper = new double[lower.length];
    estimate = new double[plant.states()];
    next = new double[estimate.length];
    terms = new double[estimate.length];
    fading = fadingUnder(observer);
    innovation = new double[observer.c().length];
  }

  private static double fadingUnder(Observer observer) {
    return Math.max(FASTEST_FADING, Math.sqrt(observer.radius()));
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
  public void advance(double[] measurement, double[] appliedInput, double[] state) {
    if (hasInnovation) {
      plant.predict(estimate, appliedInput, next);
      for (int i = 0; i < terms.length; i++) {
        terms[i] = Math.max(fading * terms[i], plant.termsOf(i, estimate, appliedInput));
      }
      Matrices.multiplyAdd(observer.gain(), innovation, next);
      Vectors.copy(next, estimate);
      advanceBounds();
    }
    for (int i = 0; i < innovation.length; i++) {
      innovation[i] = measurement[i] - Vectors.dot(observer.c()[i], estimate);
    }
    hasInnovation = true;
    Vectors.copy(estimate, state);
  }

  private void advanceBounds() {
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
  }

  private static EstimationBound boundOf(Revision revision) {
    return Objects.requireNonNull(revision.bound);
  }

  @Override
  public void receiveUpdate() {
    EstimationBound known = boundOf(designs.newest());
    known.enclose(designs.newest().design.tube(), lower, upper);
    designs.receive();
    Revision newest = designs.newest();
    if (newest.bound != known) {
      boundOf(newest).startWithin(lower, upper);
      observer = Objects.requireNonNull(newest.design.geometry().error().observer());
      fading = fadingUnder(observer);
    }
  }

  /** The innovation is Cd + v, so each entry must be within the bounds of those two. */
  @Override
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
      exceeded |= (side < outputs ? innovation[i] : -innovation[i]) > most + slack;
    }
    sound &= !exceeded;
    return exceeded;
  }

  @Override
  public boolean isSound() {
    return sound;
  }

  @Override
  public double[] takenByEstimate(Revision revision) {
    return boundOf(revision).taken();
  }

  @Override
  public void reset() {
    boundOf(designs.active()).reset();
    boundOf(designs.newest()).reset();
    started = false;
    hasInnovation = false;
  }
}
