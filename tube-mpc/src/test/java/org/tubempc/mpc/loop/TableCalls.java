package org.tubempc.mpc.loop;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tubempc.mpc.loop.Promises.require;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.tubempc.InvalidInputException;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.RandomTables;
import org.tubempc.mpc.dense.KnownAhead;
import org.tubempc.mpc.dense.Scheduled;
import org.tubempc.sets.Box;

/**
 * Gives a loop forecasts, schedules and prices. None of these calls excuses a promise by itself:
 * the next step compares the rows in view with those that the last one had.
 */
final class TableCalls {
  /** Whether bounds cross is left to rounding if they are this near. */
  private static final double TOUCHING = 1e-9;

  private final Loop loop;
  private final Dice dice;
  private final boolean forecast;
  private final boolean scheduled;
  private final boolean priced;

  /** Whether each table is sent again at every step. */
  private final boolean windows;

  TableCalls(Loop loop) {
    this.loop = loop;
    dice = loop.dice;
    forecast = loop.world.forecastError() != null;
    scheduled = dice.happens("scheduled", 0.5);
    priced = dice.happens("priced", 0.35);
    windows = (forecast || scheduled || priced) && dice.happens("windows", 0.4);
  }

  /** Makes the calls before a step. */
  void stir(boolean first) {
    double chance = first ? 0.8 : 0.04;
    if (windows && !first) {
      sendWindows();
    }
    sendTables(chance);
    if (forecast && dice.happens("forecast of one row", 0.02)) {
      double[][] row = {draw("forecast of one row").forecast()[0]};
      loop.controller.setMeasuredDisturbance(row[0]);
      loop.ahead = loop.ahead.withForecast(row);
    }
    if (scheduled && dice.happens("no schedule", 0.02)) {
      setSchedule(Map.of());
    }
    if (scheduled && dice.happens("doubtful schedule", 0.03)) {
      setSchedule(draw("doubtful schedule").doubtfulSchedule());
    }
    if ((forecast || scheduled || priced) && dice.happens("bad table", 0.05)) {
      sendBadTable();
    }
  }

  /** Sends each whole table that this loop uses, with some chance. */
  void sendTables(double chance) {
    if (forecast && dice.happens("whole forecast", chance)) {
      setForecast(draw("whole forecast").forecast());
    }
    if (scheduled && dice.happens("whole schedule", chance)) {
      setSchedule(draw("whole schedule").schedule());
    }
    if (priced && dice.happens("whole prices", chance)) {
      setPrices(draw("whole prices").prices());
    }
  }

  /** Ends the schedule and the forecast. */
  void clear() {
    setSchedule(Map.of());
    if (forecast) {
      setForecast(KnownAhead.nothing(loop.world.system()).forecast());
    }
  }

  private void sendWindows() {
    RandomTables tables = draw("windows");
    if (forecast) {
      setForecast(tables.forecastWindow(loop.ahead));
    }
    if (scheduled && loop.ahead.suits(loop.world.limits())) {
      setSchedule(tables.scheduleWindow(loop.ahead));
    }
    if (priced) {
      setPrices(tables.priceWindow(loop.ahead));
    }
  }

  private RandomTables draw(String name) {
    World world = loop.world;
    double[] unit = Vectors.filled(world.states() + world.inputs(), 1);
    return new RandomTables(dice.of(name), loop.controller.design(), world.limits(), unit);
  }

  private void setForecast(double[][] rows) {
    lend("forecast", rows, loop.controller::setForecast);
    loop.ahead = loop.ahead.withForecast(rows);
  }

  private void setPrices(double[][] rows) {
    lend("prices", rows, loop.controller::setPrices);
    loop.ahead = loop.ahead.withPrices(rows);
  }

  private void lend(String name, double[][] rows, Consumer<double[][]> setter) {
    dice.trace(name, (Object) rows);
    double[][] lent = Matrices.copy(rows);
    setter.accept(lent);
    overwrite(lent);
  }

  /** The controller must have made a copy. */
  private static void overwrite(double[][] lent) {
    Stream.of(lent).forEach(row -> Arrays.fill(row, Double.NaN));
  }

  /** Half-spaces that contradict each other need not be refused, but the sides of a box must. */
  private void setSchedule(Map<String, double[][]> tables) {
    tables.forEach((key, table) -> dice.trace(key, (Object) table));
    KnownAhead wanted = loop.ahead.withSchedule(tables);
    Limits limits = loop.world.limits();
    Map<String, double[][]> lent = KnownAhead.each(tables, Matrices::copy);
    try {
      loop.controller.setSchedule(Scheduled.scheduleOf(lent));
      require(wanted.suits(limits), () -> "accepted a bound that has no limit to narrow");
      for (Scheduled quantity : Scheduled.values()) {
        require(
            !(quantity.in(limits).orElse(null) instanceof Box
                && wanted.crosses(quantity, limits, 0)),
            () -> "accepted bounds that cross");
      }
      loop.ahead = wanted;
    } catch (InvalidInputException refusal) {
      dice.note("schedule refused", refusal);
      require(
          !wanted.suits(limits)
              || Stream.of(Scheduled.values())
                  .anyMatch(
                      quantity -> wanted.crosses(quantity, withMixedBounds(limits), -TOUCHING)),
          () -> "refused a sound schedule: " + refusal);
    }
    lent.values().forEach(TableCalls::overwrite);
  }

  /** Returns limits whose state and input also have the bounds of a box of mixed limits. */
  private Limits withMixedBounds(Limits limits) {
    if (!(limits.get(LimitKind.MIXED).orElse(null) instanceof Box mixed)) {
      return limits;
    }
    int n = loop.world.states();
    return bounded(
        bounded(limits, LimitKind.STATE, mixed, 0, n),
        LimitKind.INPUT,
        mixed,
        n,
        mixed.dimension());
  }

  private static Limits bounded(Limits limits, LimitKind kind, Box mixed, int from, int to) {
    Box part =
        Box.of(
            Arrays.copyOfRange(mixed.lower(), from, to),
            Arrays.copyOfRange(mixed.upper(), from, to));
    return limits
        .get(kind)
        .map(own -> limits.with(kind, own.toPolytope().intersect(part)))
        .orElse(limits);
  }

  private void sendBadTable() {
    RandomTables tables = draw("bad table");
    Random random = dice.of("bad table");
    Map<String, double[][]> schedule = tables.schedule();
    Runnable call;
    if (!schedule.isEmpty() && random.nextBoolean()) {
      schedule.compute(tables.anyKey(schedule), (key, table) -> spoiled(tables, table, Double.NaN));
      call = () -> loop.controller.setSchedule(Scheduled.scheduleOf(schedule));
    } else {
      double entry = random.nextBoolean() ? Double.NaN : Double.NEGATIVE_INFINITY;
      call =
          forecast && random.nextBoolean()
              ? () -> loop.controller.setForecast(spoiled(tables, tables.forecast(), entry))
              : () -> loop.controller.setPrices(spoiled(tables, tables.prices(), entry));
    }
    assertThatThrownBy(call::run).isInstanceOf(InvalidInputException.class);
  }

  /** Returns a table with a bad entry, without rows, or with one or all rows too long. */
  private double[][] spoiled(RandomTables tables, double[][] table, double entry) {
    double[][] wider = Matrices.beside(table, new double[table.length][1]);
    return switch (dice.of("spoiled").nextInt(5)) {
      case 0 -> new double[0][];
      case 1 -> wider;
      case 2 -> Matrices.above(table, new double[][] {wider[0]});
      default -> tables.with(table, entry);
    };
  }
}
