package org.tubempc.mpc.internal.design.tube;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.ConvexSets;
import org.tubempc.sets.MinkowskiSum;

/**
 * A W and a noise set, with their bounding boxes. Reused in place, so that updates make no garbage.
 */
public final class Uncertainty {
  /** W as it was given, what a forecast's error and the models add to it, and the sums. */
  private ConvexSet given;

  private @Nullable ConvexSet forecastEffect;
  private @Nullable ModelEffect modelEffect;
  private ConvexSet withoutModels;
  private ConvexSet disturbance;
  private @Nullable ConvexSet noise;

  /** The bounds of the entries of w, followed by those of v. */
  private final double[] lower;

  private final double[] upper;

  /** W once it has been widened in place. */
  private final ConvexSet widened;

  /** Measures the sets. */
  public Uncertainty(ConvexSet disturbance, @Nullable ConvexSet noise) {
    this.disturbance = disturbance;
    given = disturbance;
    withoutModels = disturbance;
    lower = new double[disturbance.dimension() + (noise == null ? 0 : noise.dimension())];
    upper = new double[lower.length];
    widened = new ChangingBox(lower, upper, disturbance.dimension());
    this.noise = noise;
    replace(disturbance, noise);
  }

  /** Returns zero sets, with the dimensions that an error model needs. */
  static Uncertainty none(ErrorModel error) {
    return new Uncertainty(
        Box.symmetric(new double[error.model().states()]),
        error.observer() == null ? null : Box.symmetric(new double[error.noiseCount()]));
  }

  /** Changes to other sets of the same dimensions, except where they are null. */
  public void replace(@Nullable ConvexSet newDisturbance, @Nullable ConvexSet newNoise) {
    if (newDisturbance != null) {
      given = newDisturbance;
      withoutModels = forecastEffect == null ? given : MinkowskiSum.of(given, forecastEffect);
      disturbance =
          modelEffect == null ? withoutModels : MinkowskiSum.of(withoutModels, modelEffect.set());
      measure(disturbance, 0);
    }
    if (newNoise != null) {
      noise = newNoise;
      measure(newNoise, disturbance.dimension());
    }
  }

  /**
   * Adds the error of a plant's forecast to W, if it has one, in place of any other. Returns this.
   */
  public Uncertainty forPlant(Plant plant) {
    forecastEffect = plant.forecastEffect();
    replace(forecastEffect == null ? null : given, null);
    return this;
  }

  /**
   * Adds what a model's extreme models need within some limits, in place of any other. Returns
   * this.
   *
   * @throws NoSolutionException if they need a limit that is missing
   */
  public Uncertainty forModels(Model model, LimitSets limits) {
    setModelEffect(ModelEffect.of(model, limits));
    return this;
  }

  /** Replaces what the models add to W. */
  public void setModelEffect(@Nullable ModelEffect effect) {
    if (effect != null || modelEffect != null) {
      modelEffect = effect;
      replace(given, null);
    }
  }

  /** Returns what they add, if anything. */
  public @Nullable ModelEffect modelEffect() {
    return modelEffect;
  }

  /** Returns W with a forecast's error, but without that. */
  public ConvexSet withoutModels() {
    return withoutModels;
  }

  /** Returns whether nothing is added to W as it was given. */
  public boolean isAsGiven() {
    return forecastEffect == null && modelEffect == null;
  }

  /** Returns W as it was given. Later changes do not affect it. */
  public ConvexSet given() {
    return isAsGiven() ? disturbanceSnapshot() : given;
  }

  /** Makes W the smallest box that holds it and another. Allocates nothing. */
  public void widen(double[] least, double[] most) {
    for (int j = 0; j < least.length; j++) {
      lower[j] = Math.min(lower[j], least[j]);
      upper[j] = Math.max(upper[j], most[j]);
    }
    disturbance = widened;
  }

  private void measure(ConvexSet set, int first) {
    for (int j = 0; j < set.dimension(); j++) {
      lower[first + j] = ConvexSets.lower(set, j);
      upper[first + j] = ConvexSets.upper(set, j);
    }
  }

  /** Copies another holder of the same dimensions. */
  public void copyFrom(Uncertainty other) {
    disturbance = other.disturbance == other.widened ? widened : other.disturbance;
    given = other.given;
    forecastEffect = other.forecastEffect;
    modelEffect = other.modelEffect;
    withoutModels = other.withoutModels;
    noise = other.noise;
    Vectors.copy(other.lower, lower);
    Vectors.copy(other.upper, upper);
  }

  /** Returns an independent copy. */
  public Uncertainty copy() {
    var copy = new Uncertainty(disturbanceSnapshot(), noise);
    copy.given = given;
    copy.forecastEffect = forecastEffect;
    copy.modelEffect = modelEffect;
    copy.withoutModels = withoutModels;
    return copy;
  }

  /** Returns W as a set that later changes of this object do not affect. */
  public ConvexSet disturbanceSnapshot() {
    return disturbance == widened ? widened.boundingBox() : disturbance;
  }

  /** Returns whether W is all of its bounding box. */
  public boolean isBox() {
    return disturbance instanceof Box || disturbance == widened;
  }

  /** Returns W, which may change with this holder. */
  public ConvexSet disturbance() {
    return disturbance;
  }

  /** Returns the set of v, under output feedback. */
  public @Nullable ConvexSet noise() {
    return noise;
  }

  /** Returns the least value of an entry of (w, v). */
  public double lower(int entry) {
    return lower[entry];
  }

  /** Returns the largest value of an entry of (w, v). */
  public double upper(int entry) {
    return upper[entry];
  }

  /** Returns the middle of that range. */
  public double middle(int entry) {
    return (lower[entry] + upper[entry]) / 2;
  }

  /** Returns whether W and the noise set each equal the other's, or lie in it if it is a box. */
  boolean isInBoxesOf(Uncertainty other) {
    for (int j = 0; j < lower.length; j++) {
      ConvexSet own = j < disturbance.dimension() ? disturbance : noise;
      ConvexSet outer = j < disturbance.dimension() ? other.disturbance : other.noise;
      if (own != outer
          && !(outer instanceof Box && lower[j] >= other.lower[j] && upper[j] <= other.upper[j])) {
        return false;
      }
    }
    return true;
  }

  /** Writes how the middles of the sets drive the error. */
  void middleIn(ErrorModel error, double[] out) {
    int n = disturbance.dimension();
    for (int i = 0; i < out.length; i++) {
      out[i] = 0;
      for (int j = 0; j < n; j++) {
        out[i] += error.disturbanceMap()[i][j] * middle(j);
      }
      for (int j = n; j < lower.length; j++) {
        out[i] += error.noiseMap()[i][j - n] * middle(j);
      }
    }
  }

  /** Returns the set of all that drives the error. */
  public ConvexSet drivingSet(ErrorModel error) {
    return error.drivingSet(disturbanceSnapshot(), noise);
  }
}
