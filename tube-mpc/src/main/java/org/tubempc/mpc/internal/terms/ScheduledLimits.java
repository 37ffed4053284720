package org.tubempc.mpc.internal.terms;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Checks;
import org.tubempc.internal.Text;
import org.tubempc.mpc.internal.design.Structure;
import org.tubempc.mpc.internal.design.limits.Limit;
import org.tubempc.mpc.internal.design.limits.LimitTable;
import org.tubempc.mpc.internal.design.limits.Quantity;
import org.tubempc.mpc.internal.design.model.Plant;
import org.tubempc.mpc.internal.qp.Opposites;
import org.tubempc.mpc.internal.tables.Tables;
import org.tubempc.mpc.internal.terms.ScheduleTables.Side;

/**
 * Reads a schedule as bounds on the rows of a design's limits. A lower or an upper bound acts on
 * each row that bounds its coordinate alone, and g acts on the rows in their order. Immutable.
 */
public final class ScheduledLimits {
  private static final int NONE = -1;

  private final Plant plant;
  private final LimitTable limits;

  /**
   * For each limit the table of its side, its column there, and its coefficient on that coordinate.
   */
  private final int[] sideTable;

  private final int[] coordinate;
  private final double[] coefficient;

  /** For each limit the table of g, and its column there. */
  private final int[] gTable;

  private final int[] gColumn;

  /** Prepares for the rows of a structure's limits. */
  public ScheduledLimits(Structure structure) {
    plant = structure.model().plant();
    limits = structure.limits();
    sideTable = new int[limits.count()];
    coordinate = new int[limits.count()];
    coefficient = new double[limits.count()];
    gTable = new int[limits.count()];
    gColumn = new int[limits.count()];
    for (int i = 0; i < limits.count(); i++) {
      Limit limit = limits.get(i);
      double[] f = limit.quantity() == Quantity.INPUT ? limit.onInput() : limit.onState();
      int[] used = IntStream.range(0, f.length).filter(j -> f[j] != 0).toArray();
      boolean schedulable = ScheduleTables.QUANTITIES.contains(limit.quantity());
      coordinate[i] = schedulable ? used[0] : 0;
      coefficient[i] = f[coordinate[i]];
      sideTable[i] =
          schedulable && used.length == 1
              ? ScheduleTables.position(
                  limit.quantity(), coefficient[i] > 0 ? Side.UPPER : Side.LOWER)
              : NONE;
      gTable[i] = schedulable ? ScheduleTables.position(limit.quantity(), Side.G) : NONE;
      gColumn[i] = i > 0 && gTable[i - 1] == gTable[i] ? gColumn[i - 1] + 1 : 0;
    }
  }

  /** Returns the bound that a schedule gives a limit some steps ahead, or infinity. */
  public double bound(ScheduleTables schedule, int limit, int ahead) {
    double bound = Double.POSITIVE_INFINITY;
    if (sideTable[limit] != NONE && !schedule.get(sideTable[limit]).isEmpty()) {
      bound = coefficient[limit] * schedule.get(sideTable[limit]).row(ahead)[coordinate[limit]];
    }
    if (gTable[limit] != NONE && !schedule.get(gTable[limit]).isEmpty()) {
      double[] g = schedule.get(gTable[limit]).row(ahead);
      bound = gColumn[limit] < g.length && g[gColumn[limit]] < bound ? g[gColumn[limit]] : bound;
    }
    return bound;
  }

  /** Moves each input onto its scheduled bound for the next step, if rounding left it beyond. */
  public void clamp(ScheduleTables schedule, double[] input) {
    for (int i = 0; !schedule.isEmpty() && i < limits.hardCount(); i++) {
      if (sideTable[i] != NONE
          && limits.get(i).quantity() == Quantity.INPUT
          && coefficient[i] * input[coordinate[i]] > bound(schedule, i, 0)) {
        input[coordinate[i]] = bound(schedule, i, 0) / coefficient[i];
      }
    }
  }

  /**
   * Requires every bound from the present row on to have a limit that it narrows, and none to cross
   * its opposite. Allocates nothing unless it throws.
   *
   * @param bounds these rows, with the bounds of a design
   */
  public void check(ScheduleTables schedule, LimitTable bounds) {
    for (int q = 0; q < ScheduleTables.QUANTITIES.size(); q++) {
      Quantity quantity = ScheduleTables.QUANTITIES.get(q);
      int g = ScheduleTables.position(quantity, Side.G);
      if (!schedule.get(g).isEmpty()) {
        int rows = 0;
        for (int table : gTable) {
          rows += table == g ? 1 : 0;
        }
        if (rows != schedule.get(g).row(0).length) {
          Checks.count(ScheduleTables.name(g), "columns", schedule.get(g).row(0).length, rows);
        }
      }
      requireLimits(schedule, quantity, Side.LOWER);
      requireLimits(schedule, quantity, Side.UPPER);
    }
    for (int i = 0; i < limits.count(); i++) {
      for (int ahead = 0, rows = gTable[i] == NONE ? 0 : schedule.remaining();
          ahead < rows;
          ahead++) {
        requireNarrowing(schedule, bounds, i, ahead);
      }
    }
  }

