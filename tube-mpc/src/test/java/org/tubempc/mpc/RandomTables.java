package org.tubempc.mpc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.dense.KnownAhead;
import org.tubempc.mpc.dense.Scheduled;
import org.tubempc.sets.Polytope;

/** Draws forecasts, prices and schedules: whole tables, the next windows of them, and bad ones. */
public final class RandomTables {
  private static final int LONGEST = 50;

  /** A limit is left alone if it is this many units away, as it may stand for none. */
  private static final double FAR = 1e6;

  private final Random random;
  private final TubeDesign design;
  private final LinearSystem system;
  private final Limits limits;
  private final double[] unit;

  /**
   * Prepares tables for a design's plant and horizon.
   *
   * @param unit a usual size for each entry of (x, u)
   */
  public RandomTables(Random random, TubeDesign design, Limits limits, double[] unit) {
    this.random = random;
    this.design = design;
    this.limits = limits;
    this.unit = unit;
    system = design.system();
  }

  public double[][] forecast() {
    double size = Math.pow(10, random.nextDouble(-2, 0.3));
    return piecewise(() -> forecastRow(size));
  }

  private double[] forecastRow(double size) {
    return Vectors.scaled(size, Plants.gaussian(random, system.measuredCenter().length));
  }

  public double[][] prices() {
    double size = Math.pow(10, random.nextDouble(-1, 2.5));
    double[] perUnit = Vectors.scaled(size, Vectors.reciprocal(unitOf(Scheduled.INPUT)));
    return piecewise(() -> Vectors.times(Plants.gaussian(random, perUnit.length), perUnit));
  }

  /** Returns tables that may leave no plan. Now and then their bounds cross. */
  public Map<String, double[][]> schedule() {
    Map<String, double[][]> tables = new TreeMap<>();
    double harshness = Math.pow(random.nextDouble(), 2);
    for (Scheduled quantity : Scheduled.values()) {
      for (String side : sidesOf(quantity)) {
        if (random.nextInt(side.equals("g") ? 3 : 2) == 0) {
          double[][] table = piecewise(() -> bounds(quantity, side, harshness));
          // Bounds that begin later can be met from more states.
          Arrays.fill(table, 0, random.nextInt(Math.min(6, table.length)), open(quantity, side));
          tables.put(quantity.key(side), table);
        }
      }
    }
    return tables;
  }

  private List<String> sidesOf(Scheduled quantity) {
    return quantity.rowsIn(limits).rowCount() == 0 ? List.of() : List.of("lower", "upper", "g");
  }

  private double[][] piecewise(Supplier<double[]> row) {
    double[][] table = new double[random.nextInt(1, random.nextBoolean() ? 8 : LONGEST)][];
    int dwell = random.nextInt(1, 12);
    Arrays.setAll(table, k -> k == 0 || random.nextInt(dwell) == 0 ? row.get() : table[k - 1]);
    return table;
  }

  private double[] open(Scheduled quantity, String side) {
    return Vectors.filled(
        side.equals("g") ? quantity.rowsIn(limits).rowCount() : unitOf(quantity).length,
        side.equals("lower") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
  }

  /** Moves bounds from their limits towards the operating point, onto it, past it, or away. */
  private double[] bounds(Scheduled quantity, String side, double harshness) {
    Polytope rows = quantity.rowsIn(limits);
    double[] row = open(quantity, side);
    for (int i = 0; i < rows.rowCount(); i++) {
      double[] normal = rows.normals()[i];
      double atPoint = Vectors.dot(normal, quantity.operatingPoint(system));
      double distance = rows.offset(i) - atPoint;
      if (random.nextInt(3) == 0 || distance > FAR * Vectors.absDot(normal, unitOf(quantity))) {
        continue;
      }
      double share = random.nextInt(60) == 0 ? 0 : random.nextDouble(0.7 - harshness, 1.1);
      double bound = atPoint + share * distance;
      if (side.equals("g")) {
        row[i] = bound;
      }
      for (int j = 0; j < normal.length; j++) {
        if (side.equals(KnownAhead.sideOf(rows, i, j))) {
          row[j] = bound / normal[j];
        }
      }
    }
    return row;
  }

  private double[] unitOf(Scheduled quantity) {
    int n = system.stateCount();
    return quantity == Scheduled.INPUT
        ? Arrays.copyOfRange(unit, n, unit.length)
        : Arrays.copyOf(unit, n);
  }

  /** Returns the rows in view. At times the last is another than was known. */
  public double[][] forecastWindow(KnownAhead known) {
    int last = KnownAhead.lastForecastInView(design);
    return window(known.forecast(), last, 4, () -> forecastRow(random.nextDouble(0.5)));
  }

  public double[][] priceWindow(KnownAhead known) {
    return window(known.prices(), design.horizon() - 1, 2, () -> prices()[0]);
  }

  /** As {@link #forecastWindow}. A table that was left out may come in, with open rows. */
  public Map<String, double[][]> scheduleWindow(KnownAhead known) {
    Map<String, double[][]> tables = new TreeMap<>();
    for (Scheduled quantity : Scheduled.values()) {
      for (String side : sidesOf(quantity)) {
        double[][] table = known.schedule().get(quantity.key(side));
        if (table != null || random.nextInt(12) == 0) {
          tables.put(
              quantity.key(side),
              window(
                  table == null ? new double[][] {open(quantity, side)} : table,
                  quantity.lastInView(design),
                  8,
                  () -> random.nextBoolean() ? open(quantity, side) : bounds(quantity, side, 0.5)));
        }
      }
    }
    return tables;
  }

  private double[][] window(double[][] table, int last, int odds, Supplier<double[]> news) {
    double[][] rows = new double[Math.min(last + 1, LONGEST)][];
    Arrays.setAll(rows, k -> KnownAhead.row(table, k));
    if (random.nextInt(odds) == 0) {
      rows[rows.length - 1] = news.get();
    }
    return rows;
  }

  /** Returns a table with one entry replaced. */
  public double[][] with(double[][] table, double entry) {
    double[][] changed = Matrices.copy(table);
    changed[random.nextInt(table.length)][random.nextInt(table[0].length)] = entry;
    return changed;
  }

  /** Returns a schedule with one more bound, which may cross another or have no limit to narrow. */
  public Map<String, double[][]> doubtfulSchedule() {
    Scheduled quantity = List.of(Scheduled.values()).get(random.nextInt(Scheduled.values().length));
    String side = random.nextBoolean() ? "lower" : "upper";
    double[] row = open(quantity, side);
    int j = random.nextInt(row.length);
    row[j] = quantity.operatingPoint(system)[j] + 20 * unitOf(quantity)[j] * random.nextGaussian();
    double[][] table = new double[random.nextInt(1, LONGEST)][];
    Arrays.fill(table, open(quantity, side));
    table[random.nextInt(table.length)] = row;
    Map<String, double[][]> tables = schedule();
    tables.put(quantity.key(side), table);
    return tables;
  }

  /** Returns the key of one of some tables. */
  public String anyKey(Map<String, double[][]> tables) {
    return new ArrayList<>(tables.keySet()).get(random.nextInt(tables.size()));
  }
}
