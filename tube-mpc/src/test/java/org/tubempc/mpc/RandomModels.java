package org.tubempc.mpc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/**
 * A nasty set of models. Each is kept as its difference from the nominal plant, a matrix on (x -
 * x0, u - u0, d, 1), so a judge needs nothing of the library to say what it does.
 */
public final class RandomModels {
  public static final RandomModels NONE = new RandomModels(List.of(), false);

  public final List<double[][]> differences;

  /** Whether each model is handed over about the origin, and not the plant's operating point. */
  private final boolean aboutOrigin;

  private RandomModels(List<double[][]> differences, boolean aboutOrigin) {
    this.differences = differences;
    this.aboutOrigin = aboutOrigin;
  }

  /** Draws the corners of some parameters or a cloud, which need not hold the nominal plant. */
  public static RandomModels draw(Random random, LinearSystem nominal, double size) {
    double[][][] effects = new double[random.nextInt(1, 4)][][];
    Arrays.setAll(effects, k -> drawEffectOfParameter(random, nominal));
    double[][] points = drawPoints(random, effects.length);
    double[] center =
        Vectors.scaled(random.nextInt(3) == 0 ? 1 : 0, Plants.gaussian(random, effects.length));
    List<double[][]> all = new ArrayList<>();
    for (double[] point : points) {
      all.add(combined(List.of(effects), Vectors.scaled(size, Vectors.plus(center, point))));
    }
    if (random.nextInt(5) == 0) {
      all.add(all.get(0));
    }
    if (random.nextInt(6) == 0) {
      all.add(Matrices.scale(0, all.get(0)));
    }
    Collections.shuffle(all, random);
    return new RandomModels(all, random.nextInt(5) == 0);
  }

  private static double[][] drawPoints(Random random, int parameters) {
    if (random.nextInt(3) == 0) {
      return Plants.gaussian(
          random, random.nextInt(30) == 0 ? 64 : random.nextInt(1, 7), parameters);
    }
    double[][] corners = new double[1 << parameters][parameters];
    IntStream.range(0, corners.length)
        .forEach(bits -> Arrays.setAll(corners[bits], k -> 2 * (bits >> k & 1) - 1));
    return corners;
  }

  /** A parameter acts on one entry, on B as a gain, through one channel, or on everything. */
  private static double[][] drawEffectOfParameter(Random random, LinearSystem nominal) {
    int n = nominal.stateCount();
    int pair = n + nominal.inputCount();
    int width = pair + nominal.measuredCenter().length + 1;
    double[][] effect =
        switch (random.nextInt(4)) {
          case 0 -> {
            double[][] single = new double[n][width];
            single[random.nextInt(n)][random.nextInt(pair)] = 1;
            yield single;
          }
          case 1 -> Matrices.block(Matrices.beside(new double[n][n], nominal.b()), 0, 0, n, width);
          case 2 ->
              Matrices.times(Plants.gaussian(random, n, 1), Plants.gaussian(random, 1, width));
          default -> Plants.gaussian(random, n, width);
        };
    double[] onSignals = Vectors.filled(width, random.nextInt(3) == 0 ? 3 : 0);
    Arrays.fill(onSignals, 0, pair, 1);
    onSignals[width - 1] = random.nextInt(5) == 0 ? 1 : 0;
    double power = random.nextInt(8) == 0 ? random.nextDouble(-16, -2) : random.nextDouble(-1, 0);
    return Matrices.scale(Vectors.filled(n, Math.pow(10, power)), effect, onSignals);
  }

  private static double[][] combined(List<double[][]> terms, double[] weights) {
    double[][] sum = Matrices.scale(0, terms.get(0));
    for (int i = 0; i < weights.length; i++) {
      sum = Matrices.plusScaled(sum, weights[i], terms.get(i));
    }
    return sum;
  }

  public boolean isEmpty() {
    return differences.isEmpty();
  }

