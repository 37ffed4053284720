package org.tubempc.mpc;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.internal.design.limits.LimitSets;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.sets.Polyhedron;

/**
 * At most one polyhedron of each {@link LimitKind}, one on the measurement, and one of soft limits.
 * Immutable.
 */
public final class Limits {
  private static final Limits NONE = new Limits(LimitSets.NONE);

  private final LimitSets sets;

  Limits(LimitSets sets) {
    this.sets = sets;
  }

  /** Returns the absence of any limit. */
  public static Limits none() {
    return NONE;
  }

  /** Returns these limits with those of one kind replaced. */
  public Limits with(LimitKind kind, Polyhedron set) {
    return new Limits(sets.with(kind.quantity(), set, sets.softWeight()));
  }

  /**
   * Returns these limits with the soft ones replaced. Those are limits on the state that a plan may
   * break, and so they never stand in the way of the guarantee.
   *
   * @param weight what the square of a violation costs at each stage
   */
  public Limits withSoft(Polyhedron set, double weight) {
    return new Limits(sets.with(Quantity.SOFT, set, Checks.positive("weight", weight)));
  }

  /** Returns these limits with those on the measurement y = Cx + v replaced. */
  public Limits withOutput(Polyhedron set) {
    return new Limits(sets.with(Quantity.OUTPUT, set, sets.softWeight()));
  }

  /** Returns the limits on the measurement, if there are any. */
  public Optional<Polyhedron> output() {
    return sets.get(Quantity.OUTPUT);
  }

  /** Returns the soft limits on the state, if there are any. */
  public Optional<Polyhedron> soft() {
    return sets.get(Quantity.SOFT);
  }

  /** Returns their weight, or 0 if there are none. */
  public double softWeight() {
    return sets.softWeight();
  }

  /** Returns the limits of one kind, if there are any. */
  public Optional<Polyhedron> get(LimitKind kind) {
    return sets.get(kind.quantity());
  }

  LimitSets sets() {
    return sets;
  }

  /** Returns whether other limits have the very same sets. */
  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Limits limits && sets.equals(limits.sets));
  }

  @Override
  public int hashCode() {
    return sets.hashCode();
  }

  @Override
  public String toString() {
    return "Limits " + sets.byQuantity();
  }
}
