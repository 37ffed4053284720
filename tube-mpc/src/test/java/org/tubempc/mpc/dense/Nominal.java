package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/**
 * The model that plans obey, z+ = A_a z + B_a v + c_a, with its stage cost and its LQR law. If the
 * input's rate is limited or weighted, z is x and then the previous input.
 */
final class Nominal {
  final LinearSystem system;
  final int n;
  final int m;

  /** The length of z. */
  final int size;

  final double[][] a;
  final double[][] b;
  final double[] offset;

  /** The stage cost, on (z, v). */
  final double[][] stageWeight;

  /** K, K_f and S, on z. */
  final double[][] tubeGain;

  final double[][] lqrGain;
  final double[][] costToGo;

  /** R + R_d + B_a' S B_a. */
  final double[][] curvature;

  /** A^D, and the sum of the lower powers. */
  final double[][] delayPower;

  final double[][] delaySum;

  /** E, K_d, and what that leaves: A^D E + B K_d. Without d, they have one column of zeros. */
  final double[][] effect;

  final double[][] feedforward;
  final double[][] unanswered;

  /** The values of the inputs that equal bounds lock, by their index. */
  final Map<Integer, Double> locks = new TreeMap<>();

  /** How far each entry of (x, u) goes for a cost of 1. */
  final double[] pairSizes;

  final ModelError modelError;

  Nominal(TubeDesign design) {
    system = design.system();
    n = system.stateCount();
    m = system.inputCount();
    boolean augmented =
        design.inputRateWeight().isPresent()
            || design.limits().get(LimitKind.INPUT_RATE).isPresent();
    size = augmented ? n + m : n;
    a = Matrices.block(system.a(), 0, 0, size, size);
    b = augmented ? Matrices.above(system.b(), Matrices.identity(m)) : system.b();
    offset = Arrays.copyOf(next(new double[n], new double[m], system.measuredCenter()), size);
    if (design.limits().get(LimitKind.INPUT).orElse(null) instanceof Box box) {
      IntStream.range(0, m)
          .filter(j -> box.lower(j) == box.upper(j))
          .forEach(j -> locks.put(j, box.lower(j)));
    }
    stageWeight = stageWeight(design);

    // Policy iteration (Hewer 1971), from the tube's gain, which stabilises.
    tubeGain = Matrices.block(design.gain(), 0, 0, m, size);
    double[][] gain = tubeGain;
    for (int round = 0; round < 30; round++) {
      gain = bestAnswerTo(costOf(gain));
    }
    lqrGain = gain;
    costToGo = costOf(gain);
    curvature = Matrices.block(costOfAStep(costToGo), size, size, m, m);
    pairSizes = new double[n + m];
    Arrays.setAll(pairSizes, j -> 1 / Math.sqrt(j < n ? costToGo[j][j] : curvature[j - n][j - n]));
    double[][] ofOneStep =
        Matrices.plus(
            Matrices.plus(design.inputWeight(), design.inputRateWeight().orElse(new double[m][m])),
            Matrices.congruence(system.b(), design.stateWeight()));
    locks
        .keySet()
        .forEach(j -> pairSizes[n + j] = ofOneStep[j][j] > 0 ? 1 / Math.sqrt(ofOneStep[j][j]) : 1);
    // A state that costs nothing goes as far as the inputs take it.
    for (int j = 0; j < n; j++) {
      double reach = Vectors.absDot(b[j], Arrays.copyOfRange(pairSizes, n, n + m));
      pairSizes[j] = costToGo[j][j] > 0 ? pairSizes[j] : reach;
    }

    delayPower = Matrices.power(system.a(), system.inputDelay());
    delaySum =
        IntStream.range(0, system.inputDelay())
            .mapToObj(i -> Matrices.power(system.a(), i))
            .reduce(new double[n][n], Matrices::plus);
    effect = system.e().orElse(new double[n][1]);
    feedforward = design.feedforwardGain().orElse(new double[m][effect[0].length]);
    unanswered =
        Matrices.plus(Matrices.times(delayPower, effect), Matrices.times(system.b(), feedforward));
    modelError = new ModelError(design, this);
  }

