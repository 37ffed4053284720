package org.tubempc.mpc;

import java.util.EnumMap;
import java.util.Objects;
import java.util.Optional;
import org.tubempc.sets.Polyhedron;

/** At most one polyhedron of each {@link LimitKind}. Immutable. */
public final class Limits {
  private static final Limits NONE = new Limits(new EnumMap<>(LimitKind.class));

  private final EnumMap<LimitKind, Polyhedron> sets;

  private Limits(EnumMap<LimitKind, Polyhedron> sets) {
    this.sets = sets;
  }

  /** Returns the absence of any limit. */
  public static Limits none() {
    return NONE;
  }

  /** Returns these limits with those of one kind replaced. */
  public Limits with(LimitKind kind, Polyhedron set) {
    var changed = new EnumMap<>(sets);
    changed.put(kind, Objects.requireNonNull(set, "set"));
    return new Limits(changed);
  }

  /** Returns the limits of one kind, if there are any. */
  public Optional<Polyhedron> get(LimitKind kind) {
    return Optional.ofNullable(sets.get(kind));
  }

  @Override
  public String toString() {
    return "Limits " + sets;
  }
}