  /** Returns the difference of one model, or at times of a mixture of them. */
  public double[][] drawMixture(Random random) {
    if (random.nextInt(3) > 0) {
      return differences.get(random.nextInt(differences.size()));
    }
    double[] weights = random.doubles(differences.size()).map(u -> Math.pow(u, 4)).toArray();
    return combined(differences, Vectors.scaled(1 / Arrays.stream(weights).sum(), weights));
  }

  /** Returns a set whose models are mixtures of these. */
  public RandomModels narrowed(Random random) {
    return new RandomModels(
        Stream.generate(() -> drawMixture(random)).limit(random.nextInt(1, 6)).toList(),
        aboutOrigin);
  }

  public RandomModels scaled(double factor) {
    return each(difference -> Matrices.scale(factor, difference));
  }

  /** Returns the models for a plant with each of (x, u) multiplied by a factor. */
  RandomModels inUnits(double[] factors) {
    return each(
        difference -> {
          double[] back = Vectors.filled(difference[0].length, 1);
          Vectors.copy(Vectors.reciprocal(factors), factors.length, back);
          return Matrices.scale(factors, difference, back);
        });
  }

  private RandomModels each(UnaryOperator<double[][]> change) {
    return new RandomModels(differences.stream().map(change).toList(), aboutOrigin);
  }

  /** Returns what a model adds to the next state of the nominal plant. */
  public static double[] error(
      double[][] difference, LinearSystem nominal, double[] x, double[] u, double[] d) {
    double[] pair =
        Vectors.concat(
            Vectors.minus(x, nominal.operatingState()), Vectors.minus(u, nominal.operatingInput()));
    return Matrices.times(difference, Vectors.concat(pair, Vectors.concat(d, new double[] {1})));
  }

  /** Returns the E of a model, less that of the nominal plant. */
  public static double[][] onMeasured(double[][] difference, LinearSystem nominal) {
    int n = nominal.stateCount();
    return Matrices.block(
        difference, 0, n + nominal.inputCount(), n, nominal.measuredCenter().length);
  }

  /** Returns the plant as a user would give it, with these models. */
  public LinearSystem listedOn(LinearSystem nominal) {
    return isEmpty()
        ? nominal
        : nominal.withModels(differences.stream().map(each -> model(each, nominal)).toList());
  }

  /** A model leaves out what it shares with the nominal plant. */
  private LinearSystem model(double[][] difference, LinearSystem nominal) {
    int n = nominal.stateCount();
    int m = nominal.inputCount();
    double[][] a = Matrices.plus(nominal.a(), Matrices.block(difference, 0, 0, n, n));
    double[][] b = Matrices.plus(nominal.b(), Matrices.block(difference, 0, n, n, m));
    double[] constant = Matrices.transpose(difference)[difference[0].length - 1];
    double[] offset = Vectors.plus(nominal.offset(), constant);
    LinearSystem model = LinearSystem.of(a, b);
    if (aboutOrigin) {
      double[] x0 = nominal.operatingState();
      double[] ofPoint =
          Vectors.plus(Matrices.times(a, x0), Matrices.times(b, nominal.operatingInput()));
      model =
          model
              .withOperatingPoint(new double[n], new double[m])
              .withOffset(Vectors.plus(offset, Vectors.minus(x0, ofPoint)));
    } else if (Vectors.maxAbs(constant) > 0) {
      model = model.withOffset(offset);
    }
    double[][] onMeasured = onMeasured(difference, nominal);
    if (Matrices.maxAbs(onMeasured) == 0) {
      return model;
    }
    double[][] e = Matrices.plus(nominal.e().orElseThrow(), onMeasured);
    return nominal.forecastError().isPresent()
        ? model.withForecast(e, nominal.forecastError().orElseThrow())
        : model.withMeasuredDisturbance(e, nominal.measuredRange().orElseThrow());
  }

  @Override
  public String toString() {
    return (aboutOrigin ? "about the origin " : "") + Arrays.deepToString(differences.toArray());
  }
}
