package org.tubempc.mpc.internal.design.model;

import java.util.Arrays;
import org.tubempc.internal.Decompositions;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;

/** The steady states (x, u) of a plant. */
final class Equilibria {
  private static final double NOISE = 1e-13;

  private final Plant plant;
  private final LockedInputs locked;
  private final double[] scale;

  /** [A - I, B]. */
  private final double[][] dynamics;

  /** The rows that vanish on a change between steady states: [A - I, B], and each locked input. */
  final double[][] equations;

  /** Prepares for pairs whose entries are about the given sizes. */
  Equilibria(Plant plant, LockedInputs locked, double[] scale) {
    this.locked = locked;
    this.plant = plant;
    this.scale = scale;
    dynamics =
        Matrices.beside(Matrices.minus(plant.a(), Matrices.identity(plant.states())), plant.b());
    equations = Matrices.above(dynamics, locked.rowsOnPair(plant));
  }

  /** Returns a basis of the changes between steady states on which the given rows vanish. */
  double[][] directionsAcross(double[][] rows) {
    double[][] balanced =
        Arrays.stream(Matrices.above(equations, rows))
            .map(row -> Vectors.unit(Vectors.times(row, scale)))
            .toArray(double[][]::new);
    // Entries that are zero in exact arithmetic are made so, or a limit on them would seem to bind.
    return Arrays.stream(Decompositions.nullSpace(balanced))
        .map(vector -> Arrays.stream(vector).map(x -> Math.abs(x) < NOISE ? 0 : x).toArray())
        .map(vector -> Vectors.times(vector, scale))
        .map(this::withoutLocked)
        .toArray(double[][]::new);
  }

  private double[] withoutLocked(double[] change) {
    locked.values().keySet().forEach(j -> change[plant.states() + j] = 0);
    return change;
  }

  /**
   * Returns the pair whose x is nearest to x0 by Q, and among those whose u is nearest to u0 by R.
   *
   * @param offset what is added to the state at every step
   * @param gain any K that stabilises
   */
  double[] nearestToOperatingPoint(double[] offset, double[][] q, double[][] r, double[][] gain) {
    int n = plant.states();
    int width = scale.length;
    double[] point = Vectors.concat(plant.operatingState(), plant.operatingInput());
    double[] change = new double[width];
    locked.values().forEach((j, value) -> change[n + j] = value - point[n + j]);
    if (Vectors.maxAbs(offset) == 0 && Vectors.maxAbs(change) == 0) {
      return point;
    }
    double[][] onState = Matrices.block(q, 0, 0, width, width);
    double[][] onInput = new double[width][width];
    Matrices.place(r, n, n, onInput);
    double[][] free = orthonormal(directionsAcross(onState), onInput);
    double[][] costly = orthonormal(directionsAcross(Matrices.times(free, onInput)), onState);
    // Under u = Kx a constant disturbance r has the steady state x = (I - A - BK)^-1 r.
    double[][] law = Matrices.above(Matrices.identity(n), gain);
    double[][] steadyStateMap =
        Matrices.times(
            law, Decompositions.invert(Matrices.scale(-1, Matrices.times(dynamics, law))));

    // That first pair can be far off, so further passes remove the rounding that it leaves.
    for (int pass = 0; pass < 3; pass++) {
      Matrices.multiplyAdd(
          steadyStateMap, Vectors.plus(offset, Matrices.times(dynamics, change)), change);
      removeComponents(costly, onState, change);
      removeComponents(free, onInput, change);
    }
    double[] pair = Vectors.plus(point, change);
    locked.values().forEach((j, value) -> pair[n + j] = value);
    return pair;
  }

  private static void removeComponents(double[][] basis, double[][] metric, double[] vector) {
    for (double[] unit : basis) {
      Vectors.addScaled(-Vectors.dot(unit, Matrices.times(metric, vector)), unit, vector);
    }
  }

  /** Returns vectors with the same span that are orthonormal in a metric. */
  static double[][] orthonormal(double[][] vectors, double[][] metric) {
    if (vectors.length == 0) {
      return vectors;
    }
    double[][] root =
        Decompositions.cholesky(
            Matrices.symmetrize(Matrices.congruence(Matrices.transpose(vectors), metric)));
    return Matrices.times(Matrices.transpose(Decompositions.invertUpper(root)), vectors);
  }
}
