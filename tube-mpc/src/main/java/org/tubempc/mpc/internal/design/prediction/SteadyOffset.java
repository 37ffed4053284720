package org.tubempc.mpc.internal.design.prediction;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Feedforward;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.Observer;

/**
 * Where constant disturbances leave the loop, measured from the steady state of its plan. The
 * columns are those of an innovation, and then those of the measured disturbance. The arrays are
 * shared, and never changed.
 *
 * <p>A disturbance of i steps ago has the effect Phi_i. The tube gain K answers it for i &lt; L,
 * and in a growing tube K_f from there on. The offset is the sum of all those effects, and so lies
 * in the tube.
 *
 * @param pair the offset of (x, u)
 * @param start the offset of z_0, which is zero unless plans start at the state
 * @param young the part of that from the lags before L
 * @param oldest Phi_L
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SteadyOffset(double[][] pair, double[][] start, double[][] young, double[][] oldest) {
  private static final double DEPENDENT_SENSORS = 1e-14;

  static SteadyOffset of(ErrorModel error, boolean startsAtState, int lagsUnderTubeGain) {
    Model model = error.model();
    double[][] lateGain = startsAtState ? model.lqr().gain() : error.gain();
    Feedforward feedforward = model.feedforward();
    double[][] innovation =
        Matrices.block(error.entry(), 0, 0, model.planned(), error.innovationLength());
    double[][] oldest =
        feedforward == null ? innovation : Matrices.beside(innovation, feedforward.residual());
    double[][] young = new double[oldest.length][oldest[0].length];
    double[][] tubeLoop = model.loopUnder(error.gain());
    for (int lag = 0; lag < lagsUnderTubeGain; lag++) {
      young = Matrices.plus(young, oldest);
      oldest = Matrices.times(tubeLoop, oldest);
    }
    double[][] old =
        Decompositions.solve(
            Matrices.minus(Matrices.identity(model.planned()), model.loopUnder(lateGain)), oldest);
    double[][] planned = Matrices.plus(young, old);
    double[][] input =
        Matrices.plus(Matrices.times(error.gain(), young), Matrices.times(lateGain, old));
    double[][] unplanned =
        Matrices.block(
            unplannedByInnovation(error),
            0,
            0,
            model.states() + model.inputs(),
            error.innovationLength());
    if (feedforward != null) {
      double[][] duringDelay = Matrices.times(model.delaySum(), feedforward.measured().effect());
      unplanned = Matrices.beside(unplanned, Matrices.above(duringDelay, feedforward.gain()));
    }
    double[][] pair =
        Matrices.plus(Matrices.above(Arrays.copyOf(planned, model.states()), input), unplanned);
    return new SteadyOffset(
        pair,
        startsAtState ? planned : new double[planned.length][planned[0].length],
        young,
        oldest);
  }

  /** Returns what a constant innovation does to x beyond the planned state. */
  private static double[][] unplannedByInnovation(ErrorModel error) {
    Model model = error.model();
    Observer observer = error.observer();
    if (observer == null) {
      return model.delaySum();
    }
    // The w that is blamed for an innovation is the least that explains it, by the widths of W.
    double[][] toEstimation =
        Decompositions.invert(
            Matrices.minus(Matrices.identity(model.states()), observer.errorLoop(model.plant())));
    double[][] seen = Matrices.times(observer.c(), toEstimation);
    double[][] weighted = Matrices.times(seen, Matrices.diagonal(observer.variances()));
    double[][] gram = Matrices.times(weighted, Matrices.transpose(seen));
    for (int i = 0; i < gram.length; i++) {
      gram[i][i] = gram[i][i] > 0 ? (1 + DEPENDENT_SENSORS) * gram[i][i] : 1;
    }
    double[][] blamed = Matrices.transpose(Decompositions.solve(gram, weighted));
    return Matrices.times(
        Matrices.plus(Matrices.times(model.delayPower(), toEstimation), model.delaySum()), blamed);
  }
}
