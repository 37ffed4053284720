package org.tubempc.mpc.internal.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** The predictor xhat+ = A xhat + Bu + L (y - C xhat), for y = Cx + v. Immutable. */
public final class Observer {
  /** Keeps the default weights definite when W or the noise is flat. */
  private static final double SMALLEST_SHARE = 1e-3;

  public final double[][] c;
  public final double[][] gain;

  /** The set that holds x - xhat when the estimate is given. */
  public final ConvexSet initialError;

  /** Checks that a given gain makes the estimate converge, or computes one. */
  public Observer(
      LinearSystem system,
      double[][] c,
      double @Nullable [][] gain,
      ConvexSet disturbance,
      ConvexSet noise,
      ConvexSet initialError) {
    this.c = c;
    this.initialError = initialError;
    // Solving even for a given gain tells an undetectable plant from a poor gain.
    double[][] fallback =
        Riccati.observerGain(system.a(), c, covariance(disturbance), covariance(noise));
    this.gain = gain == null ? fallback : gain;
    double radius = Decompositions.spectralRadius(errorLoop(system));
    if (!Loop.isStable(radius)) {
      throw new NoSolutionException(
          "the observer gain L = "
              + Text.matrix(this.gain)
              + " does not make the estimate converge: A - LC has spectral radius "
              + Text.number(radius));
    }
  }

  /** Returns A - LC. */
  public double[][] errorLoop(LinearSystem system) {
    return Matrices.minus(system.a(), Matrices.times(gain, c));
  }

  // The squared half-widths of a set stand in for variances, so the gain follows a change of units.
  private static double[][] covariance(ConvexSet set) {
    Box box = set.boundingBox();
    double[] halfWidth = new double[set.dimension()];
    Arrays.setAll(halfWidth, j -> (box.upper(j) - box.lower(j)) / 2);
    double floor =
        SMALLEST_SHARE
            * Arrays.stream(halfWidth).filter(width -> width > 0).min().orElse(SMALLEST_SHARE);
    Arrays.setAll(halfWidth, j -> Math.max(halfWidth[j], floor));
    return Matrices.diagonal(Vectors.times(halfWidth, halfWidth));
  }
}
