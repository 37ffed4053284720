package org.tubempc.mpc.internal.design.gain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.tube.Uncertainty;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;
import org.tubempc.sets.Polytope;

/**
 * What the exact minimal tube takes of a limit, and how that changes with the gain. Along a
 * direction f it is the sum of the supports of all that drives the error along f, fA, fA^2 and so
 * on. A first estimation error may make one of the partial sums the larger.
 *
 * <p>In a growing tube K_f takes over at the lag N. Later rows are g (A + B K_f)^j (A + BK)^N.
 */
final class MarginSeries {
  /** A series ends once its row has shrunk to this share of its longest. */
  private static final double NEGLIGIBLE = 1e-4;

  private static final int LONGEST = 20_000;

  /** About how many multiplications the support of a polytope takes, which is an LP. */
  private static final long LP_WORK = 3_000;

  /** Of the last margin: the part that is proportional to W, for a scale of 1, and the rest. */
  double fromDisturbance;

  double fromOthers;

  /** What a scale of 1 in each channel of the models' error adds to it. */
  final double[] perScale;

  /** The scales that a gradient is taken at. The caller writes them. */
  final double[] scales;

  private final double[][] channels;

  private final Model model;
  private final ConvexSet disturbance;
  private final @Nullable ConvexSet noise;
  private final @Nullable ConvexSet initial;
  private final double[] sizes;
  private final List<double[]> rows = new ArrayList<>();
  private final double[] point;
  private final int switchStage;

  /**
   * The rows g (A + B K_f)^j of the last limit, and (A + BK)^N of the last error if it was needed.
   */
  private final List<double[]> lateRows = new ArrayList<>();

  private double @Nullable [][] tubeLoopPower;

  /** The number of terms in the last margin. */
  private int terms;

  private @Nullable ErrorModel summed;
  private @Nullable Limit last;
  private final long supportWork;
  private long work;

  MarginSeries(ErrorModel error, Uncertainty uncertainty, int switchStage) {
    this.switchStage = switchStage;
    model = error.model();
    disturbance = error.entering(uncertainty.disturbance());
    noise = error.othersThanDisturbance(uncertainty.noise());
    initial = error.initialSet();
    double[] pair = model.lqr().costSizes();
    sizes =
        Arrays.copyOf(
            Vectors.concat(Arrays.copyOf(pair, model.planned()), pair), error.dimension());
    point = new double[sizes.length];
    supportWork = LP_WORK * (polytopesIn(disturbance) + polytopesIn(noise) + polytopesIn(initial));
    channels = Arrays.copyOf(model.channels().columns(), model.channels().scaleCount());
    perScale = new double[channels.length];
    scales = new double[channels.length];
  }

  private static int polytopesIn(@Nullable ConvexSet set) {
    if (set instanceof MinkowskiSum sum) {
      return sum.terms().stream().mapToInt(MarginSeries::polytopesIn).sum();
    }
    return set instanceof LinearImage image
        ? polytopesIn(image.set())
        : set instanceof Polytope ? 1 : 0;
  }

