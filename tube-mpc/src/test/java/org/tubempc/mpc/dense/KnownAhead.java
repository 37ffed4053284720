package org.tubempc.mpc.dense;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.LinearSystem;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Polytope;

/**
 * The forecast, the prices and the schedule that a controller has been given, from the present row
 * on, read as the manual says. Immutable.
 *
 * @param forecast without one, the centre of the range of d
 * @param prices their last row is zero, so that it holds as in the other tables
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record KnownAhead(double[][] forecast, double[][] prices, Map<String, double[][]> schedule) {
  public static KnownAhead nothing(LinearSystem system) {
    return new KnownAhead(
        new double[][] {system.measuredCenter()}, new double[1][system.inputCount()], Map.of());
  }

  public KnownAhead withForecast(double[][] rows) {
    return new KnownAhead(Matrices.copy(rows), prices, schedule);
  }

  public KnownAhead withPrices(double[][] rows) {
    return new KnownAhead(
        forecast, Matrices.block(rows, 0, 0, rows.length + 1, rows[0].length), schedule);
  }

  public KnownAhead withSchedule(Map<String, double[][]> tables) {
    return new KnownAhead(forecast, prices, each(tables, Matrices::copy));
  }

  /** Returns what is left after a step. */
  public KnownAhead advanced() {
    UnaryOperator<double[][]> rest =
        table -> Arrays.copyOfRange(table, Math.min(1, table.length - 1), table.length);
    return new KnownAhead(rest.apply(forecast), rest.apply(prices), each(schedule, rest));
  }

  public static Map<String, double[][]> each(
      Map<String, double[][]> tables, UnaryOperator<double[][]> change) {
    Map<String, double[][]> changed = new TreeMap<>(tables);
    changed.replaceAll((key, table) -> change.apply(table));
    return changed;
  }

  /** Returns a table's row for some steps ahead. The last one holds. */
  public static double[] row(double[][] table, int ahead) {
    return table[Math.min(ahead, table.length - 1)];
  }

  public double[] d(int ahead) {
    return row(forecast, ahead);
  }

  public static int lastForecastInView(TubeDesign design) {
    return design.system().inputDelay() + design.horizon() - 1;
  }

  /** Returns the number of rows after which no table changes. */
  public int length() {
    return Stream.concat(Stream.of(forecast, prices), schedule.values().stream())
        .mapToInt(table -> table.length)
        .max()
        .orElseThrow();
  }

  /** Returns the right-hand sides of some limits, as a row of the schedule leaves them. */
  public double[] bounds(Scheduled quantity, Limits limits, int ahead) {
    Polytope rows = quantity.rowsIn(limits);
    double[][] g = schedule.get(quantity.key("g"));
    double[] bounds = rows.offsets();
    for (int i = 0; i < bounds.length; i++) {
      if (g != null && i < g[0].length) {
        bounds[i] = Math.min(bounds[i], row(g, ahead)[i]);
      }
      for (int j = 0; j < rows.dimension(); j++) {
        String side = sideOf(rows, i, j);
        double[][] table = side == null ? null : schedule.get(quantity.key(side));
        if (table != null) {
          bounds[i] = Math.min(bounds[i], rows.normal(i, j) * row(table, ahead)[j]);
        }
      }
    }
    return bounds;
  }

  /** Returns "lower" or "upper" if a half-space bounds one coordinate alone, and else null. */
  public static String sideOf(Polytope rows, int row, int coordinate) {
    boolean alone =
        IntStream.range(0, rows.dimension())
            .allMatch(j -> (rows.normal(row, j) != 0) == (j == coordinate));
    return !alone ? null : rows.normal(row, coordinate) > 0 ? "upper" : "lower";
  }

  /** Returns the limits that a step must keep: row 0 for its input, row 1 for the next state. */
  public Limits forNextStep(Limits limits) {
    return narrowed(
        narrowed(limits, LimitKind.INPUT, Scheduled.INPUT, 0), LimitKind.STATE, Scheduled.STATE, 1);
  }

  private Limits narrowed(Limits limits, LimitKind kind, Scheduled quantity, int ahead) {
    Polytope rows = quantity.rowsIn(limits);
    return schedule.isEmpty() || rows.rowCount() == 0
        ? limits
        : limits.with(kind, Polytope.of(rows.normals(), bounds(quantity, limits, ahead)));
  }

  /** Returns whether each bound of the schedule has a limit to narrow. */
  public boolean suits(Limits limits) {
    for (Scheduled quantity : Scheduled.values()) {
      Polytope rows = quantity.rowsIn(limits);
      double[][] g = schedule.get(quantity.key("g"));
      if ((g != null && g[0].length != rows.rowCount())
          || !hasLimits(quantity, "lower", rows)
          || !hasLimits(quantity, "upper", rows)) {
        return false;
      }
    }
    return true;
  }

  private boolean hasLimits(Scheduled quantity, String side, Polytope rows) {
    return Stream.of(schedule.getOrDefault(quantity.key(side), new double[0][]))
        .allMatch(
            row ->
                IntStream.range(0, row.length)
                    .allMatch(j -> Double.isInfinite(row[j]) || isBounded(rows, side, j)));
  }

  public static boolean isBounded(Polytope rows, String side, int coordinate) {
    return IntStream.range(0, rows.rowCount())
        .anyMatch(i -> coordinate < rows.dimension() && side.equals(sideOf(rows, i, coordinate)));
  }

  /** Returns whether any row has a lower bound that is above an upper one by more than a gap. */
  public boolean crosses(Scheduled quantity, Limits limits, double gap) {
    double[][] normals = quantity.rowsIn(limits).normals();
    for (int ahead = 0; ahead < length(); ahead++) {
      double[] bounds = bounds(quantity, limits, ahead);
      for (int i = 0; i < bounds.length; i++) {
        for (int other = 0; other < i; other++) {
          double[] sum = Vectors.plus(Vectors.unit(normals[i]), Vectors.unit(normals[other]));
          double width =
              bounds[i] / Vectors.norm(normals[i]) + bounds[other] / Vectors.norm(normals[other]);
          if (Vectors.maxAbs(sum) < 1e-12 && width < -gap) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /**
   * Returns whether the plan that a design made a step ago still counts: the rows that it had in
   * view are as they were, and the new one has the same d as the last, and no narrower hard bounds.
   */
  public boolean continues(KnownAhead before, TubeDesign design) {
    Limits limits = design.limits();
    for (int k = 0; k < Math.max(length(), before.length()); k++) {
      int last = lastForecastInView(design);
      if (k <= last && !Arrays.equals(d(k), before.d(Math.min(k + 1, last)))) {
        return false;
      }
      for (Scheduled quantity : new Scheduled[] {Scheduled.STATE, Scheduled.INPUT}) {
        last = quantity.lastInView(design);
        double[] widening =
            Vectors.minus(
                bounds(quantity, limits, k),
                before.bounds(quantity, limits, Math.min(k + 1, last)));
        if ((k < last && Vectors.maxAbs(widening) > 0)
            || (k == last && Arrays.stream(widening).anyMatch(change -> change < 0))) {
          return false;
        }
      }
    }
    return true;
  }
}
