package org.tubempc.mpc.internal.design;

import org.jspecify.annotations.Nullable;
import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.design.limits.InputBounds;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.model.ErrorModel;
import org.tubempc.mpc.internal.design.model.LockedInputs;
import org.tubempc.mpc.internal.design.model.Model;
import org.tubempc.mpc.internal.design.model.SteadyStates;
import org.tubempc.mpc.internal.design.prediction.FilterGains;
import org.tubempc.mpc.internal.design.prediction.Horizon;
import org.tubempc.mpc.internal.design.prediction.Prediction;
import org.tubempc.mpc.internal.design.tube.ChannelTubes;
import org.tubempc.mpc.internal.design.tube.TubeShape;

/** All of a design that neither W nor new bounds for the same limits change. Immutable. */
public final class Structure {
  private final ErrorModel error;
  private final SteadyStates steady;
  private final LimitTable limits;
  private final TubeShape shape;
  private final ChannelTubes channels;
  private final StepSettings settings;
  private final OuterMargins outer;
  private final RoundingMargins rounding;
  private volatile @Nullable Prediction prediction;

  /** Joins parts that were made for each other. */
  public Structure(
      ErrorModel error,
      SteadyStates steady,
      LimitTable limits,
      TubeShape shape,
      StepSettings settings) {
    this.settings = settings;
    this.error = error;
    this.steady = steady;
    channels = shape.newChannelTubes();
    this.limits = limits.withScaleMargins(channels::margins);
    this.shape = shape;
    outer = new OuterMargins(error.model(), limits);
    rounding = RoundingMargins.of(error, limits);
  }

  /** Returns the dynamics of the error. */
  public ErrorModel error() {
    return error;
  }

  /** Returns the steady states that a plan may aim at. */
  public SteadyStates steady() {
    return steady;
  }

  /** Returns the rows of the limits. The bounds in force are those of {@link Design#limits}. */
  public LimitTable limits() {
    return limits;
  }

  /** Returns the shape of the tube. */
  public TubeShape shape() {
    return shape;
  }

  /** Returns what the scales of a plan take of each limit. */
  public ChannelTubes channels() {
    return channels;
  }

  /** Returns what the limits lose besides the tube. */
  public OuterMargins outer() {
    return outer;
  }

  /** Returns what rounding costs each limit. */
  public RoundingMargins rounding() {
    return rounding;
  }

  /** Returns what only a step reads of the settings. */
  public StepSettings settings() {
    return settings;
  }

  /** Returns the tables that plans are made from. Most trial designs never need them. */
  public Prediction prediction() {
    Prediction known = prediction;
    if (known == null) {
      known =
          Prediction.of(
              error,
              steady,
              limits,
              shape,
              settings.horizon(),
              settings.offsetFree(),
              settings.filtering()
                  ? FilterGains.of(error, steady, limits, settings.filterWeight())
                  : FilterGains.none());
      prediction = known;
    }
    return known;
  }

  /** Returns for how many stages the tube assumes that K, not K_f, acts on a change of z_0. */
  public int stagesUnderTubeGain() {
    return Math.min(shape.stagesUnderOwnGain(), settings.horizon().stages());
  }

  /** Returns the nominal system. */
  public Model model() {
    return error.model();
  }

  /**
   * Returns the structure for other limits.
   *
   * @throws NoSolutionException if they lock other inputs, which takes a design from scratch
   */
  public Structure withLimits(LimitSets sets) {
    LockedInputs locked = InputBounds.lockedOnlineBy(sets, model());
    if (!locked.equals(model().locked())) {
      throw new NoSolutionException("no design exists with " + locked.inWords(model().plant()));
    }
    var table = new LimitTable(model(), steady, limits.output(), sets);
    return new Structure(error, steady, table, shape.forLimits(table), settings);
  }

  /** Returns the structure with another shape, which is this one if the shape is the same. */
  public Structure withShape(TubeShape other) {
    return other == shape ? this : new Structure(error, steady, limits, other, settings);
  }

  /** Returns the structure for another horizon, with a shape for it. */
  Structure withHorizon(Horizon horizon, TubeShape other) {
    return new Structure(error, steady, limits, other, settings.withHorizon(horizon));
  }
}
