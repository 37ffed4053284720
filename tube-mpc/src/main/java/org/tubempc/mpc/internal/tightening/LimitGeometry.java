package org.tubempc.mpc.internal.tightening;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.internal.lp.Bases;
import org.tubempc.internal.lp.ScaledRows;
import org.tubempc.internal.rpi.AdmissibleRows;
import org.tubempc.mpc.internal.model.Limit;
import org.tubempc.mpc.internal.model.LimitTable;
import org.tubempc.mpc.internal.model.Model;
import org.tubempc.mpc.internal.model.SteadyStates;
import org.tubempc.mpc.internal.qp.Opposites;

/** What follows from one set of limits, whatever W is. Immutable. */
public final class LimitGeometry {
  /** A steady state stays this share of a limit's size inside it: 1 - lambda in Limon et al. */
  private static final double STEADY_RESERVE = 0.01;

  /**
   * A one-sided limit gets a far twin in the terminal set, which may have no finite form without.
   */
  private static final double TWIN_DISTANCE = 1e4;

  public final TubeShape shape;
  public final LimitTable table;

  /** Each limit on the deviation from the steady state, under v = K_f z. */
  public final double[][] onDeviation;

  /** Each limit on the coordinates of the steady state. */
  public final double[][] onSteady;

  /** The direction of each limit in the tube, and the normal that has that direction, if any. */
  final double[][] directions;

  final Bases onNormals;

  /** The terminal set before it has any row, over (deviation, steady coordinates). */
  final AdmissibleRows terminalSeed;

  /** The limits that have a twin, which come last in the terminal set. */
  private final int[] oneSided;

  /** Rows (onSteady, size) and t <= 1, for the LP that finds the roomiest steady state. */
  final ScaledRows roomRows;

  /** Derives the rows. */
  public LimitGeometry(TubeShape shape, LimitTable table) {
    this.shape = shape;
    this.table = table;
    Model model = shape.model;
    SteadyStates steady = shape.steady;
    int count = table.count();
    onDeviation =
        table.rows.stream().map(limit -> limit.under(model.planGain)).toArray(double[][]::new);
    onSteady = table.rows.stream().map(limit -> atRest(limit, steady)).toArray(double[][]::new);
    directions = table.rows.stream().map(shape.error::directionOf).toArray(double[][]::new);
    onNormals = shape.multiples(directions);
    oneSided = IntStream.range(0, count).filter(i -> table.opposite[i] == Opposites.NONE).toArray();

    double[][] moving = Matrices.beside(onDeviation, onSteady);
    double[][] resting =
        steady.isTracking()
            ? Matrices.beside(new double[count][model.planned], onSteady)
            : new double[0][];
    double[][] twins =
        Arrays.stream(oneSided).mapToObj(i -> Vectors.negated(moving[i])).toArray(double[][]::new);
    double[][] loop = Matrices.identity(model.planned + steady.count);
    Matrices.place(model.planLoop, 0, 0, loop);
    double[] steadyScale = ScaledRows.coordinateScale(onSteady, table.size, steady.count);
    double[] scale = Vectors.concat(deviationScale(model), steadyScale);
    terminalSeed =
        new AdmissibleRows(loop, Matrices.above(Matrices.above(moving, resting), twins), scale);

    double[][] room = new double[count + 1][];
    Arrays.setAll(
        room,
        i ->
            i < count
                ? Vectors.concat(onSteady[i], new double[] {table.size[i]})
                : Vectors.axis(steady.count + 1, steady.count, 1));
    roomRows = new ScaledRows(room, Vectors.concat(steadyScale, new double[] {1}));
  }

  private static double[] atRest(Limit limit, SteadyStates steady) {
    double[] row = Matrices.times(limit.onState(), steady.stateMap);
    Vectors.addScaled(1, Matrices.times(limit.onInput(), steady.inputMap), row);
    return row;
  }

  // The axes of the largest level set of the cost that keeps the limits.
  private double[] deviationScale(Model model) {
    double level = Double.POSITIVE_INFINITY;
    for (int i = 0; i < onDeviation.length; i++) {
      level =
          Math.min(
              level, table.size[i] / Vectors.norm(Matrices.times(onDeviation[i], model.startMap)));
    }
    return Vectors.scaled(
        Double.isFinite(level) ? level : 1, Matrices.unitDiagonalScale(model.startWeight));
  }

  /** Returns the bound that a steady state must keep. */
  public double steadyBound(int limit, double[] tightened) {
    if (!shape.steady.isTracking()) {
      return tightened[limit];
    }
    int other = table.opposite[limit];
    double room =
        other == Opposites.NONE
            ? table.size[limit]
            : Math.max(0, tightened[limit] + tightened[other]) / 2;
    return tightened[limit] - STEADY_RESERVE * room;
  }

  /** Returns the number of chains of terminal rows that are not twins. */
  int eagerChains() {
    return table.count() * (shape.steady.isTracking() ? 2 : 1);
  }

  int chainCount() {
    return eagerChains() + oneSided.length;
  }

  /** Returns the limit that a chain of terminal rows stands for. */
  public int limitOfChain(int chain) {
    return chain < eagerChains() ? chain % table.count() : oneSided[chain - eagerChains()];
  }

  void terminalBounds(double[] tightened, double[] out) {
    for (int chain = 0; chain < out.length; chain++) {
      int limit = limitOfChain(chain);
      if (chain < table.count()) {
        out[chain] = tightened[limit];
      } else if (chain < eagerChains()) {
        out[chain] = steadyBound(limit, tightened);
      } else {
        out[chain] = TWIN_DISTANCE * (table.size[limit] + Math.abs(tightened[limit]));
      }
    }
  }
}
