package org.tubempc.mpc.internal.design.limits;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/**
 * The limits as they were given, and what the square of a soft one's violation costs.
 *
 * @param byQuantity never changed
 */
public record LimitSets(Map<Quantity, Polyhedron> byQuantity, double softWeight) {
  /** The absence of any limit. */
  public static final LimitSets NONE = new LimitSets(Map.of(), 0);

  /** Returns these limits with one set replaced. */
  public LimitSets with(Quantity quantity, Polyhedron set, double newSoftWeight) {
    Map<Quantity, Polyhedron> changed = new EnumMap<>(Quantity.class);
    changed.putAll(byQuantity);
    changed.put(quantity, Objects.requireNonNull(set, "set"));
    return new LimitSets(changed, newSoftWeight);
  }

  /** Returns one of the sets, if it was given. */
  public Optional<Polyhedron> get(Quantity quantity) {
    return Optional.ofNullable(byQuantity.get(quantity));
  }

  /** Returns the smallest box around the pairs (x, u) that keep the hard limits. */
  public Box boundingBox(Plant plant) {
    int n = plant.states();
    int width = n + plant.inputs();
    Box states = get(Quantity.STATE).orElse(Polytope.wholeSpace(n)).boundingBox();
    Box inputs = get(Quantity.INPUT).orElse(Polytope.wholeSpace(width - n)).boundingBox();
    Box both =
        Box.of(
            Vectors.concat(states.lower(), inputs.lower()),
            Vectors.concat(states.upper(), inputs.upper()));
    return get(Quantity.MIXED)
        .map(mixed -> mixed.toPolytope().intersect(both.toPolytope()).boundingBox())
        .orElse(both);
  }
}
