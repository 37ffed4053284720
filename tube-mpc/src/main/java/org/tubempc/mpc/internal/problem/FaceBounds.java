package org.tubempc.mpc.internal.problem;

import org.tubempc.mpc.internal.Tolerances;
import org.tubempc.mpc.internal.design.prediction.TubeFaces;

/**
 * The right-hand sides of the {@link TubeFaces}.
 *
 * @param offset q, for each face
 * @param size its distance from the tube's centre
 * @param middle for each scanned face; one without a partner holds if its value is at most this
 * @param reach a pair of faces holds if |value - middle| is at most this. Both this and the middle
 *     include the solver's tolerance.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record FaceBounds(double[] offset, double[] size, double[] middle, double[] reach) {
  static FaceBounds of(TubeFaces faces) {
    return new FaceBounds(
        new double[faces.count()],
        new double[faces.count()],
        new double[faces.scanned().length],
        new double[faces.opposite().length]);
  }

  /** Returns q of a face with that tolerance. */
  public double relaxed(int face) {
    return offset[face] + Tolerances.SOLVED * size[face];
  }
}
