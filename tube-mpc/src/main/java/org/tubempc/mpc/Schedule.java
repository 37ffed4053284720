package org.tubempc.mpc;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.terms.ScheduleTables;
import org.tubempc.mpc.internal.terms.ScheduleTables.Side;

/**
 * Bounds that change from step to step, for {@link Controller#setSchedule}. Each table has a row
 * for each of the next steps. The first is for the next input and for the state measured then, each
 * step uses up one, and the last holds.
 *
 * <p>A schedule only narrows the design's limits. What is left out, is infinite or is wider than a
 * limit, is that limit.
 *
 * <p>It keeps your arrays, and a controller copies them when it is given the schedule. So you can
 * refill them and give it again at every step, without making garbage.
 */
public final class Schedule {
  private static final double[][] NO_ROWS = {};

  private final double[][][] tables = new double[ScheduleTables.COUNT][][];

  /** Creates a schedule that narrows nothing. */
  public Schedule() {
    Arrays.fill(tables, NO_ROWS);
  }

  /** Schedules the state limits. Either table may be null. */
  public Schedule state(double @Nullable [][] lower, double @Nullable [][] upper) {
    return with(Quantity.STATE, Side.LOWER, lower).with(Quantity.STATE, Side.UPPER, upper);
  }

  /** Schedules g, where the state limits are the half-spaces F v &lt;= g. */
  public Schedule state(double[][] g) {
    return with(Quantity.STATE, Side.G, g);
  }

  /** Schedules the input limits. Either table may be null. */
  public Schedule input(double @Nullable [][] lower, double @Nullable [][] upper) {
    return with(Quantity.INPUT, Side.LOWER, lower).with(Quantity.INPUT, Side.UPPER, upper);
  }

  /** Schedules g, where the input limits are the half-spaces F v &lt;= g. */
  public Schedule input(double[][] g) {
    return with(Quantity.INPUT, Side.G, g);
  }

  /** Schedules the soft limits. Either table may be null. */
  public Schedule soft(double @Nullable [][] lower, double @Nullable [][] upper) {
    return with(Quantity.SOFT, Side.LOWER, lower).with(Quantity.SOFT, Side.UPPER, upper);
  }

  /** Schedules g, where the soft limits are the half-spaces F v &lt;= g. */
  public Schedule soft(double[][] g) {
    return with(Quantity.SOFT, Side.G, g);
  }

  /** Returns the tables that were given, under keys such as "state.lower" and "input.g". */
  public Map<String, double[][]> tables() {
    var given = new LinkedHashMap<String, double[][]>();
    for (int position = 0; position < tables.length; position++) {
      if (tables[position].length > 0) {
        given.put(ScheduleTables.key(position), tables[position]);
      }
    }
    return given;
  }

  private Schedule with(Quantity quantity, Side side, double @Nullable [][] table) {
    int position = ScheduleTables.position(quantity, side);
    if (table != null && table.length == 0) {
      throw new InvalidInputException(ScheduleTables.name(position), "has no rows");
    }
    tables[position] = table == null ? NO_ROWS : table;
    return this;
  }

  /** Returns the tables, once their widths and their numbers have been checked for a plant. */
  double[][][] checkedFor(LinearSystem system) {
    for (int q = 0; q < ScheduleTables.QUANTITIES.size(); q++) {
      Quantity quantity = ScheduleTables.QUANTITIES.get(q);
      int width = quantity == Quantity.INPUT ? system.inputCount() : system.stateCount();
      int g = ScheduleTables.position(quantity, Side.G);
      check(ScheduleTables.position(quantity, Side.LOWER), width);
      check(ScheduleTables.position(quantity, Side.UPPER), width);
      check(g, tables[g].length == 0 ? 0 : tables[g][0].length);
    }
    return tables;
  }

  private void check(int position, int width) {
    for (int k = 0; k < tables[position].length; k++) {
      double[] row = tables[position][k];
      if (row.length != width) {
        Checks.count(ScheduleTables.name(position), "columns", row.length, width);
      }
      for (double bound : row) {
        if (Double.isNaN(bound)) {
          throw new InvalidInputException(
              ScheduleTables.name(position), "row " + (k + 1) + " has a NaN");
        }
      }
    }
  }
}