  private void requireLimits(ScheduleTables schedule, Quantity quantity, Side side) {
    int table = ScheduleTables.position(quantity, side);
    RowWindow window = schedule.get(table);
    double open = side == Side.LOWER ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    for (int j = 0; !window.isEmpty() && j < window.row(0).length; j++) {
      boolean limited = limitOn(table, j) != NONE;
      for (int ahead = 0; !limited && ahead < Math.max(1, window.remaining()); ahead++) {
        if (window.row(ahead)[j] != open) {
          throw new InvalidInputException(
              ScheduleTables.name(table),
              Text.format(
                  "bounds %s, but the design has no such limit on it alone. A schedule only narrows limits, so give the design one, however wide",
                  quantity.labels(plant).get(j)));
        }
      }
    }
  }

  private int limitOn(int table, int column) {
    for (int i = 0; i < sideTable.length; i++) {
      if (sideTable[i] == table && coordinate[i] == column) {
        return i;
      }
    }
    return NONE;
  }

  private void requireNarrowing(ScheduleTables schedule, LimitTable bounds, int i, int ahead) {
    double bound = bound(schedule, i, ahead);
    if (bound >= bounds.get(i).givenBound()) {
      return;
    }
    if (bounds.isRemote(i)) {
      throw new InvalidInputException(
          "schedule",
          Text.format(
              "narrows the limit %s, which is so far away that it stands for none. Give the design a limit nearer to the scheduled bounds",
              bounds.get(i).name()));
    }
    int other = oppositeOf(i);
    double scale = oppositeScale(i);
    double otherBound =
        other == NONE
            ? Double.MAX_VALUE
            : Math.min(bounds.get(other).givenBound(), bound(schedule, other, ahead));
    if (!(bound + scale * otherBound >= 0)) {
      throw new InvalidInputException(
          "schedule",
          Text.format(
              "row %d has a lower bound above an upper one: %s%s",
              schedule.present() + ahead + 1,
              name(i, bound),
              other == NONE ? "" : ", but " + name(other, otherBound)));
    }
  }

  /** Returns the limit on the other side of one, which may have another length. */
  private int oppositeOf(int i) {
    if (limits.opposites()[i] != Opposites.NONE || sideTable[i] == NONE) {
      return limits.opposites()[i];
    }
    Side side = coefficient[i] > 0 ? Side.LOWER : Side.UPPER;
    return limitOn(ScheduleTables.position(limits.get(i).quantity(), side), coordinate[i]);
  }

  private double oppositeScale(int i) {
    return oppositeOf(i) == limits.opposites()[i]
        ? 1
        : -coefficient[i] / coefficient[oppositeOf(i)];
  }

  /** Hands the C runtime these tables, for limits with the same rows. */
  public void tabulate(LimitTable bounds, Tables tables) {
    int[] width = new int[ScheduleTables.COUNT];
    for (Quantity quantity : ScheduleTables.QUANTITIES) {
      int g = ScheduleTables.position(quantity, Side.G);
      width[g] = (int) Arrays.stream(gTable).filter(table -> table == g).count();
      width[ScheduleTables.position(quantity, Side.LOWER)] = quantity.labels(plant).size();
      width[ScheduleTables.position(quantity, Side.UPPER)] = quantity.labels(plant).size();
    }
    tables.size("SCHEDULE_TABLES", width.length);
    tables.put("scheduled.width", width);
    tables.put("scheduled.given_bound", bounds.count(), i -> bounds.get(i).givenBound());
    tables.put("scheduled.is_remote", bounds.count(), bounds::isRemote);
    tables.put("scheduled.opposite", bounds.count(), this::oppositeOf);
    tables.put("scheduled.opposite_scale", bounds.count(), this::oppositeScale);
    tables.put("scheduled.coefficient", coefficient);
    tables.put("scheduled.coordinate", coordinate);
    tables.put("scheduled.side_table", sideTable);
    tables.put("scheduled.g_table", gTable);
    tables.put("scheduled.g_column", gColumn);
  }

  /** Returns a limit with another bound, in words. */
  public String name(int limit, double bound) {
    return limits.get(limit).nameWith(bound);
  }
}
