package org.tubempc.mpc;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tubempc.mpc.internal.limits.Quantity;
import org.tubempc.sets.Polyhedron;

/** At most one polyhedron of each {@link LimitKind}. Immutable. */
public final class Limits {
  private static final Limits NONE = new Limits(Map.of());

  private final Map<Quantity, Polyhedron> sets;

  Limits(Map<Quantity, Polyhedron> sets) {
    this.sets = sets;
  }

  /** Returns the absence of any limit. */
  public static Limits none() {
    return NONE;
  }

  /** Returns these limits with those of one kind replaced. */
  public Limits with(LimitKind kind, Polyhedron set) {
    Map<Quantity, Polyhedron> changed = new EnumMap<>(Quantity.class);
    changed.putAll(sets);
    changed.put(kind.quantity(), Objects.requireNonNull(set, "set"));
    return new Limits(changed);
  }

  /** Returns the limits of one kind, if there are any. */
  public Optional<Polyhedron> get(LimitKind kind) {
    return Optional.ofNullable(sets.get(kind.quantity()));
  }

  Map<Quantity, Polyhedron> sets() {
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
    return "Limits " + sets;
  }
}
