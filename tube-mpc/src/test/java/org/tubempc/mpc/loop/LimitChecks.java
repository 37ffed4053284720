package org.tubempc.mpc.loop;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.dense.KnownAhead;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** Holds an input and the true state to the limits as they were given. */
final class LimitChecks {
  /** A share of the terms of a limit. The manual's tolerance is 2e-9 of its size. */
  private static final double TOLERANCE = 1e-8;

  private LimitChecks() {}

  /**
   * The rate limit gives way only where the last input was outside the input's limits, and the
   * schedule only where it contradicts them.
   */
  static void requireOwnLimits(Limits inForce, KnownAhead ahead, TruePlant plant, double[] u) {
    Promises.require(Double.isFinite(Vectors.norm(u)), () -> "the input is not finite");
    require(inForce, LimitKind.INPUT, row -> u, u);
    if (inForce.get(LimitKind.INPUT).map(set -> set.contains(plant.lastInput, 0)).orElse(true)) {
      require(inForce, LimitKind.INPUT_RATE, row -> Vectors.minus(u, plant.lastInput), u);
    }
    Limits scheduled = ahead.forNextStep(inForce);
    if (!ahead.schedule().isEmpty() && leavesAnInput(scheduled, plant.lastInput)) {
      require(scheduled, LimitKind.INPUT, row -> u, u);
    }
  }

  private static boolean leavesAnInput(Limits limits, double[] lastInput) {
    Polytope inputs = rows(limits, LimitKind.INPUT);
    Polytope rates = rows(limits, LimitKind.INPUT_RATE);
    if (inputs.rowCount() == 0 || rates.rowCount() == 0) {
      return !inputs.isEmpty();
    }
    double[] reach = Vectors.plus(rates.offsets(), Matrices.times(rates.normals(), lastInput));
    return !inputs.intersect(Polytope.of(rates.normals(), reach)).isEmpty();
  }

  /** Requires every limit to hold for the worst w, beside what the neighbours add to the state. */
  static void requireGuarantee(World world, TruePlant plant, double[] u, double[] ofNeighbours) {
    Limits limits = world.limits();
    double[] pair = Vectors.concat(plant.x, plant.acting(u));
    double[] next = Vectors.plus(plant.undisturbedNext(world.system(), u), ofNeighbours);
    require(limits, LimitKind.INPUT, row -> u, u);
    require(limits, LimitKind.INPUT_RATE, row -> Vectors.minus(u, plant.lastInput), u);
    UnaryOperator<double[]> worstNext =
        row ->
            Vectors.plus(next, world.worstDisturbance(Arrays.copyOf(row, next.length), plant, u));
    require(limits, LimitKind.STATE, worstNext, next);
    // A mixed limit without a part for the input is one on the state, and so binds the next one.
    require(
        limits,
        LimitKind.MIXED,
        row ->
            Vectors.maxAbs(Arrays.copyOfRange(row, next.length, row.length)) > 0
                ? pair
                : Arrays.copyOf(worstNext.apply(row), row.length),
        pair);
  }

  /** Returns whether a state and an input keep their limits, and those on both. */
  static boolean keeps(Limits limits, double[] x, double[] u) {
    return limits.get(LimitKind.STATE).stream().allMatch(set -> set.contains(x, TOLERANCE))
        && limits.get(LimitKind.INPUT).stream().allMatch(set -> set.contains(u, TOLERANCE))
        && limits.get(LimitKind.MIXED).stream()
            .allMatch(set -> set.contains(Vectors.concat(x, u), TOLERANCE));
  }

  /** Returns the least room that a state has to its limits, with the tolerance added. */
  static double room(Limits limits, double[] x) {
    Polytope rows = rows(limits, LimitKind.STATE);
    double[][] normals = rows.normals();
    return IntStream.range(0, normals.length)
        .mapToDouble(i -> allowed(rows.offset(i), normals[i], x) - Vectors.dot(normals[i], x))
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  private static void require(
      Limits limits, LimitKind kind, UnaryOperator<double[]> worstAlong, double[] terms) {
    Polytope rows = rows(limits, kind);
    double[][] normals = rows.normals();
    for (int i = 0; i < normals.length; i++) {
      double value = Vectors.dot(normals[i], worstAlong.apply(normals[i]));
      if (!(value <= allowed(rows.offset(i), normals[i], terms))) {
        throw new AssertionError(
            "row " + i + " of the " + kind + " limits is passed by " + (value - rows.offset(i)));
      }
    }
  }

  private static double allowed(double bound, double[] normal, double[] terms) {
    return bound + TOLERANCE * (1 + Vectors.absDot(normal, terms));
  }

  private static Polytope rows(Limits limits, LimitKind kind) {
    return limits.get(kind).map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
  }
}
