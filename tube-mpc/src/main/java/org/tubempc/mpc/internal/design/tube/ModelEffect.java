package org.tubempc.mpc.internal.design.tube;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.model.Channels;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.sets.Box;
import org.tubempc.sets.LinearImage;

/**
 * The part of the models' error that is added to W: all of it if the scales of the {@link Channels}
 * are fixed, and what their E make of a d that is not known ahead.
 *
 * @param set the image of a box
 * @param domain if the scales are fixed, the box of (x, u) within which the set holds the error
 */
public record ModelEffect(LinearImage set, @Nullable Box domain) {
  private static final String WHY_FIXED =
      "with a rigid tube, a measurement or an input delay, the models' error is taken at its largest"
          + " over the limits";

  /**
   * Returns that part, or null if there is none.
   *
   * @throws NoSolutionException if it needs a limit that is missing
   */
  static @Nullable ModelEffect of(Model model, LimitSets limits) {
    Plant plant = model.plant();
    if (plant.models().isEmpty()) {
      return null;
    }
    Box ofMeasured = plant.models().ofUnknownMeasured(plant);
    int axes = Vectors.maxAbs(ofMeasured.upper()) > 0 ? plant.states() : 0;
    double[][] columns = Arrays.copyOf(Matrices.identity(plant.states()), axes);
    double[] lower = Arrays.copyOf(ofMeasured.lower(), axes);
    double[] upper = Arrays.copyOf(ofMeasured.upper(), axes);
    Box domain = model.channels().isFixed() ? limits.boundingBox(plant) : null;
    if (domain != null) {
      Box errors = errorsWithin(domain, model.channels(), plant);
      columns = Matrices.above(columns, model.channels().columns());
      lower = Vectors.concat(lower, errors.lower());
      upper = Vectors.concat(upper, errors.upper());
    }
    return columns.length == 0
        ? null
        : new ModelEffect(
            LinearImage.of(Matrices.transpose(columns), Box.of(lower, upper)), domain);
  }

  /** Returns the range of each channel's error. */
  private static Box errorsWithin(Box domain, Channels channels, Plant plant) {
    double[] point = Vectors.concat(plant.operatingState(), plant.operatingInput());
    double[] lower = Vectors.filled(channels.rows().length, Double.POSITIVE_INFINITY);
    double[] upper = Vectors.negated(lower);
    for (int j = 0; j < lower.length; j++) {
      for (double[] row : channels.rows()[j]) {
        if (Vectors.maxAbs(Arrays.copyOfRange(row, point.length, row.length - 1)) > 0) {
          throw new NoSolutionException(
              WHY_FIXED
                  + ". The models differ in E, and a forecast has no limit. Use the growing tube, or"
                  + " give the measured disturbance a range");
        }
        double least = row[row.length - 1];
        double most = least;
        for (int k = 0; k < point.length; k++) {
          double from = row[k] == 0 ? 0 : row[k] * (domain.lower(k) - point[k]);
          double to = row[k] == 0 ? 0 : row[k] * (domain.upper(k) - point[k]);
          least += Math.min(from, to);
          most += Math.max(from, to);
        }
        if (!Double.isFinite(most - least)) {
          throw new NoSolutionException(
              WHY_FIXED
                  + ", so it needs "
                  + missing(domain, channels, plant)
                  + ". Add that, or use"
                  + " the growing tube with the state measured, whose tube follows the plan");
        }
        lower[j] = Math.min(lower[j], least);
        upper[j] = Math.max(upper[j], most);
      }
    }
    return Box.of(lower, upper);
  }

  private static String missing(Box domain, Channels channels, Plant plant) {
    List<String> labels = Quantity.MIXED.labels(plant);
    Set<String> missing = new LinkedHashSet<>();
    for (int k = 0; k < labels.size(); k++) {
      boolean below = Double.isInfinite(domain.lower(k));
      boolean above = Double.isInfinite(domain.upper(k));
      if ((below || above) && dependsOn(channels, k)) {
        missing.add(
            (below ? (above ? "a lower and an upper" : "a lower") : "an upper")
                + " limit on "
                + labels.get(k));
      }
    }
    return missing.isEmpty() ? "smaller limits" : String.join(" and ", missing);
  }

  private static boolean dependsOn(Channels channels, int entry) {
    return Arrays.stream(channels.rows()).flatMap(Arrays::stream).anyMatch(row -> row[entry] != 0);
  }

  /** Returns the effect of models that differ by a multiple of these. */
  public ModelEffect scaled(double factor) {
    return new ModelEffect(LinearImage.of(Matrices.scale(factor, set.map()), set.set()), domain);
  }

  /** Returns whether the set holds the error if an entry of (x, u) lies between two values. */
  public boolean holdsFor(int entry, double least, double most) {
    if (domain == null) {
      return true;
    }
    double rounding = Tolerances.LIMIT * (domain.upper(entry) - domain.lower(entry));
    return least >= domain.lower(entry) - rounding && most <= domain.upper(entry) + rounding;
  }
}
