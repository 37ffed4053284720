package org.tubempc.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.tubempc.InvalidInputException;
import org.tubempc.mpc.dense.DenseController;
import org.tubempc.mpc.dense.KnownAhead;
import org.tubempc.mpc.dense.Scheduled;

/**
 * Offers Java and C the same forecasts, schedules and prices, for one start of a {@link TwinRun}.
 */
final class TwinTables {
  private static final double[] BAD_ENTRIES = {
    Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 1e101
  };

  /** What both have accepted. */
  KnownAhead ahead;

  private final TubeMpc java;
  private final CompiledController c;
  private final Consumer<Consumer<DenseController>> record;
  private final Random random;
  private final Trials trials;
  private final RandomTables draw;
  private final boolean forecast;
  private final boolean scheduled;
  private final boolean priced;
  private final boolean windows;
  private boolean first = true;

  TwinTables(
      RandomPlant plant,
      TubeMpc java,
      CompiledController c,
      Consumer<Consumer<DenseController>> record,
      Random random,
      Trials trials) {
    this.java = java;
    this.c = c;
    this.record = record;
    this.random = random;
    this.trials = trials;
    TubeDesign design = java.design();
    ahead = KnownAhead.nothing(design.system());
    draw = new RandomTables(random, design, design.limits(), plant.unit);
    forecast = plant.forecastError != null;
    scheduled = random.nextInt(5) < 2;
    priced = random.nextInt(3) == 0;
    windows = random.nextInt(3) == 0;
  }

  /** Makes the calls before a step. */
  void stir() {
    if (forecast) {
      sometimes(
          () -> offerForecast(draw.forecast()), () -> offerForecast(draw.forecastWindow(ahead)));
      rarely(() -> offerForecast(draw.with(draw.forecast(), badEntry())));
      rarely(this::measure);
    }
    if (priced) {
      sometimes(() -> offerPrices(draw.prices()), () -> offerPrices(draw.priceWindow(ahead)));
      rarely(() -> offerPrices(draw.with(draw.prices(), badEntry())));
    }
    if (scheduled) {
      sometimes(
          () -> offerSchedule(draw.schedule()), () -> offerSchedule(draw.scheduleWindow(ahead)));
      rarely(() -> offerSchedule(Map.of()));
      rarely(() -> offerSchedule(draw.doubtfulSchedule()));
      rarely(this::offerScheduleWithBadEntry);
    }
    first = false;
  }

  private void sometimes(Runnable wholeTable, Runnable window) {
    if (random.nextDouble() < (first ? 0.8 : 0.05)) {
      wholeTable.run();
    } else if (windows) {
      window.run();
      trials.countIf(true, "windows");
    }
  }

  private void rarely(Runnable call) {
    if (random.nextInt(30) == 0) {
      call.run();
    }
  }

  private double badEntry() {
    return BAD_ENTRIES[random.nextInt(BAD_ENTRIES.length)];
  }

  private void offerForecast(double[][] rows) {
    if (bothAccept("forecast", () -> java.setForecast(rows), c.call("forecast", rows))) {
      noteForecast(rows);
    }
  }

  private void measure() {
    double[] d = draw.forecast()[0];
    java.setMeasuredDisturbance(d);
    c.setMeasuredDisturbance(d);
    noteForecast(new double[][] {d});
  }

  private void noteForecast(double[][] rows) {
    ahead = ahead.withForecast(rows);
    record.accept(dense -> dense.setForecast(rows));
  }

  private void offerPrices(double[][] rows) {
    if (bothAccept("prices", () -> java.setPrices(rows), c.call("prices", rows))) {
      ahead = ahead.withPrices(rows);
      record.accept(dense -> dense.setPrices(rows));
    }
  }

  private void offerScheduleWithBadEntry() {
    Map<String, double[][]> tables = draw.doubtfulSchedule();
    tables.compute(draw.anyKey(tables), (key, table) -> draw.with(table, badEntry()));
    offerSchedule(tables);
  }

  private void offerSchedule(Map<String, double[][]> tables) {
    Schedule schedule = Scheduled.scheduleOf(tables);
    if (bothAccept("schedule", () -> java.setSchedule(schedule), c.offer(tables))) {
      ahead = ahead.withSchedule(tables);
      record.accept(dense -> dense.setSchedule(schedule));
    }
  }

  /** C must refuse exactly what Java does, and then change no byte. */
  private boolean bothAccept(String table, Runnable inJava, int resultOfC) {
    Throwable refusal = catchThrowableOfType(InvalidInputException.class, inJava::run);
    assertThat(resultOfC)
        .as("C takes a %s, Java: %s", table, refusal)
        .isEqualTo(refusal == null ? 0 : -1);
    assertThat(refusal != null && c.changed).as("a refused %s changes C", table).isFalse();
    trials.countIf(true, refusal == null ? table : table + " refused");
    return refusal == null;
  }
}
