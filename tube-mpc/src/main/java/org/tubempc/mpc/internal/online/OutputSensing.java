package org.tubempc.mpc.internal.online;

import java.util.Objects;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.tightening.TubeShape;

/**
 * An observer, with a running bound on its error d = x - xhat.
 *
 * <p>Split each normal of the tube as (P_e, P_d). If P_d d <= bound, then HP = PA gives P_d d+ <= H
 * bound + push - P_e L (y - C xhat). So the stacked error is in the tube whenever the known part
 * has P_e (xhat - z) <= q - bound, and that is the anchor's constraint.
 */
public final class OutputSensing implements Sensing {
  private static final double TOLERANCE = 1e-9;

  private final LinearSystem system;
  private final Observer observer;
  private final double[] initialBound;

  /** -P_e L, and the normals along the rows of C and -C. */
  private final Directions correction;

  private final Bases innovationRows;
  private final double[] estimate;
  private final double[] next;
  private final double[] innovation;
  private final double[] bound;
  private final double[] carried;
  private boolean started;
  private boolean hasInnovation;
  private boolean sound;

  /** Creates an observer that still needs an estimate. */
  public OutputSensing(TubeShape shape, Observer observer) {
    this.observer = observer;
    system = shape.model.system;
    initialBound = Objects.requireNonNull(shape.floor);
    int n = system.stateCount();
    double[][] onEstimate =
        Matrices.block(shape.template.normals().rows(), 0, 0, shape.rowCount(), n);
    correction =
        new Directions(
            Matrices.times(onEstimate, Matrices.scale(-1, observer.gain)), observer.c.length);
    innovationRows = shape.multiples(shape.error.innovationDirections());
    estimate = new double[n];
    next = new double[n];
    innovation = new double[observer.c.length];
    bound = initialBound.clone();
    carried = new double[bound.length];
  }

  /** Starts from an estimate whose error lies in the initial error set. */
  public void start(double[] firstEstimate) {
    reset();
    Vectors.copy(firstEstimate, estimate);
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
      system.predict(estimate, appliedInput, next);
      Matrices.multiplyAdd(observer.gain, innovation, next);
      Vectors.copy(next, estimate);
      advanceBound(designs);
    }
    for (int i = 0; i < innovation.length; i++) {
      innovation[i] = measurement[i] - Vectors.dot(observer.c[i], estimate);
    }
    hasInnovation = true;
    Vectors.copy(estimate, state);
  }

  // Any certificate gives a valid bound. That of the design in force keeps its plan feasible, and
  // that of a waiting design leads into the new tube, so the lesser serves both.
  private void advanceBound(Designs designs) {
    Bases inForce = designs.active().tube.policy;
    Bases waiting = designs.newest().tube.policy;
    double[] push = designs.newest().announced.push;
    for (int i = 0; i < bound.length; i++) {
      double image = inForce.bound(i, bound);
      carried[i] =
          -push[i] - (waiting == inForce ? image : Math.min(image, waiting.bound(i, bound)));
    }
    correction.excess(innovation, carried, bound);
  }

  /** The innovation is Cd + v, so each entry must be within the bounds of those two. */
  @Override
  public boolean sawExcess(double[] measurement, Designs designs) {
    double[] noise = designs.newest().announced.noiseExtent;
    int outputs = innovation.length;
    boolean exceeded = false;
    for (int side = 0; side < 2 * outputs; side++) {
      int i = side % outputs;
      double most = innovationRows.bound(side, bound) + noise[side];
      double slack =
          TOLERANCE * (Math.abs(most) + Math.abs(noise[side]))
              + 1e-12 * (Math.abs(measurement[i]) + Vectors.absDot(observer.c[i], estimate));
      exceeded |=
          !innovationRows.isBlank(side)
              && (side < outputs ? innovation[i] : -innovation[i]) > most + slack;
    }
    sound &= !exceeded;
    return exceeded;
  }

  @Override
  public boolean isSound() {
    return sound;
  }

  @Override
  public double[] estimationBound() {
    return bound;
  }

  @Override
  public void reset() {
    Vectors.copy(initialBound, bound);
    started = false;
    hasInnovation = false;
  }
}
