package org.tubempc.mpc;

import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polytope;

/**
 * A nasty plant of 1 to 4 states: often unstable, with missing, zero and huge bounds, and a W that
 * may be flat or off centre. It can be written again in other units or about another point.
 */
final class RandomPlant implements Cloneable {
  private static final double NONE = Double.POSITIVE_INFINITY;

  final int n;
  final int m;
  double[][] a;
  double[][] b;
  double[] offset;

  /** These are over the pair (x, u). */
  double[] point;

  double[] lower;
  double[] upper;
  double[] weights;

  /** What one unit of the plant as it was drawn is in the present units, for each of that pair. */
  double[] unit;

  Box disturbance;
  Box rates;
  Polytope mixed;
  double[][] tracked;
  double[][] measured;
  Box noise;
  Box initialError;
  int horizon;
  Anchor anchor;
  double trackingWeight;
  boolean automaticGain;
  Shape shape = Shape.RIGID;

  int delay;
  double[][] loadEffect;
  Box loadRange;

  /** In place of that range. */
  Box forecastError;

  double[] rateWeights;
  double[][] feedthrough;
  Polytope soft;
  double softWeight;
  boolean offsetFree;
  RandomModels models = RandomModels.NONE;
  boolean filtering;
  int budget = Integer.MAX_VALUE;
  int limit = Integer.MAX_VALUE;

  /** Leaves the plant to be filled in, as {@link PlantText} does. */
  RandomPlant(int n, int m) {
    this.n = n;
    this.m = m;
    offset = new double[n];
    point = new double[n + m];
    unit = Vectors.filled(n + m, 1);
  }

  RandomPlant(Random random) {
    this(random.nextInt(1, 5), random.nextInt(1, 3));
    a = sparse(random, n, n);
    double radius = Decompositions.spectralRadius(a);
    a = Matrices.scale(radius < 1e-3 ? 1 : random.nextDouble(0.5, 2.2) / radius, a);
    b = Plants.gaussian(random, n, m);
    offset =
        random.nextInt(5) == 0 ? Vectors.scaled(0.05, Plants.gaussian(random, n)) : new double[n];
    weights = random.doubles(n + m, -1, 1).map(power -> Math.pow(10, power)).toArray();
    weights[0] = n > 1 && random.nextInt(8) == 0 ? 0 : weights[0];
    horizon = random.nextInt(10) == 0 ? 0 : random.nextInt(1, random.nextBoolean() ? 15 : 81);
    anchor = random.nextBoolean() ? Anchor.OPTIMIZED : Anchor.PROPAGATED;
    tracked = random.nextInt(3) == 0 ? Plants.gaussian(random, 1, n) : null;
    trackingWeight = Math.pow(10, random.nextDouble(0, 4));
    drawLimits(random);
    double size = Math.pow(10, random.nextDouble(-5, -2));
    disturbance = drawSet(random, n, size);
    if (random.nextInt(6) == 0) {
      measured = Plants.gaussian(random, random.nextInt(1, n + 1), n);
      noise = drawSet(random, measured.length, size / 10);
      initialError = drawSet(random, n, size / 10);
    }
  }

  /** Draws a shape, and from everything that real loops have. */
  RandomPlant inRealLoop(Random random) {
    shape = random.nextBoolean() ? Shape.RIGID : Shape.GROWING;
    delay = random.nextInt(3) == 0 ? random.nextInt(1, 4) : 0;
    if (random.nextInt(3) == 0) {
      int count = random.nextInt(1, 3);
      boolean matched = random.nextBoolean();
      loadEffect =
          matched ? Matrices.times(b, Plants.gaussian(random, m, count)) : sparse(random, n, count);
      loadRange =
          drawSet(
              random, count, Math.pow(10, random.nextDouble(-3, matched && delay == 0 ? 0 : -1.5)));
    }
    if (random.nextInt(3) == 0) {
      rateWeights = random.doubles(m, -2, 2).map(power -> Math.pow(10, power)).toArray();
    }
    if (random.nextInt(rateWeights == null ? 8 : 2) == 0) {
      weights[n] = 0;
    }
    if (random.nextInt(3) == 0) {
      double[] row = Plants.gaussian(random, n);
      soft =
          Polytope.of(
              new double[][] {row, Vectors.negated(row), Plants.gaussian(random, n)},
              random.doubles(3, -0.0, 2).map(bound -> bound * bound * bound).toArray());
      softWeight = Math.pow(10, random.nextDouble(-2, 14));
    }
    if (tracked == null && random.nextInt(3) == 0) {
      tracked = Plants.gaussian(random, 1, n);
    }
    feedthrough = tracked != null && random.nextInt(3) == 0 ? Plants.gaussian(random, 1, m) : null;
    offsetFree = tracked != null && random.nextBoolean();
    budget = random.nextInt(4) == 0 ? random.nextInt(1, 4) : budget;
    return this;
  }

