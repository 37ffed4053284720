package org.tubempc.mpc.internal.design.prediction;

import java.util.Arrays;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.LqrLaw;
import org.tubempc.mpc.internal.design.model.MeasuredDisturbance;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;

/**
 * The matrices by which a forecast of d enters a step's problem. Each has a column for each entry
 * of d, and a plant without a forecast has none. The arrays are shared, and never changed.
 *
 * @param effect E, on the planned state
 * @param steadyState X: the change of the steady (z, v) that cancels a constant d. It leaves the
 *     tracked output alone if it can.
 * @param onLimits F X, and for a model's error also its own row on d
 * @param onCostToGo S E
 * @param onStateCost Q times the rows of X for z
 * @param onInputCost R times its rows for v
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record ForecastGains(
    double[][] effect,
    double[][] steadyState,
    double[][] onLimits,
    double[][] onCostToGo,
    double[][] onStateCost,
    double[][] onInputCost) {
  static ForecastGains of(Model model, SteadyStates steady, LimitTable limits) {
    int planned = model.planned();
    MeasuredDisturbance measured = model.plant().measured();
    double[][] columns =
        measured != null && model.plant().hasForecast()
            ? Matrices.transpose(measured.effect())
            : new double[0][];
    double[][] pairs =
        Matrices.transpose(
            Arrays.stream(columns)
                .map(model::originShift)
                .map(steady::keepingOutput)
                .toArray(double[][]::new),
            model.states() + model.inputs());
    // At rest the previous input is the input, so the planned state is a prefix of the pair (x, u).
    double[][] ofState = Arrays.copyOf(pairs, planned);
    double[][] ofInput = Arrays.copyOfRange(pairs, model.states(), pairs.length);
    double[][] both = Matrices.above(ofState, ofInput);
    double[][] effect =
        Matrices.block(Matrices.transpose(columns, model.states()), 0, 0, planned, columns.length);
    LqrLaw lqr = model.lqr();
    return new ForecastGains(
        effect,
        both,
        limits.rows().stream()
            .map(
                limit ->
                    Vectors.plus(
                        Matrices.times(Vectors.concat(limit.onState(), limit.onInput()), both),
                        Arrays.copyOf(limit.onForecast(), columns.length)))
            .toArray(double[][]::new),
        Matrices.times(Matrices.block(lqr.costToGo(), 0, 0, planned, planned), effect),
        Matrices.times(Matrices.block(lqr.weights().q(), 0, 0, planned, planned), ofState),
        Matrices.times(lqr.weights().r(), ofInput));
  }

  /** Returns the length of d, which is 0 without a forecast. */
  public int count() {
    return effect[0].length;
  }
}
