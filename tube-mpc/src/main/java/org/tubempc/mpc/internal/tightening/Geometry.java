package org.tubempc.mpc.internal.tightening;

import org.tubempc.NoSolutionException;
import org.tubempc.mpc.internal.limits.InputBounds;
import org.tubempc.mpc.internal.limits.LimitSets;
import org.tubempc.mpc.internal.limits.LimitTable;
import org.tubempc.mpc.internal.model.ErrorModel;
import org.tubempc.mpc.internal.model.LockedInputs;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.tube.TubeShape;

/** All of a design that W does not change. Immutable. */
public final class Geometry {
  private final ErrorModel error;
  private final SteadyStates steady;
  private final LimitTable limits;
  private final TubeShape shape;
  private final OuterMargins outer;

  /** Joins parts that were made for each other. */
  public Geometry(ErrorModel error, SteadyStates steady, LimitTable limits, TubeShape shape) {
    this.error = error;
    this.steady = steady;
    this.limits = limits;
    this.shape = shape;
    outer = new OuterMargins(error.model(), limits);
  }

  /** Returns the dynamics of the error. */
  public ErrorModel error() {
    return error;
  }

  /** Returns the steady states that a plan may aim at. */
  public SteadyStates steady() {
    return steady;
  }

  /** Returns the limits. */
  public LimitTable limits() {
    return limits;
  }

  /** Returns the shape of the tube. */
  public TubeShape shape() {
    return shape;
  }

  /** Returns what the limits lose besides the tube. */
  public OuterMargins outer() {
    return outer;
  }

  /** Returns the nominal system. */
  public Model model() {
    return error.model();
  }

  /**
   * Returns the geometry for other limits.
   *
   * @throws NoSolutionException if they lock other inputs, which takes a design from scratch
   */
  public Geometry withLimits(LimitSets sets) {
    LockedInputs locked = InputBounds.lockedOnlineBy(sets, model());
    if (!locked.equals(model().locked())) {
      throw new NoSolutionException("no design exists with " + locked.inWords(model().plant()));
    }
    var table = new LimitTable(model(), steady, sets);
    return new Geometry(error, steady, table, shape.forLimits(table));
  }

  /** Returns the geometry with another shape, which is this one if the shape is the same. */
  public Geometry withShape(TubeShape other) {
    return other == shape ? this : new Geometry(error, steady, limits, other);
  }
}
