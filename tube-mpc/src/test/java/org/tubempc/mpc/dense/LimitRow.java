package org.tubempc.mpc.dense;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tubempc.internal.Matrices;
import org.tubempc.internal.Vectors;
import org.tubempc.mpc.LimitKind;
import org.tubempc.mpc.Limits;
import org.tubempc.mpc.TubeDesign;
import org.tubempc.sets.Polytope;

/**
 * One limit f_z z + f_v v &lt;= g, with the row (f_z, f_v) and its index among those of its kind.
 *
 * @param channel if it bounds a model's error, the scale that is added to g; else -1
 * @param onForecast the row on a forecast that is then taken off g
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record LimitRow(
    LimitKind kind,
    boolean soft,
    int index,
    double[] row,
    double bound,
    int channel,
    double[] onForecast) {
  static List<LimitRow> of(Limits limits, Nominal model) {
    List<LimitRow> rows = new ArrayList<>();
    for (LimitKind kind : LimitKind.values()) {
      limits.get(kind).ifPresent(set -> rows.addAll(of(kind, false, set.toPolytope(), model)));
    }
    rows.addAll(model.modelError.limits());
    limits.soft().ifPresent(set -> rows.addAll(of(LimitKind.STATE, true, set.toPolytope(), model)));
    return rows;
  }

  private static List<LimitRow> of(LimitKind kind, boolean soft, Polytope set, Nominal model) {
    double[][] all = Matrices.identity(model.size + model.m);
    double[][] state = Arrays.copyOf(all, model.n);
    double[][] input = Arrays.copyOfRange(all, model.size, all.length);
    double[][] limited =
        switch (kind) {
          case STATE -> state;
          case INPUT -> input;
          case INPUT_RATE -> Matrices.minus(input, Arrays.copyOfRange(all, model.n, model.size));
          case MIXED -> Matrices.above(state, input);
        };
    return IntStream.range(0, set.rowCount())
        .mapToObj(
            i ->
                new LimitRow(
                    kind,
                    soft,
                    i,
                    Matrices.times(set.normals()[i], limited),
                    set.offset(i),
                    -1,
                    new double[0]))
        .toList();
  }

  /** Returns what a schedule takes of the bound at a stage of a design's plan. */
  double narrowing(KnownAhead ahead, int stage, TubeDesign design) {
    if (ahead.schedule().isEmpty() || (kind != LimitKind.STATE && kind != LimitKind.INPUT)) {
      return 0;
    }
    Scheduled quantity =
        soft ? Scheduled.SOFT : kind == LimitKind.STATE ? Scheduled.STATE : Scheduled.INPUT;
    return bound - ahead.bounds(quantity, design.limits(), quantity.rowAt(stage, design))[index];
  }

  boolean isOnModel() {
    return channel >= 0;
  }

  double[] onState(Nominal model) {
    return Arrays.copyOf(row, model.n);
  }

  double[] onInput(Nominal model) {
    return Arrays.copyOfRange(row, model.size, row.length);
  }

  /** Returns f_z + f_v K. */
  double[] under(double[][] gain) {
    return Matrices.times(row, Matrices.above(Matrices.identity(gain[0].length), gain));
  }

  /** Returns the left-hand side at rest at a pair (x, u). */
  double atRest(Nominal model, double[] pair) {
    return Vectors.dot(row, model.resting(Affine.of(pair)).constant);
  }

  /** Returns how far a plan of cost 1 moves that side. */
  double reach(Nominal model) {
    return Vectors.absDot(under(model.lqrGain), model.pairSizes)
        + Vectors.absDot(
            onInput(model), Arrays.copyOfRange(model.pairSizes, model.n, model.n + model.m));
  }

  boolean isOpposite(LimitRow other) {
    return soft == other.soft
        && channel == other.channel
        && Vectors.maxAbs(Vectors.plus(row, other.row)) == 0;
  }
}
