package org.tubempc.mpc.internal.planning;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.model.Feedforward;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.Observer;
import org.tubempc.mpc.internal.tightening.Geometry;

/**
 * Where constant pushes leave the loop, measured from the steady state of its plan. The columns are
 * those of a surprise, and then those of the measured disturbance. Immutable.
 */
final class RestShift {
  private static final double DEPENDENT_SENSORS = 1e-14;

  /** The shift of the pair (x, u), and that of the planned state. */
  final double[][] pair;

  final double[][] planned;

  RestShift(Geometry geometry) {
    ErrorModel error = geometry.error();
    Model model = error.model();
    // A plan that starts at the state takes the push for a deviation, and so answers it by K_f.
    double[][] gain = geometry.shape().restartsPlans() ? model.planGain() : error.gain();
    Feedforward feedforward = model.feedforward();
    double[][] surprise = Matrices.block(error.entry(), 0, 0, model.planned(), error.surprises());
    planned =
        Decompositions.solve(
            Matrices.minus(Matrices.identity(model.planned()), model.loopUnder(gain)),
            feedforward == null ? surprise : Matrices.beside(surprise, feedforward.rest()));
    double[][] unplanned =
        Matrices.block(
            unplannedBySurprise(error), 0, 0, model.states() + model.inputs(), error.surprises());
    if (feedforward != null) {
      double[][] duringDelay = Matrices.times(model.delaySum(), feedforward.load().effect());
      unplanned = Matrices.beside(unplanned, Matrices.above(duringDelay, feedforward.gain()));
    }
    pair =
        Matrices.plus(
            Matrices.above(Arrays.copyOf(planned, model.states()), Matrices.times(gain, planned)),
            unplanned);
  }

  /** Returns what a constant surprise does to x beyond the planned state. */
  private static double[][] unplannedBySurprise(ErrorModel error) {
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
