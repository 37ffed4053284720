package org.tubempc.mpc.internal.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.rpi.Loop;
import org.tubempc.sets.ConvexSet;
import org.tubempc.sets.LinearImage;
import org.tubempc.sets.MinkowskiSum;

/**
 * The dynamics of the error that the tube bounds. Immutable.
 *
 * <p>Its first part is the planned state minus the nominal one, e+ = (A + BK) e + w. Under output
 * feedback e is taken from the estimate, and the estimation error d = x - xhat follows it:
 *
 * <pre>
 * e+ = (A + BK) e + LC d + L v
 * d+ = (A - LC) d + w - L v
 * </pre>
 */
public final class ErrorModel {
  public final Model model;
  public final @Nullable Observer observer;
  public final int dimension;
  public final double[][] a;

  /** How w enters. Under output feedback the first estimation error lies in the same place. */
  public final double[][] disturbanceMap;

  /** How v enters. It has no columns without an observer. */
  public final double[][] noiseMap;

  /** Stacks the errors. */
  public ErrorModel(Model model, @Nullable Observer observer) {
    this.model = model;
    this.observer = observer;
    int known = model.planned;
    dimension = known + (observer == null ? 0 : model.states);
    a =
        Matrices.block(
            Matrices.plus(model.a, Matrices.times(model.b, model.tubeGain)),
            0,
            0,
            dimension,
            dimension);
    disturbanceMap = new double[dimension][model.states];
    Matrices.place(
        Matrices.identity(model.states), observer == null ? 0 : known, 0, disturbanceMap);
    noiseMap = new double[dimension][observer == null ? 0 : observer.c.length];
    if (observer != null) {
      Matrices.place(Matrices.times(observer.gain, observer.c), 0, known, a);
      Matrices.place(observer.errorLoop(model.system), known, known, a);
      Matrices.place(observer.gain, 0, 0, noiseMap);
      Matrices.place(Matrices.scale(-1, observer.gain), known, 0, noiseMap);
    }
  }

  /** Returns the error system for a W, and a noise set if there is an observer. */
  public Loop loop(ConvexSet disturbance, @Nullable ConvexSet noise) {
    ConvexSet entering =
        dimension == model.states ? disturbance : LinearImage.of(disturbanceMap, disturbance);
    if (observer == null || noise == null) {
      return new Loop(a, entering, null);
    }
    return new Loop(
        a,
        MinkowskiSum.of(entering, LinearImage.of(noiseMap, noise)),
        LinearImage.of(disturbanceMap, observer.initialError));
  }

  /** Returns the direction along which the error uses up a limit. */
  public double[] directionOf(Limit limit) {
    double[] direction = Arrays.copyOf(limit.under(model.tubeGain), dimension);
    if (observer != null) {
      System.arraycopy(limit.onState(), 0, direction, model.planned, model.states);
    }
    return direction;
  }

  /** Returns the directions of Cd and then of -Cd, which bound the innovation. */
  public double[][] innovationDirections() {
    if (observer == null) {
      return new double[0][];
    }
    double[][] rows = Matrices.times(observer.c, Matrices.transpose(disturbanceMap));
    return Matrices.above(rows, Matrices.scale(-1, rows));
  }

  /** Returns the directions along which the tube should be tight. */
  public double[][] watched(LimitTable limits) {
    return Matrices.above(
        limits.rows.stream().map(this::directionOf).toArray(double[][]::new),
        innovationDirections());
  }
}
