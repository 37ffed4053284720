package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Directions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Observer;
import org.tubempc.rpi.RpiWorkspace;
import org.tubempc.sets.ConvexSet;

/**
 * A bound on the estimation error d along each normal of a rigid tube, which every measurement
 * renews.
 *
 * <p>Split each normal as (P_e, P_d). If P_d d <= bound, then HP = PA gives P_d d+ <= H bound + h -
 * P_e L (y - C xhat), where h is the support of w and v. So the stacked error is in the tube
 * whenever the known part has P_e (xhat - z) <= q - bound, which is the constraint on z_0.
 */
final class FacewiseErrorBound implements EstimationBound {
  private final NormalSupports along;
  private final double[] initial;

  /** P_d. */
  private final double[][] onEstimation;

  /** -P_e L. */
  private final Directions correction;

  private final double[] bound;
  private final double[] carried;
  private final double[] supports;
  private @Nullable ConvexSet supportedDisturbance;
  private @Nullable ConvexSet supportedNoise;

  FacewiseErrorBound(RigidShape shape) {
    Observer observer = Objects.requireNonNull(shape.error.observer());
    int rows = shape.rpi.rowCount();
    along = shape.along;
    initial = new double[rows];
    shape.rpi.supportTable().measure(Objects.requireNonNull(shape.error.initialSet()), initial);
    double[][] onEstimate = Matrices.block(shape.normals(), 0, 0, rows, observer.gain().length);
    double[][] entry = Arrays.copyOf(shape.error.noiseMap(), observer.gain().length);
    correction =
        new Directions(Matrices.times(onEstimate, Matrices.scale(-1, entry)), observer.c().length);
    onEstimation = Matrices.times(shape.normals(), shape.error.disturbanceMap());
    bound = initial.clone();
    carried = new double[rows];
    supports = new double[rows];
  }

  @Override
  public void reset() {
    Vectors.copy(initial, bound);
  }

  @Override
  public void startWithin(double[] lower, double[] upper) {
    for (int i = 0; i < bound.length; i++) {
      bound[i] = 0;
      for (int j = 0; j < lower.length; j++) {
        double weight = onEstimation[i][j];
        bound[i] += weight * (weight > 0 ? upper[j] : lower[j]);
      }
    }
  }

  @Override
  public void enclose(Tube tube, double[] lower, double[] upper) {
    int outputs = correction.dimension();
    for (int j = 0; j < lower.length; j++) {
      upper[j] = innovationBound(tube, 2 * outputs + j);
      lower[j] = -innovationBound(tube, 2 * outputs + lower.length + j);
    }
  }

  // Any certificate gives a valid bound. That of the design in force keeps its plan feasible, and
  // that of a waiting design leads into the new tube, so the lesser serves both.
  @Override
  public void advance(Tube inForce, Tube waiting, Uncertainty acting, double[] innovation) {
    if (acting.disturbance() != supportedDisturbance || acting.noise() != supportedNoise) {
      along.measure(acting, carried, supports);
      supportedDisturbance = acting.disturbance();
      supportedNoise = acting.noise();
    }
    RpiWorkspace first = ((RigidTube) inForce).set;
    RpiWorkspace second = ((RigidTube) waiting).set;
    for (int i = 0; i < bound.length; i++) {
      double image = first.imageBound(i, bound);
      carried[i] =
          -supports[i] - (second == first ? image : Math.min(image, second.imageBound(i, bound)));
    }
    correction.excess(innovation, carried, bound);
  }

  @Override
  public double innovationBound(Tube inForce, int side) {
    var tube = (RigidTube) inForce;
    return tube.set.watchedBound(tube.shape.limits.count() + side, bound);
  }

  @Override
  public double[] supports() {
    return bound;
  }
}
