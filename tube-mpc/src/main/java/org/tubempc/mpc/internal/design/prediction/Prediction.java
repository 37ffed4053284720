package org.tubempc.mpc.internal.design.prediction;

import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.tube.TubeShape;

/**
 * The tables that plans are made from and checked with. Immutable.
 *
 * <p>The variables of the QP are the scaled first deviation, the coordinates of the steady state
 * and any scales, the slacks of a safety filter, and then {@link Outputs#stride} for each stage of
 * the horizon.
 *
 * @param powers those of A + B K_f
 * @param offset null unless a target moves against constant disturbances
 * @param firstMove where the stages begin among the variables
 */
public record Prediction(
    Horizon horizon,
    Outputs outputs,
    Powers powers,
    ResponseTable responses,
    LiftedDynamics lifted,
    TerminalNorm terminal,
    RoundingGains rounding,
    TubeFaces faces,
    TrackingGains tracking,
    @Nullable SteadyOffset offset,
    ForecastGains forecast,
    SlackGains slacks,
    FilterGains filter,
    int firstMove) {
  /** Computes the tables. */
  public static Prediction of(
      ErrorModel error,
      SteadyStates steady,
      LimitTable limits,
      TubeShape shape,
      Horizon horizon,
      boolean offsetFree,
      FilterGains filter) {
    Model model = error.model();
    Outputs outputs = Outputs.of(model, limits);
    var powers =
        new Powers(model.lqr().loop(), model.lqr().radius(), model.precision().choose(1e-18, 1e-9));
    ResponseTable responses = ResponseTable.of(model, outputs, horizon);
    boolean hasOffset = steady.isTracking() && (offsetFree || model.feedforward() != null);
    return new Prediction(
        horizon,
        outputs,
        powers,
        responses,
        LiftedDynamics.of(model, outputs, powers),
        TerminalNorm.of(model, limits, outputs, powers),
        RoundingGains.of(error, limits),
        TubeFaces.of(model, steady, shape),
        TrackingGains.of(model, steady),
        hasOffset
            ? SteadyOffset.of(
                error,
                shape.restartsPlans(),
                Math.min(shape.stagesUnderOwnGain(), horizon.stages()))
            : null,
        ForecastGains.of(model, steady, limits),
        SlackGains.of(limits, outputs, responses, horizon.firstRecoveryStages(), model.precision()),
        filter,
        model.planned() + steady.count() + filter.count());
  }

  /** Returns where the slacks of a safety filter begin among the variables. */
  public int firstSlack() {
    return firstMove - filter.count();
  }

  /** Returns the number of the QP's variables. */
  public int variables() {
    return firstMove + horizon.stages() * outputs.stride();
  }

  /** Returns at how many stages a plan can answer a preview. */
  public int previewStages() {
    return Math.min(tracking.lookahead(), horizon.stages());
  }
}
