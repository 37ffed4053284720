package org.tubempc.internal.rpi;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Sizes;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;

/**
 * The system x+ = Ax + w.
 *
 * @param a the stable matrix A, never changed
 * @param disturbance W, compact
 * @param initial states that the set must contain as well, if any
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and shared without copies on purpose.
public record Loop(double[][] a, ConvexSet disturbance, @Nullable ConvexSet initial) {

  private static final int MOST_DOUBLINGS = 40;

  /** Throws unless every eigenvalue of A is inside the unit circle. */
  public static void requireStable(double[][] a) {
    double radius = Decompositions.spectralRadius(a);
    if (!Decompositions.isStable(radius)) {
      throw new NoSolutionException(
          "no invariant set exists, because the loop is not stable: it has spectral radius "
              + Text.number(radius)
              + ". Close the loop with a gain that brings it below 1");
    }
  }

  /** Returns the number of states. */
  public int dimension() {
    return a.length;
  }

  /** Writes the middle of a set's bounding box. */
  public static void middleOf(ConvexSet set, double[] out) {
    for (int j = 0; j < out.length; j++) {
      out[j] = (ConvexSets.lower(set, j) + ConvexSets.upper(set, j)) / 2;
    }
  }

  /** Returns (I - A)^-1, which takes a constant w to the state that rests under it. */
  public double[][] steadyGain() {
    return Decompositions.invert(Matrices.minus(Matrices.identity(a.length), a));
  }

  /** Returns the state that rests under the middle of W. */
  double[] center() {
    double[] middle = new double[a.length];
    middleOf(disturbance, middle);
    return Vectors.maxAbs(middle) == 0 ? middle : Matrices.times(steadyGain(), middle);
  }

  /**
   * Estimates how far each state can move, from the Gramian of a box around W. The estimate follows
   * a change of units, so dividing by it makes every tolerance independent of them.
   */
  public double[] stateScale() {
    int n = a.length;
    double[][] gramian = new double[n][n];
    for (int j = 0; j < n; j++) {
      double size = size(disturbance, j) + (initial == null ? 0 : size(initial, j));
      gramian[j][j] = size * size;
    }
    double[][] power = Matrices.transpose(a);
    for (int doubling = 0; doubling < MOST_DOUBLINGS; doubling++) {
      double[][] added = Matrices.congruence(power, gramian);
      boolean settled = (1L << doubling) >= n;
      for (int j = 0; j < n; j++) {
        settled &= added[j][j] <= 0.01 * gramian[j][j];
      }
      gramian = Matrices.plus(gramian, added);
      if (settled) {
        break;
      }
      power = Matrices.times(power, power);
    }
    double[] scale = new double[n];
    for (int j = 0; j < n; j++) {
      scale[j] = Math.sqrt(Math.max(0, gramian[j][j]));
    }
    return Sizes.completed(a, scale, Vectors.filled(n, 1));
  }

  // A little of the offset counts, so that a thin set far from the origin stays representable.
  private static double size(ConvexSet set, int axis) {
    double upper = ConvexSets.upper(set, axis);
    double lower = ConvexSets.lower(set, axis);
    return Math.max(0, upper - lower) / 2 + 1e-4 * Math.abs(upper + lower);
  }
}
