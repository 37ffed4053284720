package org.tubempc.mpc.internal.design.prediction;

import java.util.stream.IntStream;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;

/**
 * The matrices by which references enter the cost. With t for the coordinates of a steady state
 * (zs, vs), the costate lambda and the move c of the best response to a preview are, limits aside,
 *
 * <pre>
 * c_k      = (R + B'SB)^-1 (B' lambda_(k+1) + R vs_k)
 * lambda_k = (A + B K_f)' lambda_(k+1) + Q zs_k + K_f' R vs_k,    ending in S zs.
 * </pre>
 *
 * The arrays are shared, and never changed.
 *
 * @param onEnd by entry of t, what it adds to lambda at the end
 * @param onCostate what it adds to lambda at a stage
 * @param onMove what it adds to that stage's move
 * @param lookahead how many references of a preview count
 * @param fading the steps in which a response dies out
 * @param pull M'S, where zs = Mt: how a given z_0 pulls on t
 * @param fixedStartMap turns the QP's variables into t if z_0 is given
 * @param stretch makes the entries of t that leave the output alone nearly free, for a target
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record TrackingGains(
    double[][] onEnd,
    double[][] onCostate,
    double[][] onMove,
    int lookahead,
    int fading,
    double[][] pull,
    double[][] fixedStartMap,
    double[] stretch) {
  /** A reference counts until the loop has shrunk its effect to this share. */
  private static final double SEEN = 1e-6;

  private static final double FADED = 1e-10;
  private static final int LONGEST_PREVIEW = 2_000;

  static TrackingGains of(Model model, SteadyStates steady) {
    LqrLaw lqr = model.lqr();
    int planned = model.planned();
    double[][] states = Matrices.transpose(steady.stateMap());
    double[][] weighted = Matrices.times(Matrices.transpose(steady.inputMap()), lqr.weights().r());
    double[][] onState =
        Matrices.times(states, Matrices.block(lqr.weights().q(), 0, 0, planned, planned));
    // With z_0 = deviation + Mt, the cost |t - t*|^2 + deviation' S deviation has the Hessian I +
    // M'SM.
    double[][] pull = Matrices.times(states, lqr.startWeight());
    double[][] hessian =
        Matrices.plus(Matrices.identity(steady.count()), Matrices.times(pull, steady.stateMap()));
    return new TrackingGains(
        Matrices.times(states, Matrices.block(lqr.costToGo(), 0, 0, planned, planned)),
        Matrices.plus(onState, Matrices.times(weighted, lqr.gain())),
        Matrices.times(weighted, lqr.moveMap()),
        steady.isTracking() ? (int) Math.min(LONGEST_PREVIEW, planned + lqr.stagesUntil(SEEN)) : 0,
        (int) Math.min(1e9, planned + lqr.stagesUntil(FADED)),
        pull,
        steady.count() > 0
            ? Decompositions.invertUpper(Decompositions.cholesky(Matrices.symmetrize(hessian)))
            : pull,
        IntStream.range(0, steady.count())
            .mapToDouble(j -> j < steady.tracked() ? 1 : model.precision().choose(1e5, 1e2))
            .toArray());
  }
}
