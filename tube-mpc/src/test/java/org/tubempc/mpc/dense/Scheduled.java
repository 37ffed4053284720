package org.tubempc.mpc.dense;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.Schedule;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Polyhedron;
import org.tubempc.sets.Polytope;

/** The limits that a schedule can narrow. */
public enum Scheduled {
  STATE,
  INPUT,
  SOFT;

  /** Returns the key of the table "lower", "upper" or "g", as in {@link Schedule#tables}. */
  public String key(String side) {
    return name().toLowerCase(Locale.ROOT) + "." + side;
  }

  /** Returns the schedule that has some tables under those keys. */
  public static Schedule scheduleOf(Map<String, double[][]> tables) {
    return new Schedule()
        .state(tables.get("state.lower"), tables.get("state.upper"))
        .input(tables.get("input.lower"), tables.get("input.upper"))
        .soft(tables.get("soft.lower"), tables.get("soft.upper"))
        .state(tables.get("state.g"))
        .input(tables.get("input.g"))
        .soft(tables.get("soft.g"));
  }

  /** Returns the keys of all tables, in the order of the C structure. */
  public static Stream<String> keys() {
    return Stream.of(values()).flatMap(each -> Stream.of("lower", "upper", "g").map(each::key));
  }

  public Optional<Polyhedron> in(Limits limits) {
    return this == SOFT
        ? limits.soft()
        : limits.get(this == STATE ? LimitKind.STATE : LimitKind.INPUT);
  }

  /** Returns these limits as half-spaces, of which there may be none. */
  public Polytope rowsIn(Limits limits) {
    return in(limits).map(Polyhedron::toPolytope).orElse(Polytope.wholeSpace(1));
  }

  public double[] operatingPoint(LinearSystem system) {
    return this == INPUT ? system.operatingInput() : system.operatingState();
  }

  /** Returns the row of a schedule that a stage of a plan takes. */
  int rowAt(int stage, TubeDesign design) {
    int delay = design.system().inputDelay();
    return this == INPUT
        ? Math.min(stage, design.horizon() - 1)
        : Math.min(delay + stage, Math.max(1, delay + design.horizon() - 1));
  }

  public int lastInView(TubeDesign design) {
    return rowAt(design.horizon(), design);
  }
}
