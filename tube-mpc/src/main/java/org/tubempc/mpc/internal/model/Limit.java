package org.tubempc.mpc.internal.model;

import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;

/**
 * One inequality onState . z + onInput . v <= bound, on the planned state and the input.
 *
 * @param name the limit in words
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and shared without copies on purpose.
public record Limit(LimitKind kind, String name, double[] onState, double[] onInput, double bound) {
  /** Returns whether the input alone decides this limit, so that it can always be kept. */
  public boolean isHard() {
    return kind == LimitKind.INPUT || kind == LimitKind.INPUT_RATE;
  }

  /** Returns the left-hand side as a row on x, for the law v = Kz. */
  public double[] under(double[][] gain) {
    double[] row = Matrices.times(onInput, gain);
    Vectors.addScaled(1, onState, row);
    return row;
  }
}
