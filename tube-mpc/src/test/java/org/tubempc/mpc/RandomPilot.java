package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** Gives a safety filter careless and malicious inputs, and checks what it says of them. */
public final class RandomPilot {
  private enum Habit {
    LEAVES_IT_TO_THE_MPC,
    DRAWS_AT_RANDOM,
    NUDGES_THE_LAST_INPUT,
    PUSHES_TO_THE_NEAREST_LIMIT,
    PUSHES_HUGELY,
    HOLDS
  }

  private static final double[] NOT_FINITE = {
    Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY
  };

  /** A drawn input is hardly ever this near to the edge of the safe ones, in its units. */
  private static final double NEARLY = 1e-9;

  /** Null while the MPC has control. */
  public double[] wanted;

  private final Random random;
  private final LinearSystem system;
  private final double[] unit;
  private final Consumer<String> count;
  private Habit habit = Habit.HOLDS;

  /** The unit is that of each input. */
  public RandomPilot(Random random, LinearSystem system, double[] unit, Consumer<String> count) {
    this.random = random;
    this.system = system;
    this.unit = unit;
    this.count = count;
  }

  /** Makes the calls before a step, on each of some filters. */
  public void stir(Limits limits, double[] x, double[] last, List<Consumer<double[]>> filters) {
    if (random.nextInt(wanted == null ? 2 : 6) == 0) {
      habit = Habit.values()[random.nextInt(Habit.values().length)];
    }
    if (habit != Habit.HOLDS) {
      boolean hadControl = wanted != null;
      wanted = choose(limits, x, last);
      if (hadControl != (wanted != null)) {
        count.accept("hand-overs");
      }
      filters.forEach(this::lendWanted);
    }
    if (random.nextInt(20) == 0) {
      double[] bad = Plants.gaussian(random, unit.length);
      bad[random.nextInt(bad.length)] = NOT_FINITE[random.nextInt(NOT_FINITE.length)];
      for (Consumer<double[]> filter : filters) {
        assertThatThrownBy(() -> filter.accept(bad)).isInstanceOf(InvalidInputException.class);
      }
      count.accept("wanted not finite");
    }
  }

  /** The filter must have made a copy. */
  private void lendWanted(Consumer<double[]> filter) {
    double[] lent = wanted == null ? null : wanted.clone();
    filter.accept(lent);
    if (lent != null) {
      Arrays.fill(lent, Double.NaN);
    }
  }

  private double[] choose(Limits limits, double[] x, double[] last) {
    return switch (habit) {
      case DRAWS_AT_RANDOM -> drawWithin(limits);
      case NUDGES_THE_LAST_INPUT ->
          Vectors.plus(
              last,
              Vectors.times(Vectors.scaled(0.03, Plants.gaussian(random, last.length)), unit));
      case PUSHES_TO_THE_NEAREST_LIMIT -> {
        double[] corner = new double[unit.length];
        stick(limits).supportPoint(towardsTheNearestLimit(limits, x), corner);
        yield corner;
      }
      case PUSHES_HUGELY ->
          Vectors.scaled(
              Math.pow(10, random.nextDouble(1, random.nextBoolean() ? 9 : 90)),
              Vectors.times(
                  Arrays.stream(towardsTheNearestLimit(limits, x)).map(Math::signum).toArray(),
                  unit));
      default -> null;
    };
  }

  /** Draws an input in the box around its limits. */
  double[] drawWithin(Limits limits) {
    Box stick = stick(limits);
    return IntStream.range(0, unit.length)
        .mapToDouble(j -> stick.lower(j) + random.nextDouble() * (stick.upper(j) - stick.lower(j)))
        .toArray();
  }

  /** Returns the bounds of the inputs, where they have any within ten units. */
  private Box stick(Limits limits) {
    double[] lower = Vectors.minus(system.operatingInput(), Vectors.scaled(10, unit));
    double[] upper = Vectors.plus(system.operatingInput(), Vectors.scaled(10, unit));
    if (limits.get(LimitKind.INPUT).orElse(null) instanceof Box box) {
      Arrays.setAll(lower, j -> Math.max(lower[j], box.lower(j)));
      Arrays.setAll(upper, j -> Math.max(lower[j], Math.min(upper[j], box.upper(j))));
    }
    return Box.of(lower, upper);
  }

  /** Returns how the input moves the row that it reaches soonest, some steps from now. */
  private double[] towardsTheNearestLimit(Limits limits, double[] x) {
    Polytope states =
        limits.get(LimitKind.STATE).map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
    double[][] effect = system.b();
    for (int age = random.nextInt(3); age > 0; age--) {
      effect = Matrices.times(system.a(), effect);
    }
    double[] direction = Plants.gaussian(random, unit.length);
    double soonest = Double.POSITIVE_INFINITY;
    double[][] normals = states.normals();
    for (int i = 0; i < normals.length; i++) {
      double[] onInput = Matrices.times(normals[i], effect);
      double steps =
          (states.offset(i) - Vectors.dot(normals[i], x)) / Vectors.absDot(onInput, unit);
      if (steps < soonest) {
        soonest = steps;
        direction = onInput;
      }
    }
    return direction;
  }

  /**
   * Checks the input of a step, and whether the filter said that it had changed it.
   *
   * @param hurried whether the iterations may have run out before the input was met exactly
   */
  public void check(ControlStatus status, double[] u, boolean filtered, boolean hurried) {
    double change = 0;
    for (int j = 0; wanted != null && j < u.length; j++) {
      change = Math.max(change, Math.abs(u[j] - wanted[j]) / unit[j]);
    }
    boolean drawn = habit == Habit.DRAWS_AT_RANDOM || habit == Habit.NUDGES_THE_LAST_INPUT;
    boolean nearlyPassed = drawn && status == ControlStatus.OPTIMAL && change < NEARLY;
    if (filtered != (change > 0) || (filtered && nearlyPassed && !hurried)) {
      throw new AssertionError(
          "%s became %s, with filtered = %s"
              .formatted(Arrays.toString(wanted), Arrays.toString(u), filtered));
    }
    if (wanted != null) {
      count.accept(filtered ? "filtered" : "passed");
    }
  }
}
