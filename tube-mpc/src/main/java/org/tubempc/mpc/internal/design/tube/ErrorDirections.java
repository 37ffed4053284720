package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.sets.ConvexSet;

/** The directions along which a controller needs the support of the error, one a row. */
public final class ErrorDirections {
  private ErrorDirections() {}

  /** Returns those of all limits, of the innovation, and of the axes of the estimation error. */
  static double[][] all(ErrorModel error, LimitTable limits) {
    double[][] axes =
        error.observer() == null ? new double[0][] : Matrices.transpose(error.disturbanceMap());
    return Matrices.above(
        ofLimitsAndInnovation(error, limits), Matrices.above(axes, Matrices.scale(-1, axes)));
  }

  /** Returns for each of {@link #all} directions its opposite, or {@link Opposites#NONE}. */
  static int[] opposites(ErrorModel error, LimitTable limits) {
    int states = error.observer() == null ? 0 : error.model().states();
    int[] opposite =
        Arrays.copyOf(limits.opposites(), limits.count() + 2 * (error.noiseCount() + states));
    pairUp(opposite, limits.count(), error.noiseCount());
    pairUp(opposite, opposite.length - 2 * states, states);
    return opposite;
  }

  private static void pairUp(int[] opposite, int first, int count) {
    for (int i = first; i < first + count; i++) {
      opposite[i] = i + count;
      opposite[i + count] = i;
    }
  }

  private static double[][] ofLimitsAndInnovation(ErrorModel error, LimitTable limits) {
    return Matrices.above(limits.directionsIn(error), error.innovationDirections());
  }

  /**
   * Returns the directions along which a tube should be tight. A bound that stands for no limit is
   * left out, so that it does not affect the choice of normals.
   */
  public static double[][] nearLimits(
      ErrorModel error, LimitTable limits, Uncertainty uncertainty) {
    double[][] all = ofLimitsAndInnovation(error, limits);
    ConvexSet driving = uncertainty.drivingSet(error);
    return IntStream.range(0, all.length)
        .filter(
            i ->
                i >= limits.count()
                    || !limits.isRemote(i)
                    || limits.get(i).distance()
                        <= Tolerances.NO_LIMIT * earlySupport(error, driving, all[i]))
        .mapToObj(i -> all[i])
        .toArray(double[][]::new);
  }

  /** Returns the largest |h(f A^k)| for k below the error's dimension, with h the support. */
  private static double earlySupport(ErrorModel error, ConvexSet driving, double[] direction) {
    return Stream.iterate(direction, row -> Matrices.times(row, error.a()))
        .limit(error.dimension())
        .mapToDouble(row -> Math.abs(driving.support(row.clone())))
        .max()
        .orElseThrow();
  }
}
