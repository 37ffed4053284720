package org.tubempc.mpc.internal.design;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Text;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.internal.design.limits.InputBounds;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.model.Plant;

/**
 * Recognises limits on inputs that leave no room as they are written, and says how to write them.
 */
final class InputAdvice {
  private static final double PARALLEL = 1e-9;

  private InputAdvice() {}

  /** Finds an input whose rate must be zero, but whose value the design does not know. */
  static Optional<String> forFrozenInput(Design design) {
    Plant plant = design.model().plant();
    return IntStream.range(0, plant.inputs())
        .filter(j -> !design.model().locked().contains(j))
        .filter(j -> InputBounds.freezes(design.limits().sets(), plant, j))
        .mapToObj(
            j ->
                Text.format(
                    "as a rate limit of zero does not say where %s stays. Lock it by equal bounds on the input",
                    plant.inputLabels().get(j)))
        .findFirst();
  }

  /** Finds two inputs whose steady values lie on a bound, and whose effects are opposite. */
  static Optional<String> forOpposedPair(Design design) {
    Plant plant = design.model().plant();
    List<Limit> touched =
        design.limits().rows().stream()
            .filter(row -> row.quantity() == Quantity.INPUT && !row.onLockedInputs())
            .filter(row -> Math.abs(row.bound()) <= row.rounding() && inputsOf(row).length == 1)
            .toList();
    for (int i = 0; i < touched.size(); i++) {
      for (Limit other : touched.subList(i + 1, touched.size())) {
        double[] effect = effectOf(touched.get(i), plant);
        if (Vectors.maxAbs(effect) > 0
            && Vectors.agree(effect, -1, effectOf(other, plant), PARALLEL)) {
          return Optional.of(
              Text.format(
                  "%s and %s work against each other, and the tube needs room on both sides of each."
                      + " Write the pair as one input that takes both signs, and split it by its sign afterwards",
                  plant.inputLabels().get(inputsOf(touched.get(i))[0]),
                  plant.inputLabels().get(inputsOf(other)[0])));
        }
      }
    }
    return Optional.empty();
  }

  private static int[] inputsOf(Limit limit) {
    return IntStream.range(0, limit.onInput().length)
        .filter(j -> limit.onInput()[j] != 0)
        .toArray();
  }

  private static double[] effectOf(Limit limit, Plant plant) {
    return Vectors.unit(Matrices.times(plant.b(), limit.onInput()));
  }
}
