package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/**
 * The dynamics of the error that the tube bounds. Immutable: the arrays that it returns are its
 * own, and must not be changed.
 *
 * <p>Its first part is the planned state minus the nominal one, e+ = (A + BK) e + w. Under output
 * feedback e is taken from the estimate, and the estimation error d = x - xhat follows it:
 *
 * <pre>
 * e+ = (A + BK) e + LC d + L v
 * d+ = (A - LC) d + w - L v
 * </pre>
 *
 * <p>With an input delay of D, e belongs to the state D steps ahead, and A^D multiplies all that
 * enters it. The residual of a measured disturbance after its feed-forward enters e too.
 *
 * @param gain K, on the planned state
 * @param observer null under state feedback
 * @param a the system matrix of the stacked error
 * @param disturbanceMap how w enters, and under output feedback the initial estimation error
 * @param noiseMap how v enters. It has no columns without an observer.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record ErrorModel(
    Model model,
    double[][] gain,
    @Nullable Observer observer,
    double[][] a,
    double[][] disturbanceMap,
    double[][] noiseMap) {
  /**
   * Stacks the errors.
   *
   * @param tubeGain K, which must stabilise, or null for K_f. Its rows for locked inputs are
   *     ignored.
   */
  public static ErrorModel of(
      Model model, double @Nullable [][] tubeGain, @Nullable Observer observer) {
    int n = model.states();
    int known = model.planned();
    int dimension = known + (observer == null ? 0 : n);
    double[][] gain =
        tubeGain == null
            ? model.lqr().gain()
            : model.locked().withoutRows(Matrices.block(tubeGain, 0, 0, model.inputs(), known));
    double[][] a = Matrices.block(model.loopUnder(gain), 0, 0, dimension, dimension);
    if (tubeGain != null) {
      requireStabilizing(model, gain, tubeGain);
    }
    double[][] disturbanceMap = new double[dimension][n];
    double[][] noiseMap = new double[dimension][observer == null ? 0 : observer.c().length];
    if (observer == null) {
      Matrices.place(model.delayPower(), 0, 0, disturbanceMap);
    } else {
      Matrices.place(Matrices.identity(n), known, 0, disturbanceMap);
      double[][] correction = Matrices.times(model.delayPower(), observer.gain());
      Matrices.place(Matrices.times(correction, observer.c()), 0, known, a);
      Matrices.place(observer.errorLoop(model.plant()), known, known, a);
      Matrices.place(correction, 0, 0, noiseMap);
      Matrices.place(Matrices.scale(-1, observer.gain()), known, 0, noiseMap);
    }
    return new ErrorModel(model, gain, observer, a, disturbanceMap, noiseMap);
  }

  private static void requireStabilizing(Model model, double[][] gain, double[][] given) {
    double radius = Decompositions.spectralRadius(model.loopUnder(gain));
    if (!Decompositions.isStable(radius)) {
      throw new NoSolutionException(
          "no invariant set exists, because the gain "
              + Refusals.shown("K", given)
              + " does not stabilise the plant"
              + model.locked().remark(model.plant())
              + ": A + BK has spectral radius "
              + Text.number(radius)
              + ". The sign convention is u = Kx");
    }
  }

  /** Returns a copy of K as a user would give it. */
  public double[][] givenGain() {
    return Matrices.block(gain, 0, 0, model.inputs(), model.lqr().gainWidth());
  }

  /** Returns the move that turns K_f into K, as a matrix on the planned state. */
  public double[][] correction() {
    return Matrices.times(model.lqr().moveRoot(), Matrices.minus(gain, model.lqr().gain()));
  }

  /** Returns whether K differs from K_f. */
  public boolean hasOwnGain() {
    return !Arrays.deepEquals(gain, model.lqr().gain());
  }

  /** Returns the length of the error. */
  public int dimension() {
    return a.length;
  }

  /** Returns the length of the innovation: w, or under output feedback y - C xhat. */
  public int innovationLength() {
    return observer == null ? model.states() : noiseCount();
  }

  /** Returns how the innovation enters the planned state, beside the feed-forward's residual. */
  public double[][] entry() {
    double[][] innovation =
        Arrays.copyOf(observer == null ? disturbanceMap : noiseMap, model.planned());
    Feedforward partial = partialFeedforward();
    return partial == null ? innovation : Matrices.beside(innovation, partial.residual());
  }

  /** Returns the feed-forward, if it leaves something of the measured disturbance to the tube. */
  public @Nullable Feedforward partialFeedforward() {
    Feedforward feedforward = model.feedforward();
    return feedforward == null || feedforward.isComplete() ? null : feedforward;
  }

  /** Returns the length of v. */
  public int noiseCount() {
    return noiseMap[0].length;
  }

  /** Returns the set of all that drives the error. */
  public ConvexSet drivingSet(ConvexSet disturbance, @Nullable ConvexSet noise) {
    ConvexSet others = othersThanDisturbance(noise);
    return others == null ? entering(disturbance) : MinkowskiSum.of(entering(disturbance), others);
  }

  /** Returns the part of that set that comes from W. */
  public ConvexSet entering(ConvexSet disturbance) {
    return isDrivenDirectly() ? disturbance : LinearImage.of(disturbanceMap, disturbance);
  }

  /** Returns whether w adds to the error as it is. */
  public boolean isDrivenDirectly() {
    return dimension() == model.states() && model.plant().delay() == 0;
  }

  /** Returns the parts of the driving set from the noise and the measured disturbance, if any. */
  public @Nullable ConvexSet othersThanDisturbance(@Nullable ConvexSet noise) {
    Feedforward partial = partialFeedforward();
    ConvexSet ofNoise = noise == null ? null : LinearImage.of(noiseMap, noise);
    if (partial == null) {
      return ofNoise;
    }
    ConvexSet centeredRange = partial.measured().centeredRange();
    ConvexSet ofMeasured =
        LinearImage.of(
            Matrices.block(partial.residual(), 0, 0, dimension(), centeredRange.dimension()),
            centeredRange);
    return ofNoise == null ? ofMeasured : MinkowskiSum.of(ofNoise, ofMeasured);
  }

  /** Returns the set of the first error, under output feedback. */
  public @Nullable ConvexSet initialSet() {
    return observer == null ? null : LinearImage.of(disturbanceMap, observer.initialError());
  }

  /** Returns the direction along which the error moves onState . x + onInput . u. */
  public double[] directionOf(double[] onState, double[] onInput) {
    double[] direction =
        Arrays.copyOf(Vectors.plus(Matrices.times(onInput, gain), onState), dimension());
    if (observer != null) {
      double[] onEstimation = Matrices.times(onState, model.delayPower());
      System.arraycopy(onEstimation, 0, direction, model.planned(), model.states());
    }
    return direction;
  }

  /** Returns what the error adds to the true state, as rows on it. */
  public double[][] stateMap() {
    double[][] map =
        Matrices.block(Matrices.identity(model.states()), 0, 0, model.states(), dimension());
    if (observer != null) {
      Matrices.place(model.delayPower(), 0, model.planned(), map);
    }
    return map;
  }

  /** Writes what an error adds to the pair (x, u). */
  public void effectOf(double[] error, double[] pair) {
    int n = model.states();
    for (int j = 0; j < n; j++) {
      pair[j] =
          error[j]
              + (observer == null
                  ? 0
                  : Vectors.dot(model.delayPower()[j], 0, error, model.planned(), n));
    }
    for (int j = 0; j < gain.length; j++) {
      pair[n + j] = Vectors.dot(gain[j], error);
    }
  }

  /** Returns the directions of Cd and then of -Cd, which bound the innovation. */
  public double[][] innovationDirections() {
    if (observer == null) {
      return new double[0][];
    }
    double[][] rows = Matrices.times(observer.c(), Matrices.transpose(disturbanceMap));
    return Matrices.above(rows, Matrices.scale(-1, rows));
  }
}
