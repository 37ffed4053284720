package org.tubempc.mpc.internal.online;

import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.model.Plant;
import org.tubempc.mpc.internal.tightening.Geometry;
import org.tubempc.mpc.internal.tube.EstimationBound;
import org.tubempc.mpc.internal.tube.Tube;
import org.tubempc.mpc.internal.tube.Uncertainty;

/** An observer, with a bound on its error d = x - xhat. */
public final class OutputSensing implements Sensing {
  private static final double TOLERANCE = 1e-9;
  private static final double ROUNDING = 1e-12;
  private static final double FASTEST_FADING = 0.9;

  private final Plant plant;
  private final Observer observer;
  private final EstimationBound bound;
  private final double[] estimate;
  private final double[] next;
  private final double[] innovation;

  /** The size that the rounding error of each entry of the estimate is relative to. */
  private final double[] terms;

  /** Past rounding stays in the estimate, and fades no faster than any other error of it. */
  private final double fading;

  private boolean started;
  private boolean hasInnovation;
  private boolean sound;

  /** Creates an observer that still needs an estimate. */
  public OutputSensing(Geometry geometry, Observer observer) {
    this.observer = observer;
    plant = geometry.model().plant();
    bound = geometry.shape().newEstimationBound();
    estimate = new double[plant.states()];
    next = new double[estimate.length];
    terms = new double[estimate.length];
    fading =
        Math.max(
            FASTEST_FADING, Math.sqrt(Decompositions.spectralRadius(observer.errorLoop(plant))));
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
  public void advance(
      double[] measurement, double[] appliedInput, Designs designs, double[] state) {
    if (hasInnovation) {
      plant.predict(estimate, appliedInput, next);
      for (int i = 0; i < terms.length; i++) {
        terms[i] = Math.max(fading * terms[i], plant.termsOf(i, estimate, appliedInput));
      }
      Matrices.multiplyAdd(observer.gain(), innovation, next);
      Vectors.copy(next, estimate);
      bound.advance(
          designs.active().design.tube(),
          designs.newest().design.tube(),
          designs.acting(),
          innovation);
    }
    for (int i = 0; i < innovation.length; i++) {
      innovation[i] = measurement[i] - Vectors.dot(observer.c()[i], estimate);
    }
    hasInnovation = true;
    Vectors.copy(estimate, state);
  }

  /** The innovation is Cd + v, so each entry must be within the bounds of those two. */
  @Override
  public boolean sawExcess(double[] measurement, Designs designs) {
    Uncertainty acting = designs.acting();
    Tube tube = designs.active().design.tube();
    int outputs = innovation.length;
    boolean exceeded = false;
    for (int side = 0; side < 2 * outputs; side++) {
      int i = side % outputs;
      int entry = estimate.length + i;
      double noise = side < outputs ? acting.upper(entry) : -acting.lower(entry);
      double most = bound.innovationBound(tube, side) + noise;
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
  public double[] takenByEstimate() {
    return bound.taken();
  }

  @Override
  public void reset() {
    bound.reset();
    started = false;
    hasInnovation = false;
  }
}
