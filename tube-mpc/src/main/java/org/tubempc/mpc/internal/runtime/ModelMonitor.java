package org.tubempc.mpc.internal.runtime;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.mpc.internal.qp.ConvexHull;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.LinearImage;

/**
 * Decides whether some mixture of a plant's models, with some w in W, explains a step. Only the
 * control thread uses an instance.
 */
final class ModelMonitor {
  private final Plant plant;
  private final ConvexHull hull;

  /** (x - x0, u - u0, d - d_c, 1) during the step. */
  private final double[] signals;

  /** By model: what it adds to the nominal prediction, less what was seen to be added. */
  private final double[][] misses;

  /** The range of what the models add to each state. */
  private final double[] least;

  private final double[] most;

  /** What their E can make of the error of a forecast. */
  private final double[] ofForecast;

  private @Nullable ConvexSet measured;

  ModelMonitor(Plant plant) {
    this.plant = plant;
    int n = plant.states();
    hull = new ConvexHull(n);
    misses = new double[plant.models().differences().length][n];
    signals = new double[plant.models().differences()[0][0].length];
    signals[signals.length - 1] = 1;
    least = new double[n];
    most = new double[n];
    ofForecast = plant.models().ofForecastError(plant);
  }

  /**
   * Returns whether none does.
   *
   * @param seen the next state less the nominal plant's prediction
   * @param slack by how much rounding may have moved each entry of that
   */
  boolean isUnexplained(
      double[] state,
      double[] input,
      double[] d,
      double[] seen,
      double[] slack,
      Uncertainty judged) {
    int at = subtract(state, plant.operatingState(), 0);
    subtract(d, plant.measuredCenter(), subtract(input, plant.operatingInput(), at));
    double[][][] differences = plant.models().differences();
    for (int j = 0; j < seen.length; j++) {
      least[j] = Double.POSITIVE_INFINITY;
      most[j] = Double.NEGATIVE_INFINITY;
      double terms = 0;
      for (int i = 0; i < misses.length; i++) {
        double added = Vectors.dot(differences[i][j], signals);
        terms = Math.max(terms, Vectors.absDot(differences[i][j], signals));
        least[j] = Math.min(least[j], added);
        most[j] = Math.max(most[j], added);
        misses[i][j] = added - seen[j];
      }
      hull.slack()[j] = slack[j] + ofForecast[j] + Tolerances.ALARM * terms;
    }
    return excludes(judged.withoutModels());
  }

  private int subtract(double[] value, double[] point, int first) {
    for (int j = 0; j < value.length; j++) {
      signals[first + j] = value[j] - point[j];
    }
    return first + value.length;
  }

  @SuppressWarnings("ReferenceEquality") // A set is replaced, never changed.
  private boolean excludes(ConvexSet disturbance) {
    for (int j = 0; disturbance != measured && j < least.length; j++) {
      hull.lower()[j] = ConvexSets.lower(disturbance, j);
      hull.upper()[j] = ConvexSets.upper(disturbance, j);
    }
    measured = disturbance;
    return hull.excludesOrigin(misses, disturbance instanceof Box ? null : disturbance);
  }

  /** Moves an entry of what was seen to the nearest value that the models and W allow. */
  double clip(int entry, double seen) {
    return Math.max(
        least[entry] + hull.lower()[entry], Math.min(most[entry] + hull.upper()[entry], seen));
  }

  /** Returns the least multiple of W that explains the last step, beside some mixture. */
  OptionalDouble scale(Uncertainty judged) {
    ConvexSet nested = DisturbanceScale.withOrigin(judged.withoutModels());
    double[][] identity = Matrices.identity(least.length);
    OptionalDouble scale =
        DisturbanceScale.least(t -> !excludes(LinearImage.of(Matrices.scale(t, identity), nested)));
    excludes(judged.withoutModels());
    return scale;
  }
}
