package org.tubempc.mpc.loop;

import java.util.Comparator;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Plants;
import org.tubempc.mpc.RandomModels;

/**
 * All that can be announced to a running controller, and that the true plant obeys.
 *
 * @param system the nominal plant, without its models
 * @param range that of the measured disturbance, or null
 * @param forecastError null without a forecast
 * @param noise null under state feedback
 */
record World(
    LinearSystem system,
    RandomSet range,
    RandomSet forecastError,
    RandomSet disturbance,
    RandomSet noise,
    Limits limits,
    RandomModels models) {
  static final double THIN_MODELS = 1e-5;

  private static final int MOST_STATES = Integer.getInteger("tubempc.states", 4);

  /** Draws a plant that may be unstable. A coupled one stays near the origin. */
  static World draw(Dice dice, boolean coupled) {
    Random random = dice.of("plant");
    int n = 1 + (int) (MOST_STATES * Math.pow(random.nextDouble(), 1.5));
    int m = random.nextInt(1, Math.min(n + 1, 3) + 1);
    double[][] b = Plants.gaussian(random, n, m);
    LinearSystem system = LinearSystem.of(drawDynamics(dice, n), b);
    if (dice.has("operating point", 0.3)) {
      double far = coupled ? 1 : dice.magnitude("point", 0, 3);
      system =
          system.withOperatingPoint(
              gaussian(dice.of("point"), n, far), gaussian(dice.of("point"), m, far));
    }
    if (dice.has("offset", 0.25)) {
      system = system.withOffset(gaussian(dice.of("offset"), n, 0.1));
    }
    if (dice.has("delay", 0.35)) {
      system = system.withInputDelay(dice.of("delay").nextInt(1, 5));
    }
    RandomSet range = null;
    RandomSet forecastError = null;
    if (dice.has("measured disturbance", 0.3)) {
      Random ofRange = dice.of("range");
      int count = ofRange.nextInt(1, 3);
      range = RandomSet.any(ofRange, count, dice.magnitude("range", -2, -0.3));
      system = system.withMeasuredDisturbance(drawEffect(ofRange, b, count), range.set);
    } else if (dice.has("forecast", 0.4)) {
      Random ofError = dice.of("forecast error");
      int count = ofError.nextInt(1, 3);
      forecastError = RandomSet.any(ofError, count, dice.magnitude("forecast error", -3, -1));
      system = system.withForecast(drawEffect(ofError, b, count), forecastError.set);
    }
    RandomSet noise =
        dice.has("output feedback", 0.4)
            ? RandomSet.any(
                dice.of("noise"),
                dice.of("noise").nextInt(1, n + 1),
                dice.magnitude("noise", -3, -1))
            : null;
    RandomSet disturbance = RandomSet.any(dice.of("W"), n, 0.01);
    // A W of one point makes the default observer so slow that each design takes a second.
    while (noise != null && disturbance.isPoint()) {
      disturbance = RandomSet.any(dice.of("W"), n, 0.01);
    }
    return new World(
        system,
        range,
        forecastError,
        disturbance,
        noise,
        RandomLimits.draw(dice, system, coupled),
        RandomModels.NONE);
  }

  /** Draws an E, which the inputs can cancel half of the time. */
  private static double[][] drawEffect(Random random, double[][] b, int count) {
    return random.nextBoolean()
        ? Matrices.times(b, Plants.gaussian(random, b[0].length, count))
        : Matrices.scale(0.3, Plants.gaussian(random, b.length, count));
  }

  private static double[][] drawDynamics(Dice dice, int n) {
    Random random = dice.of("A");
    if (dice.has("integrators", 0.25)) {
      double[][] chain = Matrices.identity(n);
      double sampleTime = random.nextDouble(0.2, 1);
      IntStream.range(1, n).forEach(j -> chain[j - 1][j] = sampleTime);
      return chain;
    }
    double[][] a = Plants.gaussian(random, n, n);
    return Matrices.scale(random.nextDouble(0.4, 1.3) / Decompositions.spectralRadius(a), a);
  }

  static double[] gaussian(Random random, int length, double size) {
    return Vectors.scaled(size, Plants.gaussian(random, length));
  }

  int states() {
    return system.stateCount();
  }

  int inputs() {
    return system.inputCount();
  }

  boolean isObserved() {
    return noise != null;
  }

  /** Returns the sum of w and E times the forecast's error that goes farthest in a direction. */
  double[] worstDisturbance(double[] direction) {
    return plusForecastError(
        disturbance.farthestAlong(direction),
        effect -> forecastError.farthestAlong(Matrices.times(direction, effect)));
  }

  /** Returns that sum with the error of the listed model that takes it farthest. */
  double[] worstDisturbance(double[] direction, TruePlant plant, double[] sent) {
    return models.differences.stream()
        .map(model -> worstDisturbance(direction, plant, sent, model))
        .max(Comparator.comparingDouble(sum -> Vectors.dot(direction, sum)))
        .orElseGet(() -> worstDisturbance(direction));
  }

  /** Returns that sum with the error of one model, whose own E acts on the forecast's error. */
  double[] worstDisturbance(double[] direction, TruePlant plant, double[] sent, double[][] model) {
    double[] sum = disturbance.farthestAlong(direction);
    double[] d = plant.d;
    if (forecastError != null) {
      double[][] nominal = system.e().orElseThrow();
      double[][] own = Matrices.plus(nominal, RandomModels.onMeasured(model, system));
      double[] error = forecastError.farthestAlong(Matrices.times(direction, own));
      sum = Vectors.plus(sum, Matrices.times(nominal, error));
      d = Vectors.plus(d, error);
    }
    return Vectors.plus(sum, RandomModels.error(model, system, plant.x, plant.acting(sent), d));
  }

  /** Returns the sum of w and the forecast's part with each at its centre. */
  double[] centralDisturbance() {
    return plusForecastError(disturbance.center, effect -> forecastError.center);
  }

  private double[] plusForecastError(double[] w, Function<double[][], double[]> error) {
    double[][] effect = system.e().orElse(null);
    return forecastError == null ? w : Vectors.plus(w, Matrices.times(effect, error.apply(effect)));
  }

  World withDisturbance(RandomSet other) {
    return new World(system, range, forecastError, other, noise, limits, models);
  }

  World withNoise(RandomSet other) {
    return new World(system, range, forecastError, disturbance, other, limits, models);
  }

  World withLimits(Limits other) {
    return new World(system, range, forecastError, disturbance, noise, other, models);
  }

  World withModels(RandomModels other) {
    return new World(system, range, forecastError, disturbance, noise, limits, other);
  }

  /** Returns this with models that are thin as yet, and mostly the limits that they may need. */
  World withThinModels(Dice dice) {
    // Under state feedback and without a delay, a growing tube follows the plan.
    World world =
        dice.has("prompt and measured", 0.4)
            ? new World(
                system.withInputDelay(0), range, forecastError, disturbance, null, limits, models)
            : this;
    return world
        .withLimits(dice.has("bounded", 0.85) ? RandomLimits.bounded(limits, system) : limits)
        .withModels(RandomModels.draw(dice.of("models"), system, THIN_MODELS));
  }

  /** Returns the plant as it is announced. */
  LinearSystem listed() {
    return models.listedOn(system);
  }

  World withModelOf(World other) {
    return new World(
        other.system, other.range, other.forecastError, disturbance, noise, limits, other.models);
  }

  /**
   * Returns this with other matrices, and at times another offset, point, and range or error of d.
   */
  World withPerturbedModel(Random random) {
    int n = states();
    int m = inputs();
    double size = Math.pow(10, random.nextDouble(-3, -0.7));
    double move = random.nextBoolean() ? 0 : 3 * size;
    LinearSystem other =
        LinearSystem.of(
                Matrices.plusScaled(system.a(), size, Plants.gaussian(random, n, n)),
                Matrices.plusScaled(system.b(), size, Plants.gaussian(random, n, m)))
            .withOffset(Vectors.plus(system.offset(), gaussian(random, n, move)))
            .withOperatingPoint(
                Vectors.plus(system.operatingState(), gaussian(random, n, move)),
                Vectors.plus(system.operatingInput(), gaussian(random, m, move)))
            .withInputDelay(system.inputDelay());
    RandomSet set = range == null ? forecastError : range;
    if (set == null) {
      return new World(other, null, null, disturbance, noise, limits, models);
    }
    set = random.nextBoolean() ? set : set.scaledAboutOrigin(random.nextDouble(0.3, 2));
    double[][] effect = Matrices.scale(random.nextDouble(0.5, 1.5), system.e().orElseThrow());
    return range == null
        ? new World(
            other.withForecast(effect, set.set), null, set, disturbance, noise, limits, models)
        : new World(
            other.withMeasuredDisturbance(effect, set.set),
            set,
            null,
            disturbance,
            noise,
            limits,
            models);
  }

  /** Returns all numbers, for a trace. */
  Object[] details() {
    return new Object[] {
      "A",
      system.a(),
      "B",
      system.b(),
      "E",
      system.e().orElse(null),
      "delay",
      system.inputDelay(),
      "offset",
      system.offset(),
      "point",
      system.operatingState(),
      system.operatingInput(),
      this
    };
  }
}
