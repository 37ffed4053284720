package org.tubempc.internal.rpi;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.sets.Supports;
import org.tubempc.sets.ConvexSet;

/**
 * The system x+ = Ax + w.
 *
 * @param a the stable matrix A, never changed
 * @param disturbance W, compact
 * @param initial states that the set must contain as well, if any
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and shared without copies on purpose.
public record Loop(double[][] a, ConvexSet disturbance, @Nullable ConvexSet initial) {
  private static final double STABILITY_MARGIN = 1e-10;
  private static final int MOST_DOUBLINGS = 40;

  /** Throws unless every eigenvalue of A is inside the unit circle. */
  public static void requireStable(double[][] a) {
    double radius = Decompositions.spectralRadius(a);
    if (!isStable(radius)) {
      throw new NoSolutionException(
          "no invariant set exists, because the loop is not stable: A = "
              + Text.matrix(a)
              + " has spectral radius "
              + Text.number(radius)
              + ". Close the loop with a gain that brings it below 1");
    }
  }

  /** Returns whether a spectral radius is below 1 by more than rounding. */
  public static boolean isStable(double radius) {
    return radius < 1 - STABILITY_MARGIN;
  }

  /** Returns the number of states. */
  public int dimension() {
    return a.length;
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
    scaleUndisturbedStates(scale);
    return scale;
  }

  // A little of the offset counts, so that a thin set far from the origin stays representable.
  private static double size(ConvexSet set, int axis) {
    double upper = Supports.alongAxis(set, axis, 1);
    double lower = -Supports.alongAxis(set, axis, -1);
    return Math.max(0, upper - lower) / 2 + 1e-4 * Math.abs(upper + lower);
  }

  // A state that W never reaches is sized by its effect on the states that have a size.
  private void scaleUndisturbedStates(double[] scale) {
    for (int remaining = scale.length; remaining > 0; remaining--) {
      int unsized = -1;
      boolean progress = false;
      for (int j = 0; j < scale.length; j++) {
        if (scale[j] == 0) {
          double effect = 0;
          for (int i = 0; i < scale.length; i++) {
            effect = Math.max(effect, scale[i] == 0 ? 0 : Math.abs(a[i][j]) / scale[i]);
          }
          scale[j] = effect == 0 ? 0 : 1 / effect;
          progress |= effect != 0;
          unsized = j;
        }
      }
      if (unsized < 0) {
        return;
      }
      if (!progress) {
        scale[unsized] = 1;
      }
    }
  }
}