  /** Gives a plant that measures no disturbance a forecast of one. */
  RandomPlant withForecast(Random random) {
    int count = random.nextInt(1, 3);
    loadEffect =
        random.nextBoolean()
            ? Matrices.times(b, Plants.gaussian(random, m, count))
            : Matrices.scale(0.3, sparse(random, n, count));
    forecastError = drawSet(random, count, Math.pow(10, random.nextDouble(-5, -2)));
    return this;
  }

  LinearSystem system() {
    LinearSystem system =
        LinearSystem.of(a, b)
            .withOffset(offset)
            .withOperatingPoint(states(point), inputs(point))
            .withInputDelay(delay);
    if (forecastError != null) {
      return system.withForecast(loadEffect, forecastError);
    }
    return loadEffect == null ? system : system.withMeasuredDisturbance(loadEffect, loadRange);
  }

  boolean isHurried() {
    return Math.min(budget, limit) < Integer.MAX_VALUE;
  }

  /** Returns whether the tests' dense QP is small enough to solve. */
  boolean hasDenseQp() {
    return models.differences.size() <= 10;
  }

  /** Returns a vertex of the initial error set, or null without output feedback. */
  double[] drawInitialError(Random random) {
    return measured == null ? null : Plants.vertex(random, initialError);
  }

  /** Returns a vertex of the noise set, or null without output feedback. */
  double[] drawNoise(Random random) {
    return measured == null ? null : Plants.vertex(random, noise);
  }

  /** Returns the tracked output at the operating point. */
  double outputAtPoint() {
    return Vectors.dot(tracked[0], point)
        + (feedthrough == null ? 0 : Vectors.dot(feedthrough[0], inputs(point)));
  }

  private static double[][] sparse(Random random, int rows, int columns) {
    double[][] matrix = Plants.gaussian(random, rows, columns);
    double zeros = random.nextInt(4) == 0 ? 0.4 : 0;
    for (double[] row : matrix) {
      Arrays.setAll(row, j -> random.nextDouble() < zeros ? 0 : row[j]);
    }
    return matrix;
  }

  private void drawLimits(Random random) {
    DoubleSupplier bound =
        () ->
            switch (random.nextInt(12)) {
              case 0, 1, 2 -> NONE;
              case 3 -> random.nextBoolean() ? 1e9 : 1e20;
              default -> random.nextDouble(1, 10);
            };
    lower = Vectors.negated(DoubleStream.generate(bound).limit(n + m).toArray());
    upper = DoubleStream.generate(bound).limit(n + m).toArray();
    if (tracked != null && random.nextBoolean()) {
      (random.nextBoolean() ? lower : upper)[random.nextInt(n + m)] = 0;
    }
    rates = random.nextInt(6) == 0 ? Plants.box(random, m, 5) : null;
    mixed =
        random.nextInt(6) == 0
            ? Polytope.of(Plants.gaussian(random, 1, n + m), new double[] {8})
            : null;
  }

  private static Box drawSet(Random random, int dimension, double size) {
    Box box = Plants.box(random, dimension, size);
    double[] low = box.lower();
    double[] high = box.upper();
    int kind = random.nextInt(10);
    for (int j = 0; j < dimension; j++) {
      double shift = kind == 1 || kind == 2 ? 5 * size * random.nextGaussian() : 0;
      double width = kind <= 1 || (kind == 3 && j == 0) ? 0 : 1;
      low[j] = shift + width * low[j];
      high[j] = shift + width * high[j];
    }
    return Box.of(low, high);
  }

