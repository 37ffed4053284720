package org.tubempc.mpc.internal.qp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.sets.ConvexSet;

/**
 * Decides whether the origin is outside conv{p_i} + W, by the search for a y with y . v &lt;= -1 at
 * every vertex v of that sum. So "outside" always rests on a separating plane. One thread owns an
 * instance, and a test allocates nothing.
 */
public final class ConvexHull implements Inequalities {

  private final double[] lower;

  private final double[] upper;
  private final double[] slack;

  private final DualActiveSet kernel;

  /** One over the width of the sum along each axis. */
  private final double[] unit;

  private final double[] direction;
  private final double[] vertex;
  private double[][] points = {};
  private @Nullable ConvexSet set;

  /** Creates a workspace in which W is the origin. */
  public ConvexHull(int dimension) {
    lower = new double[dimension];
    upper = new double[dimension];
    slack = new double[dimension];
    unit = new double[dimension];
    direction = new double[dimension];
    vertex = new double[dimension];
    kernel = new DualActiveSet(dimension);
    kernel.reserve(dimension);
    kernel.giveUpBeyond(1 / Tolerances.IN_HULL);
  }

  /** Returns the lower corner of the box around W, for the caller to write. */
  public double[] lower() {
    return lower;
  }

  /** Returns its upper corner, likewise. */
  public double[] upper() {
    return upper;
  }

  /** Returns by how much W is widened, likewise. */
  public double[] slack() {
    return slack;
  }

  /**
   * Returns whether the origin is outside.
   *
   * @param added W, or null if it is all of its box
   */
  public boolean excludesOrigin(double[][] hull, @Nullable ConvexSet added) {
    points = hull;
    set = added;
    for (int j = 0; j < unit.length; j++) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (double[] point : points) {
        least = Math.min(least, point[j] + lower[j] - slack[j]);
        most = Math.max(most, point[j] + upper[j] + slack[j]);
      }
      if (least > 0 || most < 0) {
        return true;
      }
      unit[j] = most - least > Double.MIN_NORMAL ? 1 / (most - least) : 0;
    }
    if (set == null && isReachedFromMean()) {
      return false;
    }
    kernel.forget();
    return kernel.solve(this) == DualActiveSet.Outcome.OPTIMAL;
  }

  /** Tries the segment from the mean of the points to each, which is quick and mostly enough. */
  private boolean isReachedFromMean() {
    double[] mean = direction;
    Arrays.fill(mean, 0);
    for (double[] point : points) {
      Vectors.addScaled(1.0 / points.length, point, mean);
    }
    for (double[] point : points) {
      double first = 0;
      double last = 1;
      for (int j = 0; j < mean.length && first <= last; j++) {
        double from = (-upper[j] - slack[j] - mean[j]) / (point[j] - mean[j]);
        double to = (-lower[j] + slack[j] - mean[j]) / (point[j] - mean[j]);
        // A NaN is 0 / 0: the whole segment lies on a side of the box.
        first = Math.min(from, to) > first ? Math.min(from, to) : first;
        last = Math.max(from, to) < last ? Math.max(from, to) : last;
      }
      if (first <= last) {
        return true;
      }
    }
    return false;
  }

  @Override
  public int violatedRow(double[] y, int length, double distance, ActiveRows active) {
    for (int j = 0; j < direction.length; j++) {
      direction[j] = unit[j] * (length == 0 ? 1 : y[j]);
    }
    double[] best = points[0];
    for (double[] point : points) {
      best = Vectors.dot(direction, point) > Vectors.dot(direction, best) ? point : best;
    }
    if (set != null) {
      set.supportPoint(direction, vertex);
    }
    for (int j = 0; j < vertex.length; j++) {
      boolean up = length == 0 || y[j] > 0;
      double ofSet = set != null ? vertex[j] : up ? upper[j] : lower[j];
      vertex[j] = unit[j] * (best[j] + ofSet + (up ? slack[j] : -slack[j]));
    }
    // Any negative support separates.
    return Vectors.dot(vertex, y) < -0.5 ? NONE : 0;
  }

  @Override
  public int normal(int row, double[] out) {
    Vectors.scale(DenseInequalities.inverseLength(vertex), vertex, out);
    return vertex.length;
  }

  @Override
  public double bound(int row) {
    return -DenseInequalities.inverseLength(vertex);
  }
}