  private double[][] stageWeight(TubeDesign design) {
    double[][] weight = Matrices.block(design.stateWeight(), 0, 0, size + m, size + m);
    Matrices.place(design.inputWeight(), size, size, weight);
    double[][] change = new double[m][size + m];
    for (int j = 0; j < m && size > n; j++) {
      change[j][size + j] = locks.containsKey(j) ? 0 : 1;
      change[j][n + j] = -change[j][size + j];
    }
    return Matrices.plus(
        weight, Matrices.congruence(change, design.inputRateWeight().orElse(new double[m][m])));
  }

  /** Sums the cost of a law over 2^40 stages, by doubling. */
  private double[][] costOf(double[][] gain) {
    double[][] sum =
        Matrices.congruence(Matrices.above(Matrices.identity(size), gain), stageWeight);
    double[][] power = loop(gain);
    for (int doubling = 0; doubling < 40 && Matrices.maxAbs(power) > 1e-100; doubling++) {
      sum = Matrices.plus(sum, Matrices.congruence(power, sum));
      power = Matrices.times(power, power);
    }
    return Matrices.symmetrize(sum);
  }

  private double[][] costOfAStep(double[][] afterwards) {
    return Matrices.plus(stageWeight, Matrices.congruence(Matrices.beside(a, b), afterwards));
  }

  private double[][] bestAnswerTo(double[][] afterwards) {
    double[][] cost = costOfAStep(afterwards);
    double[] scale = Matrices.unitDiagonalScale(Matrices.block(cost, size, size, m, m));
    double[][] free =
        IntStream.range(0, m)
            .filter(j -> !locks.containsKey(j))
            .mapToObj(j -> Vectors.axis(m, j, scale[j]))
            .toArray(double[][]::new);
    double[][] spread = Matrices.transpose(free);
    double[][] answer =
        Decompositions.solve(
            Matrices.congruence(spread, Matrices.block(cost, size, size, m, m)),
            Matrices.times(free, Matrices.block(cost, size, 0, m, size)));
    return Matrices.scale(-1, Matrices.times(spread, answer));
  }

  double[][] loop(double[][] gain) {
    return Matrices.plus(a, Matrices.times(b, gain));
  }

  /** Returns the plant's next state without w. */
  double[] next(double[] x, double[] u, double[] d) {
    double[] next = new double[n];
    system.predict(x, u, d, next);
    return next;
  }

  Affine next(Affine z, Affine v) {
    return z.through(a).plus(v.through(b)).plus(offset);
  }

  /** As above, under a row of the forecast if the plant has one. */
  Affine next(Affine z, Affine v, double[] d) {
    return hasForecast()
        ? next(z, v).plus(Arrays.copyOf(Matrices.times(effect, d), size))
        : next(z, v);
  }

  boolean hasForecast() {
    return system.forecastError().isPresent();
  }

  /** Returns W plus E times the error of any forecast. */
  ConvexSet withForecastError(ConvexSet disturbance) {
    return system
        .forecastError()
        .<ConvexSet>map(error -> MinkowskiSum.of(disturbance, LinearImage.of(effect, error)))
        .orElse(disturbance);
  }

  /** Returns that sum with what any models add to W: all that the tube is made for. */
  ConvexSet withAllErrors(ConvexSet disturbance) {
    return modelError.addedTo(withForecastError(disturbance));
  }

  /** Returns the distance of d from the centre of its range, which is zero if it has none. */
  double[] offCenter(double[] d) {
    return system.measuredRange().isEmpty()
        ? new double[effect[0].length]
        : Vectors.minus(d, system.measuredCenter());
  }

  /** Returns the support of that distance. */
  double offCenterSupport(double[] row) {
    return system
        .measuredRange()
        .map(range -> range.support(row) - Vectors.dot(row, system.measuredCenter()))
        .orElse(0.0);
  }

  /** Returns the number of stages in which the LQR loop shrinks by a factor. */
  int stagesUntil(double factor) {
    double radius = Math.max(0.5, Decompositions.spectralRadius(loop(lqrGain)));
    return (int) (size + Math.log(factor) / Math.log(radius));
  }

  Affine newState(DenseQp qp) {
    return qp.newVariable(Arrays.copyOf(pairSizes, size));
  }

  Affine newInput(DenseQp qp) {
    Affine input = qp.newVariable(Arrays.copyOfRange(pairSizes, n, n + m));
    locks.forEach((j, value) -> qp.requireZero(input.entries(j, 1).minus(new double[] {value})));
    return input;
  }

  /** Returns the pair (z, v) that rests at a pair (x, u). */
  Affine resting(Affine pair) {
    return pair.entries(0, size).above(pair.entries(n, m));
  }
}