  TubeMpcBuilder builder() {
    TubeMpcBuilder builder =
        TubeMpc.builder(models.listedOn(system()))
            .iterationBudget(budget)
            .iterationLimit(limit)
            .stateLimits(Box.of(states(lower), states(upper)))
            .inputLimits(Box.of(inputs(lower), inputs(upper)))
            .disturbance(disturbance)
            .cost(states(weights), inputs(weights))
            .shape(shape);
    if (shape == Shape.RIGID) {
      builder.anchor(anchor);
    }
    Optional.ofNullable(rates).ifPresent(builder::inputRateLimits);
    Optional.ofNullable(mixed).ifPresent(builder::mixedLimits);
    Optional.ofNullable(tracked).ifPresent(c -> builder.tracking(c, trackingWeight));
    Optional.ofNullable(measured)
        .ifPresent(c -> builder.measurement(c, noise).initialError(initialError));
    Optional.ofNullable(feedthrough)
        .ifPresent(d -> builder.tracking(tracked, d, new double[][] {{trackingWeight}}));
    Optional.ofNullable(rateWeights).map(Matrices::diagonal).ifPresent(builder::inputRateCost);
    Optional.ofNullable(soft).ifPresent(set -> builder.softLimits(set, softWeight));
    if (offsetFree) {
      builder.offsetFree();
    }
    if (filtering) {
      builder.safetyFilter();
    }
    if (automaticGain) {
      builder.automaticGain();
    }
    return horizon == 0 ? builder.automaticHorizon() : builder.horizon(horizon);
  }

  /** Returns the design, or nothing if it is refused. */
  Optional<TubeDesign> design() {
    try {
      return Optional.of(builder().design());
    } catch (NoSolutionException refused) {
      return Optional.empty();
    }
  }

  double[] states(double[] pair) {
    return Arrays.copyOf(pair, n);
  }

  double[] inputs(double[] pair) {
    return Arrays.copyOfRange(pair, n, n + m);
  }

  /**
   * Returns a state of the plant as it was drawn, in the present units and about the present point.
   */
  double[] place(double[] drawn) {
    return Vectors.plus(Vectors.times(drawn, unit), states(point));
  }

  /** Returns the same plant with each of (x, u) multiplied by a factor. */
  RandomPlant scaled(double[] factors) {
    RandomPlant other = copy();
    double[] back = Vectors.reciprocal(factors);
    other.a = Matrices.scale(states(factors), a, states(back));
    other.b = Matrices.scale(states(factors), b, inputs(back));
    other.offset = Vectors.times(offset, factors);
    other.point = Vectors.times(point, factors);
    other.unit = Vectors.times(unit, factors);
    other.lower = Vectors.times(lower, factors);
    other.upper = Vectors.times(upper, factors);
    other.weights = Vectors.times(weights, Vectors.times(back, back));
    other.disturbance = scaled(disturbance, factors);
    other.initialError = scaled(initialError, factors);
    other.rates = scaled(rates, inputs(factors));
    other.mixed =
        mixed == null ? null : Polytope.of(scaled(mixed.normals(), back), mixed.offsets());
    other.tracked = scaled(tracked, back);
    other.feedthrough = scaled(feedthrough, inputs(back));
    other.soft = soft == null ? null : Polytope.of(scaled(soft.normals(), back), soft.offsets());
    other.rateWeights =
        rateWeights == null ? null : Vectors.times(rateWeights, inputs(Vectors.times(back, back)));
    other.loadEffect =
        loadEffect == null
            ? null
            : Matrices.scale(factors, loadEffect, Vectors.filled(loadEffect[0].length, 1));
    other.measured = scaled(measured, back);
    other.models = models.inUnits(factors);
    return other;
  }

  private static Box scaled(Box box, double[] factors) {
    return box == null
        ? null
        : Box.of(Vectors.times(box.lower(), factors), Vectors.times(box.upper(), factors));
  }

  private static double[][] scaled(double[][] rows, double[] factors) {
    return rows == null ? null : Matrices.scale(Vectors.filled(rows.length, 1), rows, factors);
  }

  /** Returns the same plant with its operating point and its limits moved. */
  RandomPlant moved(double[] shift) {
    RandomPlant other = copy();
    other.point = Vectors.plus(point, shift);
    other.lower = Vectors.plus(lower, shift);
    other.upper = Vectors.plus(upper, shift);
    other.mixed = moved(mixed, shift);
    other.soft = moved(soft, shift);
    return other;
  }

  private static Polytope moved(Polytope set, double[] shift) {
    return set == null
        ? null
        : Polytope.of(
            set.normals(), Vectors.plus(set.offsets(), Matrices.times(set.normals(), shift)));
  }

  /** Returns the same plant with one number for every bound that is missing or huge. */
  RandomPlant withNoLimitAs(double huge) {
    RandomPlant other = copy();
    other.lower = Arrays.stream(lower).map(bound -> bound <= -1e9 ? -huge : bound).toArray();
    other.upper = Arrays.stream(upper).map(bound -> bound >= 1e9 ? huge : bound).toArray();
    return other;
  }

  RandomPlant copy() {
    try {
      return (RandomPlant) super.clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }
}
