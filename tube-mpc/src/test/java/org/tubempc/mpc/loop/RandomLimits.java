package org.tubempc.mpc.loop;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Plants;
import org.tubempc.sets.Box;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** Draws limits that hold a plant's operating point. */
final class RandomLimits {
  private static final Map<LimitKind, Double> SIZES =
      Map.of(
          LimitKind.STATE,
          8.0,
          LimitKind.INPUT,
          5.0,
          LimitKind.INPUT_RATE,
          3.0,
          LimitKind.MIXED,
          12.0);

  private RandomLimits() {}

  /** Draws limits of every kind. Those of a coupled plant bound every state. */
  static Limits draw(Dice dice, LinearSystem system, boolean coupled) {
    Limits limits = Limits.none();
    for (LimitKind kind : LimitKind.values()) {
      String name = kind.name().toLowerCase(Locale.ROOT);
      if (kind == LimitKind.STATE || kind == LimitKind.INPUT || dice.has(name, 0.3)) {
        boolean asBox = kind != LimitKind.MIXED && !dice.has(name + " half-spaces", 0.25);
        limits = limits.with(kind, draw(dice.of(name), system, kind, asBox));
      }
    }
    if (coupled) {
      limits = limits.with(LimitKind.STATE, bounded(limits, system, LimitKind.STATE));
    }
    if (system.inputCount() > 1 && dice.has("locked input", 0.15)) {
      limits = withLock(dice.of("lock"), system, limits);
    }
    return dice.has("soft", 0.25) ? withSoft(dice.of("soft"), system, limits) : limits;
  }

  /** Returns limits of which one kind is stretched, has other rows, or is gone. */
  static Limits changed(Random random, LinearSystem system, Limits old, boolean mayLimitRate) {
    LimitKind kind = List.of(LimitKind.values()).get(random.nextInt(LimitKind.values().length));
    kind = kind == LimitKind.INPUT_RATE && !mayLimitRate ? LimitKind.STATE : kind;
    return switch (random.nextInt(10)) {
      case 0 -> withSoft(random, system, old);
      case 1 -> hardWithout(old, kind);
      case 2 -> system.inputCount() > 1 ? withLock(random, system, old) : old;
      case 3, 4, 5 -> old.with(kind, draw(random, system, kind, random.nextBoolean()));
      default ->
          old.get(kind).isEmpty()
              ? old
              : old.with(kind, stretched(random, old.get(kind).orElseThrow(), point(system, kind)));
    };
  }

  static boolean locksAnInput(Limits limits) {
    return limits.get(LimitKind.INPUT).orElse(null) instanceof Box box
        && IntStream.range(0, box.dimension()).anyMatch(j -> box.lower(j) == box.upper(j));
  }

  private static double[] point(LinearSystem system, LimitKind kind) {
    return switch (kind) {
      case STATE -> system.operatingState();
      case INPUT -> system.operatingInput();
      case INPUT_RATE -> new double[system.inputCount()];
      case MIXED -> Vectors.concat(system.operatingState(), system.operatingInput());
    };
  }

  private static Polyhedron draw(
      Random random, LinearSystem system, LimitKind kind, boolean asBox) {
    return around(random, point(system, kind), SIZES.get(kind), asBox);
  }

  private static Polyhedron around(Random random, double[] point, double size, boolean asBox) {
    if (asBox) {
      DoubleSupplier reach =
          () ->
              random.nextInt(8) == 0 ? Double.POSITIVE_INFINITY : size * random.nextDouble(0.2, 1);
      return Box.of(
          Arrays.stream(point).map(entry -> entry - reach.getAsDouble()).toArray(),
          Arrays.stream(point).map(entry -> entry + reach.getAsDouble()).toArray());
    }
    double[][] normals =
        Plants.gaussian(random, random.nextInt(1, 2 * point.length + 3), point.length);
    double[] room = random.doubles(normals.length, 0.2 * size, size).toArray();
    return Polytope.of(normals, Vectors.plus(Matrices.times(normals, point), room));
  }

  /** Returns limits that bound every state and every input. */
  static Limits bounded(Limits limits, LinearSystem system) {
    return limits
        .with(LimitKind.STATE, bounded(limits, system, LimitKind.STATE))
        .with(LimitKind.INPUT, bounded(limits, system, LimitKind.INPUT));
  }

  private static Polyhedron bounded(Limits limits, LinearSystem system, LimitKind kind) {
    double[] point = point(system, kind);
    double[] reach = Vectors.filled(point.length, SIZES.get(kind));
    double[] lower = Vectors.minus(point, reach);
    double[] upper = Vectors.plus(point, reach);
    if (limits.get(kind).orElseThrow() instanceof Box box) {
      Arrays.setAll(lower, j -> Math.max(lower[j], box.lower(j)));
      Arrays.setAll(upper, j -> Math.min(upper[j], box.upper(j)));
      return Box.of(lower, upper);
    }
    return limits.get(kind).orElseThrow().toPolytope().intersect(Box.of(lower, upper));
  }

  private static Polyhedron stretched(Random random, Polyhedron set, double[] point) {
    if (set instanceof Box box) {
      return Box.of(stretched(random, box.lower(), point), stretched(random, box.upper(), point));
    }
    double[][] normals = set.toPolytope().normals();
    return Polytope.of(
        normals, stretched(random, set.toPolytope().offsets(), Matrices.times(normals, point)));
  }

  private static double[] stretched(Random random, double[] bounds, double[] from) {
    double[] factors = random.doubles(bounds.length, 0.4, 1.5).toArray();
    return Vectors.plus(from, Vectors.times(Vectors.minus(bounds, from), factors));
  }

  private static Limits withLock(Random random, LinearSystem system, Limits limits) {
    Box box = draw(random, system, LimitKind.INPUT, true).boundingBox();
    double[] lower = box.lower();
    double[] upper = box.upper();
    int locked = random.nextInt(lower.length);
    lower[locked] = system.operatingInput()[locked];
    upper[locked] = lower[locked];
    return limits.with(LimitKind.INPUT, Box.of(lower, upper));
  }

  private static Limits withSoft(Random random, LinearSystem system, Limits limits) {
    return limits.withSoft(
        around(random, system.operatingState(), 2, random.nextBoolean()),
        Math.pow(10, random.nextDouble(-1, 6)));
  }

  private static Limits hardWithout(Limits old, LimitKind dropped) {
    Limits limits = Limits.none();
    for (LimitKind kind : LimitKind.values()) {
      if (kind != dropped && old.get(kind).isPresent()) {
        limits = limits.with(kind, old.get(kind).orElseThrow());
      }
    }
    return limits;
  }
}
