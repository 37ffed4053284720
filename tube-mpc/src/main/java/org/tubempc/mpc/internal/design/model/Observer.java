package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Sizes;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/**
 * The predictor xhat+ = A xhat + Bu + L (y - C xhat), for y = Cx + v. Its arrays are shared, and
 * never changed.
 *
 * @param gain L
 * @param initialError the set that holds x - xhat when the estimate is given
 * @param radius the spectral radius of A - LC
 * @param variances the squared half-widths of W, which stand in for the variances of w
 * @param reconstruction null if the plant is not observable
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Observer(
    double[][] c,
    double[][] gain,
    ConvexSet initialError,
    double radius,
    double[] variances,
    @Nullable ErrorReconstruction reconstruction) {
  /** Keeps the default weights definite when W or the noise is flat. */
  private static final double SMALLEST_SHARE = 1e-3;

  private static final double FASTEST_FADING = 0.9;

  /** Checks that a given gain makes the estimate converge, or computes one. */
  public static Observer of(
      Model model,
      double[][] c,
      double @Nullable [][] gain,
      ConvexSet disturbance,
      ConvexSet noise,
      ConvexSet initialError) {
    Plant plant = model.plant();
    int n = plant.states();
    double[] variance = variances(model, c, disturbance, noise);
    // Solving even for a given gain tells an undetectable plant from a poor gain.
    double[][] fallback =
        Riccati.observerGain(
            plant,
            c,
            Matrices.diagonal(Arrays.copyOf(variance, n)),
            Matrices.diagonal(Arrays.copyOfRange(variance, n, variance.length)));
    double[][] chosen = gain == null ? fallback : gain;
    double[][] loop = Matrices.minus(plant.a(), Matrices.times(chosen, c));
    double radius = Decompositions.spectralRadius(loop);
    if (!Decompositions.isStable(radius)) {
      throw new NoSolutionException(
          "the observer gain "
              + Refusals.shown("L", chosen)
              + " does not make the estimate converge: A - LC has spectral radius "
              + Text.number(radius));
    }
    double[] ofStates = Arrays.copyOf(variance, n);
    var reconstruction = ErrorReconstruction.of(loop, c, chosen, ofStates);
    return new Observer(c, chosen, initialError, radius, ofStates, reconstruction);
  }

  /** Returns a rate below 1 that bounds the asymptotic decay of the estimation error. */
  public double fading() {
    return Math.max(FASTEST_FADING, Math.sqrt(radius));
  }

  /** Returns A - LC. */
  public double[][] errorLoop(Plant plant) {
    return Matrices.minus(plant.a(), Matrices.times(gain, c));
  }

  // The squared half-widths of the sets stand in for variances, so the gain follows a change of
  // units. A state or an output without a width takes a little of those that it is linked to.
  private static double[] variances(
      Model model, double[][] c, ConvexSet disturbance, ConvexSet noise) {
    double[] width = Vectors.concat(halfWidths(disturbance), halfWidths(noise));
    double[][] links =
        Matrices.block(Matrices.above(model.plant().a(), c), 0, 0, width.length, width.length);
    double[] lastResort = Vectors.filled(width.length, 1);
    System.arraycopy(model.lqr().costSizes(), 0, lastResort, 0, model.states());
    double[] size = Sizes.completed(links, width, lastResort);
    Arrays.setAll(width, j -> width[j] > 0 ? width[j] : SMALLEST_SHARE * size[j]);
    return Vectors.times(width, width);
  }

  private static double[] halfWidths(ConvexSet set) {
    Box box = set.boundingBox();
    return Vectors.scaled(0.5, Vectors.minus(box.upper(), box.lower()));
  }
}