  /** Sums the series of a limit for a multiple of W. Returns whether it came to an end. */
  @SuppressWarnings("ReferenceEquality") // Each trial gain has an error model of its own.
  boolean sum(ErrorModel error, Limit limit, double scale) {
    double[] row = error.directionOf(limit.onState(), limit.onInput());
    // A limit mostly follows its opposite, whose rows serve with the other sign.
    if (error == summed && last != null && isOpposite(limit, last)) {
      rows.forEach(each -> Vectors.scale(-1, each, each));
      lateRows.forEach(each -> Vectors.scale(-1, each, each));
    } else {
      rows.clear();
      lateRows.clear();
      tubeLoopPower = error == summed ? tubeLoopPower : null;
      rows.add(row);
      summed = error;
    }
    last = limit;
    Arrays.fill(perScale, 0);
    double longest = 0;
    double ofDisturbance = 0;
    double ofNoise = 0;
    double largest = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < LONGEST; k++) {
      if (k == rows.size()) {
        rows.add(Matrices.times(row, error.a()));
        if (k >= switchStage) {
          Vectors.copy(nextLateRow(error, limit), rows.get(k));
        }
        work += (long) row.length * row.length;
      }
      row = rows.get(k);
      work += 8L * row.length + supportWork;
      double length = Vectors.absDot(row, sizes);
      longest = Math.max(longest, length);
      boolean ended = length <= NEGLIGIBLE * longest;
      if (initial != null || ended) {
        double others = ofNoise + (initial == null ? 0 : initial.support(row));
        if (scale * ofDisturbance + others >= largest) {
          largest = scale * ofDisturbance + others;
          fromDisturbance = ofDisturbance;
          fromOthers = others;
          terms = k;
        }
      }
      if (ended) {
        return Double.isFinite(largest);
      }
      ofDisturbance += disturbance.support(row);
      ofNoise += noise == null ? 0 : noise.support(row);
      for (int j = 0; j < channels.length; j++) {
        perScale[j] += Math.abs(Vectors.dot(channels[j], row));
      }
      work += (long) channels.length * row.length;
    }
    return false;
  }

  private static boolean isOpposite(Limit limit, Limit other) {
    return Vectors.agree(limit.onState(), -1, other.onState(), 0)
        && Vectors.agree(limit.onInput(), -1, other.onInput(), 0);
  }

  private double[] nextLateRow(ErrorModel error, Limit limit) {
    if (tubeLoopPower == null) {
      tubeLoopPower = Matrices.power(model.loopUnder(error.gain()), switchStage);
    }
    double[] late =
        lateRows.isEmpty()
            ? Vectors.plus(Matrices.times(limit.onInput(), model.lqr().gain()), limit.onState())
            : Matrices.times(lateRows.get(lateRows.size() - 1), model.lqr().loop());
    lateRows.add(late);
    work += 2L * late.length * late.length;
    return Matrices.times(late, tubeLoopPower);
  }

  /**
   * Returns the derivative of the last margin by K, row after row. One backward pass builds the
   * error that attains the margin, and each step of it meets the gain once.
   */
  double[] gradient(ErrorModel error, Limit limit, double scale) {
    double[] gradient = new double[model.inputs() * model.lqr().gainWidth()];
    double[] worst = new double[point.length];
    double[] onInput = new double[model.inputs()];
    double[][] late = new double[model.planned()][model.planned()];
    addSupportPoint(initial, 1, rows.get(terms), worst);
    for (int k = terms - 1; k >= 0; k--) {
      Matrices.multiply(rows.get(k), model.b(), onInput);
      addOuterProduct(onInput, worst, gradient);
      worst = Matrices.times(error.a(), worst);
      addSupportPoint(disturbance, scale, rows.get(k), worst);
      addSupportPoint(noise, 1, rows.get(k), worst);
      for (int j = 0; j < channels.length; j++) {
        Vectors.addScaled(
            Math.copySign(scales[j], Vectors.dot(channels[j], rows.get(k))), channels[j], worst);
      }
      // A term of lag N or more depends on K only through (A + BK)^N, so it is handled apart.
      for (int j = 0; k >= switchStage && j < late.length; j++) {
        Vectors.addScaled(worst[j], lateRows.get(k - switchStage), late[j]);
        worst[j] = 0;
      }
    }
    if (terms > switchStage) {
      addLateTerms(error, late, gradient);
    }
    addOuterProduct(limit.onInput(), worst, gradient);
    work += terms * (2L * point.length * (point.length + 8) + supportWork);
    return gradient;
  }

  /** Adds the derivative of the trace of late (A + BK)^N. */
  private void addLateTerms(ErrorModel error, double[][] late, double[] gradient) {
    double[][] loop = model.loopUnder(error.gain());
    // The corner of the N-th power of [A, late; 0, A] is the sum of A^i late A^(N-1-i).
    int size = loop.length;
    double[][] joint = Matrices.block(Matrices.beside(loop, late), 0, 0, 2 * size, 2 * size);
    Matrices.place(loop, size, size, joint);
    double[][] slope =
        Matrices.times(
            Matrices.block(Matrices.power(joint, switchStage), 0, size, size, size), model.b());
    int n = model.lqr().gainWidth();
    for (int k = 0; k < gradient.length; k++) {
      gradient[k] += slope[k % n][k / n];
    }
    work += 8L * size * size * size * Math.getExponent(2.0 * switchStage);
  }

  private void addSupportPoint(@Nullable ConvexSet set, double factor, double[] row, double[] sum) {
    if (set != null) {
      set.supportPoint(row, point);
      Vectors.addScaled(factor, point, sum);
    }
  }

  private void addOuterProduct(double[] onInput, double[] error, double[] gradient) {
    int n = model.lqr().gainWidth();
    for (int i = 0; i < onInput.length; i++) {
      for (int j = 0; j < n; j++) {
        gradient[i * n + j] += onInput[i] * error[j];
      }
    }
  }

  /** Returns about how many multiplications all the series have taken. */
  long work() {
    return work;
  }
}
