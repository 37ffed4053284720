package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Box;
import org.tubempc.sets.ConvexSet;

/** The tube that tightens stage k by what the disturbances of k ages can do together. */
final class GrowingTube extends Tube {
  private final int ages;

  /**
   * By side and age, the rows m_i on w and on the estimation error, and n_i on the innovation. The
   * sides are the limits, and under output feedback then both signs of each axis of that error.
   */
  private final double[][][] onDisturbance;

  private final double[][][] onInnovation;

  /** By limit and stage: the tube's support, the estimation error aside. */
  private final double[][] sums;

  /** By limit and stage, its row of T_k. */
  private final double[][][] ofScales;

  GrowingTube(TubeDesign design, ErrorSystem error) {
    super(design, error);
    ages = design.horizon() + error.memory();
    boolean centered =
        design.trackedOutput().isPresent()
            || missesOrigin(disturbance)
            || (error.observed && missesOrigin(error.noise));
    center = centered ? center : new double[center.length];
    int sides = limits.size() + (error.observed ? 2 * model.n : 0);
    onDisturbance = new double[sides][ages + 1][];
    onInnovation = new double[sides][ages + 1][];
    sums = new double[limits.size()][ages + 1];
    ofScales = new double[limits.size()][ages + 2][model.modelError.scaleCount()];
    for (int side = 0; side < sides; side++) {
      followSide(side, centered ? 1 : 0);
    }
  }

  private static boolean missesOrigin(ConvexSet set) {
    return !set.boundingBox().contains(new double[set.dimension()], 0);
  }

  private void followSide(int side, double shareOfMiddle) {
    boolean isLimit = side < limits.size();
    double[] middle = Vectors.scaled(shareOfMiddle, ErrorSystem.middle(disturbance));
    double[] noiseMiddle =
        error.observed ? Vectors.scaled(shareOfMiddle, ErrorSystem.middle(error.noise)) : null;
    double[][] phi = Matrices.identity(model.size);
    double[] onEstimation =
        isLimit ? error.estimationPart(error.seenBy(limits.get(side))) : axis(side - limits.size());
    double sum = isLimit ? Vectors.dot(error.seenBy(limits.get(side)), center) : 0;
    for (int age = 0; age <= ages; age++) {
      double[][] gain = age < design.horizon() ? model.tubeGain : model.lqrGain;
      double[] r =
          isLimit
              ? Arrays.copyOf(Matrices.times(limits.get(side).under(gain), phi), model.n)
              : new double[model.n];
      double[] onW = error.observed ? onEstimation : Matrices.times(r, model.delayPower);
      onDisturbance[side][age] = onW;
      if (isLimit) {
        sums[side][age] = sum;
        support[side] = age == 0 ? sum : Math.max(support[side], sum);
        for (int j = 0; j < model.modelError.scaleCount() && !limits.get(side).soft(); j++) {
          ofScales[side][age + 1][j] =
              ofScales[side][age][j] + Math.abs(Vectors.dot(r, model.modelError.columns.get(j)));
        }
      }
      sum += disturbance.support(onW) - Vectors.dot(onW, middle);
      sum += model.offCenterSupport(Matrices.times(r, model.unanswered));
      if (error.observed) {
        onInnovation[side][age] = Matrices.times(Arrays.copyOf(r, model.size), error.ofInnovation);
        sum +=
            error.noise.support(onNoise(side, age)) - Vectors.dot(onNoise(side, age), noiseMiddle);
        onEstimation =
            Vectors.plus(
                Matrices.times(onW, error.observerLoop),
                Matrices.times(onInnovation[side][age], error.sensor));
      }
      phi = Matrices.times(model.loop(gain), phi);
    }
  }

  private double[] axis(int index) {
    return Vectors.axis(model.n, index % model.n, index < model.n ? 1 : -1);
  }

  private double[] onNoise(int side, int age) {
    return Vectors.minus(
        onInnovation[side][age], Matrices.times(onDisturbance[side][age], error.observerGain));
  }

  @Override
  double support(int limit, int stage, EstimationBound known) {
    int age = Math.min(stage, ages);
    return known == null
        ? sums[limit][age]
        : sums[limit][age]
            + known.along(limit, age)
            - Vectors.dot(onDisturbance[limit][age], error.estimationPart(center));
  }

  @Override
  double[] perScale(int limit, int stage) {
    return ofScales[limit][Math.min(stage, ages)];
  }

  @Override
  void anchor(
      DenseQp qp, Affine start, double[] state, double[] propagated, EstimationBound known) {
    qp.requireZero(start.minus(state).plus(Arrays.copyOf(center, model.size)));
  }

  @Override
  EstimationBound boundFor(ConvexSet estimationError) {
    return new ByStage(
        Stream.of(onDisturbance)
            .map(rows -> Stream.of(rows).mapToDouble(estimationError::support).toArray())
            .toArray(double[][]::new));
  }

  /** m_k (x - xhat) &lt;= b_k, for each side. */
  private final class ByStage implements EstimationBound {
    private final double[][] b;

    ByStage(double[][] b) {
      this.b = b;
    }

    @Override
    public double along(int side, int stage) {
      return b[side][stage];
    }

    @Override
    public EstimationBound next(
        double[] innovation, ConvexSet disturbance, Tube inForce, Tube newest) {
      double[][] next = new double[b.length][ages + 1];
      for (int side = 0; side < b.length; side++) {
        for (int k = 0; k < ages; k++) {
          next[side][k] =
              b[side][k + 1]
                  + disturbance.support(onDisturbance[side][k])
                  + error.noise.support(onNoise(side, k))
                  - Vectors.dot(onInnovation[side][k], innovation);
        }
        next[side][ages] = Double.POSITIVE_INFINITY;
      }
      var shifted = new ByStage(next);
      Box box = shifted.box();
      for (int side = 0; side < b.length; side++) {
        for (int k = 0; k <= ages; k++) {
          next[side][k] = Math.min(next[side][k], box.support(onDisturbance[side][k]));
        }
      }
      return shifted;
    }

    /** Rounding can cross the sides of a flat box. */
    private Box box() {
      double[] lower = new double[model.n];
      double[] upper = new double[model.n];
      for (int j = 0; j < model.n; j++) {
        double top = b[limits.size() + j][0];
        double bottom = -b[limits.size() + model.n + j][0];
        lower[j] = Math.min(bottom, top);
        upper[j] = Math.max(bottom, top);
      }
      return Box.of(lower, upper);
    }
  }
}
