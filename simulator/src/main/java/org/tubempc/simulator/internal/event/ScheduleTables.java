package org.tubempc.simulator.internal.event;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.tubempc.internal.Matrices;
import org.tubempc.mpc.Schedule;

/** A schedule of limits, in the form by which the simulator judges the plant. Immutable. */
public record ScheduleTables(BoundTable state, BoundTable input, BoundTable soft) {
  /** Leaves the design's limits as they are. */
  public static final ScheduleTables NONE =
      new ScheduleTables(BoundTable.NONE, BoundTable.NONE, BoundTable.NONE);

  /** Returns a copy of a schedule's tables. */
  public static ScheduleTables of(Schedule schedule) {
    Map<String, double[][]> tables = new HashMap<>(schedule.tables());
    tables.replaceAll((key, rows) -> Matrices.copy(rows));
    return new ScheduleTables(part(tables, "state"), part(tables, "input"), part(tables, "soft"));
  }

  private static BoundTable part(Map<String, double[][]> tables, String name) {
    return new BoundTable(
        tables.get(name + ".lower"), tables.get(name + ".upper"), tables.get(name + ".g"));
  }

  /** Returns the rows of the longest table. */
  public int rowCount() {
    return Math.max(state.rowCount(), Math.max(input.rowCount(), soft.rowCount()));
  }

  /** Returns the same for a controller. */
  public Schedule toSchedule() {
    Schedule schedule =
        new Schedule()
            .state(state.lower(), state.upper())
            .input(input.lower(), input.upper())
            .soft(soft.lower(), soft.upper());
    Optional.ofNullable(state.g()).ifPresent(schedule::state);
    Optional.ofNullable(input.g()).ifPresent(schedule::input);
    Optional.ofNullable(soft.g()).ifPresent(schedule::soft);
    return schedule;
  }
}
