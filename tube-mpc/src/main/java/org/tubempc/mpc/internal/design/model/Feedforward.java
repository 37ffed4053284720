package org.tubempc.mpc.internal.design.model;

import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;

/**
 * The part K_d (d - centre) of the input that compensates a measured disturbance. Its arrays are
 * shared, and never changed.
 *
 * @param share from 0 to 1
 * @param gain K_d: that share of the gain which minimises the residual's cost to go
 * @param residual A^D E + B K_d for a delay of D, on the planned state
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Feedforward(
    MeasuredDisturbance measured, double share, double[][] gain, double[][] residual) {
  /** Among gains with the same residual, this share of the input's cost picks the cheapest. */
  private static final double TIE_BREAK = 1e-8;

  private static final int REFINEMENTS = 4;
  private static final double CANCELLATION = 1e-13;

  static Feedforward of(Model model, MeasuredDisturbance measured, double share) {
    double[][] effect = Matrices.times(model.delayPower(), measured.effect());
    double[][] b = model.locked().withoutColumns(model.plant().b());
    double[][] curvature = model.lqr().curvature();
    double[][] weightedB = Matrices.times(Matrices.transpose(b), model.weightOnState());
    double[][] normal = Matrices.plusScaled(Matrices.times(weightedB, b), TIE_BREAK, curvature);
    double[][] gain = new double[curvature.length][effect[0].length];
    double[][] residual = effect;
    for (int pass = 0; pass < REFINEMENTS; pass++) {
      gain =
          Matrices.minus(gain, Decompositions.solve(normal, Matrices.times(weightedB, residual)));
      residual = Matrices.plus(effect, Matrices.times(b, gain));
    }
    gain = Matrices.scale(share, gain);
    residual = Matrices.plus(effect, Matrices.times(b, gain));
    // What the input cancels in exact arithmetic must leave nothing for the tube.
    double[][] terms =
        Matrices.plus(Matrices.abs(effect), Matrices.times(Matrices.abs(b), Matrices.abs(gain)));
    for (int i = 0; i < residual.length; i++) {
      for (int j = 0; j < residual[i].length; j++) {
        residual[i][j] =
            Math.abs(residual[i][j]) <= CANCELLATION * terms[i][j] ? 0 : residual[i][j];
      }
    }
    return new Feedforward(
        measured, share, gain, Matrices.block(residual, 0, 0, model.planned(), residual[0].length));
  }

  /** Returns whether the input cancels all of the disturbance. */
  public boolean isComplete() {
    return Matrices.maxAbs(residual) == 0;
  }

  /** Returns one entry of K_d (d - centre). */
  public double value(int input, double[] d) {
    double sum = 0;
    for (int j = 0; j < d.length; j++) {
      sum += gain[input][j] * (d[j] - measured.center()[j]);
    }
    return sum;
  }
}
